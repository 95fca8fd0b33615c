"""Terms that are left unexpanded give the same sums and products as expanded ones."""

from fractions import Fraction as F
from functools import cache
from math import comb, prod
from random import Random

import pytest

from fps import I, Stream, exp, symbols, z
from fps.series.streams import factored, unexpanded

STEPS = [
    lambda f, g: f * g,
    lambda f, g: g * f,
    lambda f, g: f / g,
    lambda f, g: f / g**2,
    lambda f, g: g / f,
    lambda f, g: f * (z * g) / z,
    lambda f, g: f * f / f * g**0,
    lambda f, g: F(2, 3) * f,
    lambda f, g: f + z * g,
    lambda f, g: -f * g,
]


def random_term(rng):
    """Return term(k), whose factors are mostly those of term(k - 1)."""
    number = rng.choice([1, 1, 1, F(-1, 2), I, symbols("t")])
    shapes = [
        lambda j, k: 1 - z**j,
        lambda j, k: 2 + number * z**j,
        lambda j, k: (1 + z**j) / (1 - j * z),
        lambda j, k: 1 + z ** (j + k),
        lambda j, k: 1 + (k % 2) * z + z ** (2 * j),
    ]
    runs = [(rng.choice(STEPS), rng.choice(shapes), rng.randint(1, 2)) for _ in range(2)]
    last = rng.choice([1, 1, exp(z)])

    def term(k):
        f = z**0
        for step, shape, stride in runs:
            for j in range(1, k + 1, stride):
                f = step(f, shape(j, k))
        return z**k * f * last if k % 2 else last * (f * z**k)

    return term


@pytest.mark.parametrize("seed", range(40))
def test_against_expanded_terms(seed, monkeypatch):
    rng, n = Random(seed), 8
    monkeypatch.setattr(factored, "LONG_MIN_TERMS", rng.choice([2, 4, 12]))
    monkeypatch.setattr(factored.SumTerms, "count", property(lambda _: 0, lambda *_: None))
    monkeypatch.setattr(unexpanded, "NODE_TERMS", rng.choice([-12, 0, 10]))
    term, total, product = random_term(rng), 0, 1
    for k in range(1, n):
        total, product = total + (cut := term(k).truncate(n)), product * (1 + cut)
    order = rng.sample(range(n), n)
    for make, expected in (
        (lambda: Stream.sum(term, 1), total),
        (lambda: Stream.product(lambda k: 1 + term(k)), product),
    ):
        f = make()
        assert [f[k] for k in order] == [expected[k] for k in order]
        assert make()[:n] == expected[:n]


def test_a_read_beyond_the_degree_expands_the_product():
    p = (1 + z) ** 90 * (1 - 2 * z) ** 90
    f = Stream.sum(lambda k: z**2**k * (1 + z) ** 90 * (1 - 2 * z) ** 90, order=lambda k: 2**k)
    assert (f[1], f[2**40 + 3], f[2**40 + 181]) == (1, p[3], 0)


def test_a_product_of_few_terms_and_huge_degree_is_expanded():
    def term(k):
        return z**k * prod(1 + z ** (10**6 * 3**j) for j in range(9)) if k < 2 else 0

    assert Stream.sum(term, order=lambda k: k if k < 2 else 10**k)[10**6 * (3**6 + 9) + 1] == 1


def test_a_short_term_is_not_derived_from_a_huge_one():
    def term(k):
        return z**k * (1 + z) ** (300 if k else 10**9) * (1 - z) ** 99 / (1 - 2 * z) if k < 2 else 0

    rest = (1 + z) ** 300 * (1 - z) ** 99 / (1 - 2 * z), (1 - z) ** 99 / (1 - 2 * z)
    first = sum(comb(10**9, j) * rest[1][200 - j] for j in range(201))
    assert Stream.sum(term)[200] == first + rest[0][199]


def test_a_product_that_outlives_its_sum_is_a_closed_form():
    product = cache(lambda k: product(k - 1) * (1 - z**k) if k else z**0)
    Stream.sum(lambda k: z**k / product(k))[30]
    plain = prod(1 - z**k for k in range(1, 26))
    with pytest.raises(TypeError, match="'RationalSeries'"):
        product(26) // 2
    assert Stream(1 / product(25))[10**9] == (1 / plain)[10**9]


def test_a_high_power_among_the_first_factors_stays_unexpanded():
    n = 10**9
    f = Stream.product(lambda k: (1 + z ** (k + 1)) ** n, start=0)
    assert f[:3] == [1, n, comb(n, 2) + n]
