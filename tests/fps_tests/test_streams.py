"""Streams ask for no more than they need, and recursive definitions find their solutions."""

import sys
from fractions import Fraction as F
from itertools import count, islice
from math import comb, factorial
from random import Random

import numpy as np
import pytest

import fps
from fps import DomainError, NonProductiveError, O, PrecisionError, Stream, exp, sin, sqrt, z
from tests.fps_tests.naive import FUNCTIONS, Naive, apply

fixpoint = Stream.fixpoint
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(300)]


def watched():
    """Return z + 2z^2 + 3z^3 + ..., and the list of the exponents that it is asked for."""
    asked = []
    return Stream(lambda n: asked.append(n) or n), asked


# An operation, and how far past n it must read for coefficient n.
REACH = {
    "sum": (lambda f: f + f * 3 + 1, 0),
    "shift": (lambda f: f * z**3, -3),
    "square": (lambda f: f * f, -1),
    "cube": (lambda f: f**3, -2),
    "product": (lambda f: f * exp(z), 0),
    "by a closed form": (lambda f: f * (z / (1 - z)), -1),
    "inverse": (lambda f: 1 / (1 + f), 0),
    "pole": (lambda f: 1 / f, 2),
    "root": (lambda f: sqrt(1 + f), 0),
    "derivative": (lambda f: f.derivative(), 1),
    "integral": (lambda f: f.integral(), -1),
    "outer": (lambda f: f(z + z**2), 0),
    "inner": (lambda f: exp(z)(f), 0),
    "reversion": (lambda f: f.reversion(), 0),
    **{name: (lambda f, name=name: apply(name, f), -("cos" in name)) for name in FUNCTIONS},
}


@pytest.mark.parametrize("name", REACH)
def test_each_coefficient_is_asked_for_once_and_only_when_needed(name):
    operation, reach = REACH[name]
    f, asked = watched()
    result = operation(f)
    assert asked == []
    for start, stop in [(5, 6), (6, 7), (0, 40), (40, 41), (3, 9), (41, 42), (50, 51)]:
        before = max(asked, default=0)
        result[start:stop]
        assert max(asked) == max(before, stop - 1 + reach)
    assert len(asked) == len(set(asked))


@pytest.mark.parametrize(
    ("operation", "last"),
    [
        (lambda s, f: s + f, 3),
        (lambda s, f: s * f, 4),
        (lambda s, f: s / f, 4),
        (lambda s, f: f(s - 1), 3),
        (lambda s, f: s(f), 3),
    ],
    ids=["sum", "product", "quotient", "outer", "inner"],
)
def test_a_series_reads_a_stream_only_as_far_as_it_needs(operation, last):
    f, asked = watched()
    operation(1 + z + O(z**4), f)
    assert sorted(asked) == list(range(last + 1))


def test_termwise_operations_skip_earlier_coefficients():
    f, asked = watched()
    assert (2 * f + f.hadamard(f))[10**9] == 2 * 10**9 + 10**18
    assert f(z**2)[14] == 7
    assert asked == [10**9, 7]


def test_iterables():
    items = count()
    f = Stream(items)
    assert (f[3], f[1], next(items)) == (3, 1, 4)
    short = Stream([1, "1/2"])
    for _ in range(2):
        with pytest.raises(PrecisionError):
            short[2]
        assert (short * short)[:2] == [1, 1]


def test_a_stream_keeps_no_link_to_its_list():
    terms = [1, 2]
    f = Stream(terms)
    terms[0] = 9
    f[:2].append(3)
    assert f[:2] == [1, 2]


def test_a_function_may_read_its_own_stream():
    f = Stream(lambda n: f[n - 1] + 2 if n else 0)
    assert f[5000] == 10_000
    g = Stream(lambda n: g[n])
    with pytest.raises(NonProductiveError):
        g[0]


