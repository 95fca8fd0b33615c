"""Sequences of the OEIS, by each kind of series that can express them."""

import json
from math import factorial, prod

import pytest

from fps import O, RationalSeries, Stream, cos, exp, guess, sqrt, tan, z

fixpoint = Stream.fixpoint


def fibonacci(x):
    return x / (1 - x - x**2)


FORMULAS = [
    ("A000045", fibonacci),
    ("A001608", lambda x: (3 - x**2) / (1 - x**2 - x**3)),
    ("A007598", lambda x: x * (1 - x) / ((1 + x) * (1 - 3 * x + x**2))),
    ("A007598", lambda x: fibonacci(x).hadamard(fibonacci(x))),
    ("A000108", lambda x: (1 - sqrt(1 - 4 * x)) / (2 * x)),
    ("A000108", lambda x: (x - x**2).reversion() / x),
    ("A001850", lambda x: 1 / sqrt(1 - 6 * x + x**2)),
    ("A000110", lambda x: exp(exp(x) - 1)),
    ("A000110", lambda x: exp(x)(exp(x) - 1)),
    ("A000111", lambda x: 1 / cos(x) + tan(x)),
    ("A027641", lambda x: x / (exp(x) - 1)),
    ("A000169", lambda x: (x * exp(-x)).reversion()),
    ("A000041", lambda x: 1 / prod(1 - x**k for k in range(1, 60))),
]
DEFINITIONS = [
    ("A000045", lambda: fixpoint(lambda f: z + z * f + z**2 * f)),
    ("A000045", lambda: RationalSeries.from_recurrence([1, 1], [0, 1])),
    ("A001608", lambda: RationalSeries.from_recurrence([0, 1, 1], [3, 0, 2])),
    ("A000108", lambda: fixpoint(lambda c: 1 + z * c**2)),
    ("A000110", lambda: fixpoint(lambda b: 1 + (exp(z) * b).integral())),
    ("A000111", lambda: fixpoint(lambda f: 1 + (1 + f * f).integral() / 2)),
    ("A000169", lambda: fixpoint(lambda t: z * exp(t))),
    ("A000081", lambda: fixpoint(lambda t: z * exp(Stream.sum(lambda k: t(z**k) / k, 1)), [0])),
    ("A001190", lambda: fixpoint(lambda t: z + (t**2 + t(z**2)) / 2, [0])),
    ("A000041", lambda: Stream.product(lambda k: 1 / (1 - z**k))),
]
ITERATIONS = [
    ("A000081", lambda t: z * exp(sum(t(z**k) / k for k in range(1, t.prec + 1)))),
    ("A001190", lambda t: z + (t**2 + t(z**2)) / 2),
    ("A000169", lambda t: z * exp(t)),
]


@pytest.fixture(scope="module")
def oeis(data):
    return {entry["id"]: entry for entry in json.loads((data / "oeis.json").read_text("utf-8"))}


def stop(entry):
    return entry["offset"] + len(entry["terms"])


def check(entry, f):
    values = f[: stop(entry)]
    if entry["kind"] != "ogf":
        values = [c * factorial(n) for n, c in enumerate(values)]
    if entry["kind"] == "egf-numerators":
        values = [c.numerator for c in values]
    assert values[entry["offset"] :] == entry["terms"]


def test_every_sequence_is_covered(oeis):
    assert {name for name, _ in FORMULAS + DEFINITIONS} == set(oeis)


@pytest.mark.parametrize(("name", "formula"), FORMULAS)
def test_formulas(oeis, name, formula):
    for x in (z, Stream(lambda n: int(n == 1)), z + O(z ** (stop(oeis[name]) + 2))):
        check(oeis[name], formula(x))


@pytest.mark.parametrize(("name", "definition"), DEFINITIONS)
def test_definitions(oeis, name, definition):
    check(oeis[name], definition())


@pytest.mark.parametrize(("name", "step"), ITERATIONS)
def test_iteration_gains_a_term_each_time(oeis, name, step):
    t = O(z)
    for _ in range(stop(oeis[name]) - 1):
        t = step(t)
    check(oeis[name], t)


def test_guess_finds_the_rational_ones(oeis):
    found = {name: guess(entry["terms"]) for name, entry in oeis.items()}
    rational = {name: formula(z) for name, formula in FORMULAS[:3]}
    # The terms given are too few to tell Euler's pentagonal series from a polynomial.
    assert found.pop("A000041").denominator[:8] == [1, -1, -1, 0, 0, 1, 0, 1]
    assert {name: f for name, f in found.items() if f is not None} == rational
