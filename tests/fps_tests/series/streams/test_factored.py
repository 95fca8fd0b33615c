"""Terms that are left unexpanded give the same sums and products as expanded ones."""

from fractions import Fraction as F
from random import Random

import pytest

from fps import I, Stream, exp, symbols, z
from fps.series.streams import factored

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