def test_a_function_may_read_its_own_stream_in_any_direction():
    steps = Stream(lambda n: 1 + steps[3 * n + 1 if n % 2 else n // 2] if n > 1 else 0)
    ahead = Stream(lambda n: ahead[n + 1] + 1 if n < 40 else 0)
    halves = Stream(lambda n: halves[n // 2] + 1 if n else 0)
    assert (steps[123], ahead[0], halves[2**60]) == (46, 40, 61)


def test_a_stream_keeps_the_array_that_it_was_given():
    terms = np.array([1, 2])
    f = Stream(terms)
    terms[0] = 9
    assert f[:2] == [1, 2]


def test_depth_costs_no_recursion():
    limit = sys.getrecursionlimit()
    total = chain = Stream(lambda n: 1)
    for k in range(10_000):
        total += Stream(lambda n, k=k: k * n)
    for _ in range(1500):
        chain = chain * Stream(lambda n: 1)
    assert total[2] == 1 + 10_000 * 9999
    assert chain[2] == comb(1502, 2)
    assert fixpoint(lambda f: 1 + z * f)[20_000] == 1
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize(
    ("equation", "initial", "expected"),
    [
        (lambda c: 1 + z * c * c, None, CATALAN),
        (lambda c: 1 + c * c * z, [1, 1, 2], CATALAN),
        (lambda c: 1 / (1 - z * c), None, CATALAN),
        (lambda t: z + t * t, [0], [0, *CATALAN]),
        (lambda t: z / (1 - t), [0], [0, *CATALAN]),
        (lambda t: z * Stream.sum(lambda k: t**k), None, [0, *CATALAN[:20]]),
        (lambda t: z * exp(t), None, [0] + [F(n ** (n - 1), factorial(n)) for n in range(1, 50)]),
        (lambda f: 1 + Stream(lambda n: min(n, 1)) * f, None, [1] + [2**n for n in range(99)]),
        (lambda f: 1 + f * Stream(lambda n: min(n, 1)), None, [1] + [2**n for n in range(99)]),
        (lambda f: 1 + z * f + z**2 * f.derivative(), None, [*map(factorial, range(40))]),
        (lambda f: z + f(z**2), [0], [int(n.bit_count() == 1) for n in range(70)]),
        (lambda f: 5, None, [5, 0, 0]),
    ],
)
def test_fixpoints(equation, initial, expected):
    assert fixpoint(equation, initial)[: len(expected)] == expected
    assert list(islice(fixpoint(equation, initial).coefficients(), len(expected))) == expected
    assert fixpoint(equation, initial)[len(expected) - 1] == expected[-1]


EQUATIONS = {
    "T(T)": lambda t, x: x + x * t(t),
    "T(T^2)": lambda t, x: x + t(t * t),
    "T T(T)": lambda t, x: x + t(t) * t,
    "T(zT)": lambda t, x: x + t(x * t) * 2,
    "reversion": lambda t, x: x + x * t.reversion(),
    "root": lambda t, x: x * (1 + t) ** F(-3, 2),
    "hadamard": lambda t, x: x + x * t.hadamard(t + x),
    **{name: lambda t, x, name=name: x + x * apply(name, t) for name in FUNCTIONS},
}


@pytest.mark.parametrize("name", EQUATIONS)
def test_a_solution_satisfies_its_equation(name):
    equation, stop = EQUATIONS[name], 20
    t = fixpoint(lambda t: equation(t, z), initial=[0, 1] if name == "reversion" else [0])
    found = Naive({n: fps.to_fraction(c) for n, c in enumerate(t[:stop])}, stop)
    assert equation(found, Naive({1: 1}, stop))[:stop] == found[:stop]


def test_systems():
    s, c = fixpoint(lambda s, c: (c.integral(), 1 - s.integral()))
    assert (c[30], s[31]) == (F(-1, factorial(30)), F(-1, factorial(31)))
    t, u = fixpoint(lambda t, u: (z + u, t * t), initial=[[0], [0]])
    assert (u[20], t[1:20]) == (CATALAN[19], CATALAN[:19])


def test_nested_definitions():
    motzkin = fixpoint(lambda t: 1 + z * fixpoint(lambda u: 1 + z * u * t))
    assert motzkin[1:9] == [1, 1, 2, 4, 9, 21, 51, 127]


def test_a_definition_over_symbols():
    a = fps.symbols("a")
    assert fixpoint(lambda t: z * (1 + a * t + t * t))[4] == a**3 + 3 * a


def test_reading_a_part_of_a_definition_first():
    for seed in range(8):
        parts = []

        def equation(t):
            parts.extend([t * t, exp(t), 1 / (1 - t), sin(t)])
            return z + parts[0] + z * (parts[1] + parts[2] * parts[3])

        t, rng = fixpoint(equation, [0]), Random(seed)
        for part in rng.sample(parts, 4):
            part[: rng.randrange(45)]
        known = t.truncate(45)
        assert known == z + known**2 + z * (exp(known) + sin(known) / (1 - known))


@pytest.mark.parametrize(
    "equation", [lambda f: f, lambda t: z + t * t, lambda f: 1 + f / z, lambda f: f.derivative()]
)
def test_non_productive_equations(equation):
    f = fixpoint(equation)
    for _ in range(2):
        with pytest.raises(NonProductiveError, match="initial"):
            f[:3]


@pytest.mark.parametrize(
    "call",
    [
        lambda: fixpoint(lambda c: 1 + z * c * c, [2])[0],
        lambda: fixpoint(lambda t: z + t * t, [0, 2])[0],
        lambda: fixpoint(lambda t: 1 / z + z * t)[0],
        lambda: fixpoint(lambda s, c: s),
        lambda: fixpoint(lambda s, c: (c, s), [[0]]),
        lambda: Stream.sum(lambda k: z)[:4],
        lambda: Stream.product(lambda k: 1 + z)[:4],
        lambda: Stream.product(lambda k: 2 + z**k)[:4],
    ],
)
def test_definitions_are_checked(call):
    with pytest.raises(DomainError):
        call()


def test_domain_checks_wait_for_the_first_read():
    one = Stream(lambda n: 1)
    for f in (exp(one), fps.log(z * one), sqrt(z * one), (one / z).integral(), one.reversion()):
        with pytest.raises(DomainError):
            f[1]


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
    a = fps.symbols("a")
    assert Stream.product(lambda k: 1 + a * z**k, start=2)[9] == a + 3 * a**2 + a**3
