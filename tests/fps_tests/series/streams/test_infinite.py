"""Sparse shapes, and infinite sums and products."""

import pickle
from fractions import Fraction
from math import prod

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from fps import (
    DomainError,
    I,
    LimitError,
    O,
    PrecisionError,
    Series,
    Stream,
    exp,
    limits,
    log,
    prove,
    subs,
    symbols,
    z,
)
from tests.fps_tests.naive import Naive, opaque, polynomial


def partitions(count):
    """By Euler's pentagonal numbers."""
    lags = [(k * (3 * k + s) // 2, (-1) ** (k + 1)) for k in range(1, 200) for s in (-1, 1)]
    p = [1]
    for n in range(1, count):
        p.append(sum(sign * p[n - lag] for lag, sign in lags if lag <= n))
    return p


def test_partitions_within_the_default_limits():
    p = Stream.product(lambda k: 1 / (1 - z**k))
    assert p[10_000] == partitions(10_001)[-1]
    assert not any((p % 5).section(5, 4)[:2000])


def test_a_loop_of_sparse_factors():
    f = 1 + O(z**400)
    for k in range(1, 400):
        f *= 1 - z**k
    assert (1 / f)[:] == partitions(400)


def test_rooted_trees_against_otter():
    trees = [0, 1]
    for n in range(1, 299):
        sums = [sum(d * trees[d] for d in range(1, k + 1) if k % d == 0) for k in range(n + 1)]
        trees.append(sum(sums[k] * trees[n + 1 - k] for k in range(1, n + 1)) // n)
    t = Stream.fixpoint(lambda t: z * exp(Stream.sum(lambda k: t(z**k) / k, start=1)))
    assert t[:300] == trees


def test_huge_exponents_cost_nothing():
    n = 10**15
    f = (1 - z**n) * (1 + z**n) / (1 - z ** (3 * n))
    assert (f[5 * n], f[6 * n], f[6 * n + 1]) == (-1, 1, 0)
    assert exp(z**n)[3 * n] == Fraction(1, 6)


def test_a_high_valuation_leaves_little_to_compose():
    n = 16_000
    assert (z**n + O(z ** (n + 1)))(z * Series([1] * n)) == z**n + O(z ** (n + 1))


SHAPES = {
    "sparse": lambda k, c: ({k: c}, {}),
    "quotient": lambda k, c: ({k: c, 2 * k + 1: 1}, {k: -1}),
    "dense": lambda k, c: ({k: 1, k + 1: c}, {1: Fraction(1, 2)}),
}


@given(st.randoms(use_true_random=True), st.booleans(), st.booleans(), st.integers(1, 3))
def test_against_finite_ones(rng, is_product, one_by_one, slowness):
    n, terms, total = rng.randint(5, 45), {}, None
    usual = rng.choice([*SHAPES])

    def order(k):
        return (k + slowness - 1) // slowness

    for k in range(1, slowness * n + 1):
        shape = usual if order(k) < n - 3 else rng.choice([*SHAPES])  # a late departure
        top, bottom = SHAPES[shape](order(k), rng.choice([-2, -1, 1, Fraction(1, 3)]))
        terms[k] = rng.choice([polynomial] * 5 + [opaque])(top) / (1 + polynomial(bottom))
        term = Naive(top, n) / (Naive(bottom, n) + 1) + int(is_product)
        total = term if total is None else total * term if is_product else total + term
    build = Stream.product if is_product else Stream.sum
    f = build(lambda k: terms.get(k, 0) + int(is_product), 1, order if slowness > 1 else None)
    assert ([f[k] for k in range(n)] if one_by_one else f[:n]) == total[:n]


def test_products_over_other_rings():
    t = symbols("t")
    by_parts = Stream.product(lambda k: 1 / (1 - t * z**k))
    assert by_parts[5] == t + 2 * t**2 + 2 * t**3 + t**4 + t**5
    assert subs(by_parts[:40], t=1) == partitions(40)
    pair = Stream.product(lambda k: 1 + I * z**k) * Stream.product(lambda k: 1 - I * z**k)
    assert pair[:60] == Stream.product(lambda k: 1 + z ** (2 * k))[:60]


def test_an_order_replaces_the_index():
    triangular = Stream.sum(lambda k: z ** (k * (k - 1) // 2), order=lambda k: k * (k - 1) // 2)
    assert triangular[:11] == [2, 1, 0, 1, 0, 0, 1, 0, 0, 0, 1]
    assert Stream.sum(lambda k: z ** (k - 1), 1, order=lambda k: k - 1)[0] == 1
    assert Stream.product(lambda k: 1 + z ** ((k + 1) // 2), order=lambda k: (k + 1) // 2)[1] == 2


def test_a_broken_promise_is_noticed_before_it_gives_a_wrong_term():
    with pytest.raises(DomainError, match="order="):
        Stream.sum(lambda k: z ** (k - 1), 1)[0]
    with pytest.raises(DomainError, match="order="):
        Stream.product(lambda k: 1 + z ** ((k + 1) // 2))[1]


def test_an_error_ahead_waits_for_the_read_that_needs_it():
    f = Stream.sum(lambda k: z**k / (3 - k))
    assert f[:3] == [Fraction(1, 3), Fraction(1, 2), 1]
    with pytest.raises(ZeroDivisionError):
        f[3]


def test_an_order_must_rise_without_bound():
    with pytest.raises(DomainError, match="never fall"):
        Stream.sum(lambda k: z**k, order=lambda k: k % 3)[5]
    with pytest.raises(LimitError, match="without bound"):
        Stream.sum(lambda k: z**k, order=lambda k: min(k, 3))[5]


def test_sums():
    divisors = Stream.sum(lambda k: z**k / (1 - z**k), start=1)
    assert divisors[:40] == [sum(n % k == 0 for k in range(1, n + 1)) for n in range(40)]
    assert Stream.sum(lambda k: k * z**k, start=-2)[-3:3] == [0, -2, -1, 0, 1, 2]
    with pytest.raises(PrecisionError):
        Stream.sum(lambda k: z**k + O(z**3))[3]


def test_products():
    pentagonal = {k * (3 * k - 1) // 2: (-1) ** abs(k) for k in range(-9, 9)}
    assert Stream.product(lambda k: 1 - z**k)[:80] == [pentagonal.get(n, 0) for n in range(80)]
    assert Stream.product(lambda k: 1 + z**k, start=0)[:7] == [2, 2, 2, 4, 4, 6, 8]
    a = symbols("a")
    assert Stream.product(lambda k: 1 + a * z**k, start=2)[9] == a + 3 * a**2 + a**3


def euler_transform(exponent, count):
    """The product of (1 - z^k)^-exponent(k), by its recurrence over divisors."""
    sums = [sum(d * exponent(d) for d in range(1, n + 1) if n % d == 0) for n in range(count)]
    terms = [1]
    for n in range(1, count):
        terms.append(sum(sums[k] * terms[n - k] for k in range(1, n + 1)) // n)
    return terms


@pytest.mark.parametrize(
    "factor",
    [
        lambda k: (1 - z**k) ** -(2**k),
        lambda k: 1 / (1 - z**k) ** 2**k,
        lambda k: (1 / (1 - z**k)) ** mpq(2**k),
        lambda k: ((1 + z**k) / (1 - z ** (2 * k))) ** 2**k,
        lambda k: (1 + z**k + z ** (2 * k)) ** 2**k * (1 - z ** (3 * k)) ** -(2**k),
        lambda k: (1 - z**k) ** 2**k / ((1 - z**k) ** 2**k) ** 2,
    ],
)
def test_euler_transforms(factor):
    assert Stream.product(factor)[16] == 5497945
    assert Stream.product(factor)[:150] == euler_transform(lambda k: 2**k, 150)


def test_a_product_of_quotients():
    assert Stream.product(lambda k: (1 - z ** (3 * k)) / (1 - z ** (3 * k - 1)))[1000] == 107


def test_factors_whose_first_terms_cancel_keep_their_promise():
    def factor(k):
        return (1 + z**k) ** 2**k * (1 - z**k) ** 2**k

    f = Stream.product(factor, order=lambda k: 2 * k)
    assert f[:40:2] == euler_transform(lambda k: -(2**k), 20)
    with pytest.raises(DomainError, match=r"term in z\^2"):
        Stream.product(factor, order=lambda k: 3 * k)[5]


@pytest.mark.parametrize(
    "use",
    [
        lambda f: f + z,
        lambda f: z - f,
        lambda f: f + f,
        lambda f: (z + f, z % 7 + f, 0 * z * f, 0 * z / f, f * I / 3, z.hadamard(f)),
        lambda f: ((1 + O(z**5)) * f)[:],
        lambda f: ((1 + O(z**5)) - f)[:],
        lambda f: (z + O(z**5))(z * f)[:],
        lambda f: (f * exp(z % 7) - f)[:5],
        lambda f: exp(z)(z * f)[:5],
        lambda f: (exp(f * z) * Stream(f) ** -2 * log(f) * f ** Fraction(1, 3))[:5],
        lambda f: prove(f * exp(z), exp(z) * (1 - z) ** 2 / (1 + z)).status,
        lambda f: 2 * f / 3,
        lambda f: z / f,
        lambda f: f * z,
        lambda f: (1 + z) * f**0,
        lambda f: f * 0,
        lambda f: (f * f) ** Fraction(1, 2),
        lambda f: (f * (1 + O(z**5)))[:],
        lambda f: ((1 + O(z**5)) / f + f)[:],
        lambda f: (exp(z) * f + f / exp(z) + exp(z) / f)[:5],
        lambda f: (1 % 7 + z % 7) * f,
        lambda f: (f(2), f.numerator, f[7], repr(f), hash(f), bool(f)),
        lambda f: (f == 1, z == f, f(z**2), z(f), f.derivative(), -f),
        lambda f: pickle.loads(pickle.dumps(f)),
    ],
)
def test_an_unexpanded_factor_is_a_closed_form_like_any_other(use):
    def make():
        return (1 - z) ** 3 / (1 - z**2)

    found = []
    Stream.product(lambda k: found.append((use(make()), make())) or 1)[0]
    assert found[0][0] == use(make()) == use(found[0][1])


@pytest.mark.parametrize(
    "term",
    [
        lambda k, x: x**k * (1 + x) ** 3**k,
        lambda k, x: 3 * (2 * x) ** k / (1 - x / 2) ** (9 * k * k),
        lambda k, x: (x + x * x) ** (600 + k) / (2 * x - x**3) ** 600 / 5,
        lambda k, x: ((1 - I * x) / (1 + x * x)) ** (10**k) * x**k,
        lambda k, x: (x + x * x) ** (512 * k),
        lambda k, x: x**k / (1 - x ** (k + 1)) ** 4**k,
    ],
)
def test_high_powers_in_a_sum(term):
    expected = sum(term(k, z + O(z**26)) for k in range(25))[:25]
    f = Stream.sum(lambda k: term(k, z))
    assert Stream.sum(lambda k: term(k, z))[:25] == expected == [f[n] for n in range(25)]


def test_factors_that_start_with_one_only_as_a_whole():
    f = Stream.product(lambda k: (2 * z - 2 * z ** (k + 1)) ** -k * (2 * z) ** k)
    assert f[:30] == euler_transform(lambda k: k, 30)
    for factor in (lambda k: (2 - z**k) ** 3, lambda k: z * (1 - z**k) ** 3, lambda k: 0):
        with pytest.raises(DomainError, match=r"term in z\^0"):
            Stream.product(factor)[3]
    early = Stream.product(lambda k: (1 + z**k) ** 2**k / (1 - 2 * z ** (k + 1)), start=0)
    assert early[:2] == [2, 8]


def test_a_factor_may_be_built_by_a_loop_that_uses_it_twice():
    def factor(k):
        f = (1 + z**k) ** 2
        for _ in range(60):
            f = f * f / f * (1 + z) / (1 + z)
        return f

    assert Stream.product(factor)[:9] == (Stream.product(lambda k: 1 + z**k) ** 2)[:9]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_power_that_is_written_as_a_composition_stays_unexpanded(sign):
    composed = Stream.product(lambda k: (z ** (sign * 2**k))(1 - z**k))
    assert composed[:40] == Stream.product(lambda k: (1 - z**k) ** (sign * 2**k))[:40]


T = symbols("t")
LONG_TERMS = {
    "rising": lambda k, x: x**k * prod(1 - x**j for j in range(1, k + 1)),
    "falling": lambda k, x: x**k / prod(1 - x**j for j in range(k, 0, -1)),
    "sliding": lambda k, x: x**k * prod(1 + 2 * x**j for j in range(k + 1, 2 * k + 1)),
    "two runs": lambda k, x: (
        x**k * prod(2 + x**j for j in range(1, k + 1)) / prod(3 - x**j for j in range(1, k + 1))
    ),
    "quotients": lambda k, x: prod(x * (1 + x**j) / (2 - x ** (j + 1)) for j in range(1, k + 1)),
    "dense": lambda k, x: prod(1 - (1 - x) ** j for j in range(1, k + 1)),
    "powers": lambda k, x: x**k / prod((1 + x**j) ** (k % 3) for j in range(1, k + 1)) ** (k % 4),
    "unshared": lambda k, x: x**k * prod(1 + k * x**j for j in range(1, k + 1)),
    "shrinking": lambda k, x: x**k * prod(2 - x**j for j in range(1, 30 - k)),
    "even": lambda k, x: x ** (2 * k) / prod(1 - x ** (2 * j) for j in range(1, k + 1)),
    "symbols": lambda k, x: prod(x - T * x ** (j + 1) for j in range(1, k + 1)) * T**k,
    "fields": lambda k, x: x**k / prod(1 - I * x**j for j in range(1, k + 1)) * Fraction(k, 3),
    "streams": lambda k, x: prod((x + x ** (j + 2) for j in range(k)), start=x**0) / exp(k * x),
    "sums": lambda k, x: sum(x**k * prod(1 - x**j for j in range(1, i)) for i in (k, k + 2)),
}


@pytest.mark.parametrize("name", LONG_TERMS)
def test_long_products_in_a_sum(name):
    term, n = LONG_TERMS[name], 26
    expected = sum(term(k, z + O(z ** (n + 1))) for k in range(n))[:n]
    f, g, h = (Stream.sum(lambda k: term(k, z)) for _ in range(3))
    assert f[:n] == expected == [g[k] for k in range(n)]
    assert [h[k] for k in reversed(range(n))] == expected[::-1]


def test_a_sum_of_products_that_are_too_long_to_expand():
    """Euler's sum by the largest part, and the Fishburn numbers of Zagier (2001)."""
    with limits(memory=2**22):
        by_largest = Stream.sum(lambda k: z**k / prod(1 - z**j for j in range(1, k + 1)))
        assert by_largest[:150] == partitions(150)
        fishburn = Stream.sum(lambda k: prod(1 - (1 - z) ** j for j in range(1, k + 1)))
        assert fishburn[:70][:9] == [1, 1, 2, 5, 15, 53, 217, 1014, 5335]


def test_a_long_chain_of_factors_is_expanded_without_recursion():
    made = []
    Stream.sum(lambda k: made.append(prod([(1 + z) ** 60, *[1 - z, 1 / (1 - z)] * 800])) or 0)[0]
    assert made[0] == (1 + z) ** 60
