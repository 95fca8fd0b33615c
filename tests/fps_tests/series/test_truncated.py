"""A `Series` claims every coefficient that its operands settle, and no other."""

import operator
from fractions import Fraction
from fractions import Fraction as F
from functools import partial
from random import Random

import pytest

import fps
from fps import (
    O,
    PrecisionError,
    Series,
    Stream,
    cosh,
    exp,
    log,
    z,
)
from tests.fps_tests.naive import FUNCTIONS, Naive, apply, opaque, polynomial, random_terms
from tests.fps_tests.probes import calls

SEEDS = range(12)


ANY, SMALL = (-3, -2, -1, 0, 0, 1, 2, 4), (1, 1, 2, 3)


DEPTH = 16  # of the oracle, past the first term


class Operand:
    """A random series of one kind, and the exact series that it might stand for."""

    def __init__(self, rng, kind, valuations, least=0, leading=None):
        self.rng, self.kind, self.low = rng, kind, rng.choice(valuations)
        self.stop = self.low + rng.randint(least if kind == "series" else 1, 5)
        self.terms = random_terms(rng, self.low, self.stop, leading)
        exact = polynomial(self.terms)
        self.value = {
            "series": exact + O(z**self.stop),
            "closed": exact,
            "stream": opaque(self.terms),
        }[kind]

    def completion(self):
        unknown = range(self.stop, self.stop + 3) if self.kind == "series" else ()
        tail = {n: self.rng.randint(1, 10**6) for n in unknown}
        return Naive(self.terms | tail, self.low + DEPTH)


def check(operation, *operands, sharp=True):
    result = operation(*(operand.value for operand in operands))
    assert isinstance(result, Series)
    truths = [operation(*(operand.completion() for operand in operands)) for _ in range(2)]
    low = min(result.prec, *(truth.low for truth in truths)) - 2
    stop = min(result.prec, *(truth.prec for truth in truths))
    context = [operand.value for operand in operands], result
    for truth in truths:
        assert result[low:stop] == truth[low:stop], context
    if sharp and all(stop < truth.prec for truth in truths):
        assert truths[0][stop] != truths[1][stop], context
    with pytest.raises(PrecisionError):
        result[result.prec]


PAIRS = [
    ("series", "series"),
    ("series", "closed"),
    ("closed", "series"),
    ("series", "stream"),
    ("stream", "series"),
]


@pytest.mark.parametrize("kinds", PAIRS, ids="-".join)
@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv"])
def test_arithmetic(name, kinds):
    for rng in map(Random, SEEDS):
        a, b = Operand(rng, kinds[0], ANY), Operand(rng, kinds[1], ANY, least=name == "truediv")
        check(getattr(operator, name), a, b)


@pytest.mark.parametrize("kinds", PAIRS, ids="-".join)
def test_composition(kinds):
    for rng in map(Random, SEEDS):
        outer = Operand(rng, kinds[0], (-2, -1, 0, 0, 1, 2, 3))
        inner = Operand(rng, kinds[1], SMALL, least=outer.low < 0)
        if outer.kind == "series" or set(outer.terms) != {0}:  # a constant has no first unknown
            check(lambda f, g: f(g), outer, inner)


@pytest.mark.parametrize("valuations", [(0,), (-1, -2)])
def test_closed_form_at_a_series_that_does_not_vanish(valuations):
    def formula(x):
        return (x * x * x - x * 3 + 1) / (x * x + 2)

    def operation(x):
        return formula(x) if isinstance(x, Naive) else formula(z)(x)

    for rng in map(Random, SEEDS):
        check(operation, Operand(rng, "series", valuations, least=1))


def test_closed_form_at_a_critical_point_or_a_pole():
    assert repr((z**2 - 2 * z)(1 + z + O(z**3))) == "-1 + z^2 + O(z^4)"
    assert (1 / (1 - z))(1 + z + O(z**4))[-1:] == [-1, 0, 0]


@pytest.mark.parametrize("kinds", PAIRS, ids="-".join)
def test_hadamard_is_sound(kinds):
    for rng in map(Random, SEEDS):
        operands = [Operand(rng, kind, ANY) for kind in kinds]
        check(lambda f, g: f.hadamard(g), *operands, sharp=False)


def test_hadamard_precision_does_not_depend_on_spelling():
    s = 1 + z + O(z**2)
    shifted, listed = z**5 * Stream(lambda n: 1), Stream(lambda n: int(n >= 5))
    assert s.hadamard(shifted).prec == s.hadamard(listed).prec


@pytest.mark.parametrize("exponent", [-3, -1, 1, 2, 5])
def test_integer_powers(exponent):
    for rng in map(Random, SEEDS):
        check(lambda f: f**exponent, Operand(rng, "series", ANY, least=exponent < 0))


@pytest.mark.parametrize("exponent", ["1/2", "-1/2", "7/2", "2/3", "-4/3"])
def test_rational_powers(exponent):
    exponent = Fraction(exponent)
    valuations = [k * exponent.denominator for k in (-1, 0, 1, 2)]
    for rng in map(Random, SEEDS[:6]):
        check(lambda f: f**exponent, Operand(rng, "series", valuations, least=1, leading=1))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions(name):
    for rng in map(Random, SEEDS[:6]):
        check(partial(apply, name), Operand(rng, "series", SMALL))


@pytest.mark.parametrize(
    ("method", "valuations", "least"),
    [
        ("derivative", ANY, 0),
        ("integral", (0, 1, 5), 0),
        ("inverse", ANY, 1),
        ("reversion", [1], 1),
    ],
)
def test_methods(method, valuations, least):
    for rng in map(Random, SEEDS):
        check(operator.methodcaller(method), Operand(rng, "series", valuations, least))


def test_integral_with_negative_powers():
    result = (3 / z**4 + 1 / z**2 + 5 + O(z)).integral()
    assert result[-3:] == [-1, 0, -1, 0, 5]
    with pytest.raises(PrecisionError):
        (1 / z**3 + O(1 / z)).integral()


@pytest.mark.parametrize(
    "unknown",
    [
        lambda: (z + O(z**3)).truncate(4),
        lambda: (z + O(z**3))[1:4],
        lambda: O(z**3).valuation(),
        lambda: 1 / O(z**3),
        lambda: O(z**3) ** -1,
        lambda: O(z**4) ** Fraction(1, 2),
        lambda: O(z).reversion(),
        lambda: exp(O(z**0)),
        lambda: exp(z)(O(z**0)),
        lambda: (1 / z)(O(z**2)),
        lambda: O(z**0)(0),
        lambda: O(z**0) == 5,
    ],
)
def test_what_is_unknown_is_an_error(unknown):
    with pytest.raises(PrecisionError):
        unknown()


def test_constructor():
    assert Series([1, 2, 0]).prec == 3
    assert Series([1, 2], prec=4)[:] == [1, 2, 0, 0]
    assert Series([1, 2, 3], prec=2)[:] == [1, 2]
    assert Series([]).prec == 0
    assert repr((z + O(z**2)) ** 2) == "z^2 + O(z^3)"


def test_precision_of_a_composition():
    f = z**2 + z**3 + O(z**6)
    assert repr(f(z**2 + O(z**9))) == "z^4 + z^6 + O(z^11)"
    assert repr(f(z**2)) == "z^4 + z^6 + O(z^12)"
    assert repr(f(O(z**5))) == "O(z^10)"


def test_precision_of_a_function():
    assert repr(exp(O(z))) == "1 + O(z)"
    assert repr(log(1 + O(z**3))) == "O(z^3)"


def test_shortcuts_for_zero():
    assert repr(cosh(O(z**10))) == "1 + O(z^20)"
    assert cosh(0 * z)[:40] == [1] + [0] * 39


def test_no_hidden_cap():
    assert (Series([1] * 15) ** 2)[:] == list(range(1, 16))


def test_a_truncation_is_not_a_polynomial():
    f = (exp(z + O(z**10)) - 1).reversion()
    assert f[:] == [0] + [F((-1) ** (n + 1), n) for n in range(1, 10)]
    with pytest.raises(PrecisionError):
        f[10]


@pytest.mark.parametrize("c", [fps.exact("1/3"), fps.sqrt(2), fps.symbols("t")], ids=repr)
def test_many_single_reads_share_one_reading_out(c):
    f, g = ((1 + c * z + z**2 + O(z**60)) ** 9 * (1 / (1 - z + O(z**60))) for _ in range(2))
    found = []
    assert calls(lambda: found.extend(f[n] for n in range(60))) < 12 * 60
    assert found == g[:]
