"""Loops on polynomials as integers, against the same series with a number for the symbol."""

import random

import pytest
from gmpy2 import mpq

from fps import LimitError, Series, limits, log, sqrt, subs, symbols
from fps.kernels import evaluation
from fps.kernels.block import block_of

a, t, u = symbols("a t u")
LENGTH = 23
OPERATIONS = {
    "quotient": lambda f, g, h: g / f,
    "inverse": lambda f, g, h: 1 / f,
    "power": lambda f, g, h: f**-4,
    "log": lambda f, g, h: log(f),
    "composition": lambda f, g, h: g(h),
    "reversion": lambda f, g, h: h.reversion(),
}
TERMS = {
    "mixed": lambda rng, t: (
        rng.randint(-9, 9) + rng.choice((-3, 1, 2)) * t + rng.randint(-1, 1) * t**3
    ),
    # Here nothing cancels, and one power of t has the whole norm, so the bound is met.
    "tight": lambda rng, t: -(2**7 - 1) * t ** (rng.random() < 0.1),
    "positive": lambda rng, t: 1 + t,
    "wide": lambda rng, t: rng.getrandbits(24) * t - rng.getrandbits(3),
}


@pytest.fixture
def widths(monkeypatch):
    seen, original = [], evaluation.Digits.__init__
    monkeypatch.setattr(
        evaluation.Digits, "__init__", lambda *given: seen.append(given[2]) or original(*given)
    )
    return seen


@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("name", OPERATIONS)
@pytest.mark.parametrize("t", [t, symbols("t")], ids=["among others", "alone"])
def test_each_loop_agrees_with_the_rationals(name, terms, t, widths):
    rng = random.Random(name)
    rows = [
        [*start, t, *(TERMS[terms](rng, t) for _ in range(LENGTH - 1 - len(start)))]
        for start in ([1], [2 - t], [0, 1])
    ]
    found = OPERATIONS[name](*map(Series, rows))[:]
    assert widths
    for point in (mpq(-3, 7), 5):
        assert (
            subs(found, t=point) == OPERATIONS[name](*(Series(subs(r, t=point)) for r in rows))[:]
        )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("width", [2, 3, 64, 65])
def test_the_largest_digits_come_back(sign, width):
    most = sign * (2 ** (width - 1) - 1)
    values = [mpq(0), mpq(most), most * (1 + t + t**2), most * (t**3 - 1), t**2 - most * (1 + t)]
    digits = evaluation.Digits(block_of(values).ring, width, 1)
    assert digits.numbers(digits.elements(values)) == values


@pytest.mark.parametrize("term", [t / 2, t * u, 1 / t, t**100, sqrt(2) * t], ids=str)
def test_other_terms_are_left_to_the_plain_loop(term):
    block = block_of([mpq(1), t, term])
    assert block.ring.digits(lambda norms: norms, 3, block) is None


@pytest.mark.parametrize("name", OPERATIONS)
@pytest.mark.parametrize("last", [2**200_000, t**50], ids=["huge", "of high degree"])
def test_one_large_term_does_not_widen_all(name, last, widths):
    rows = ([*start, *[1 + t] * LENGTH, last] for start in ([1, 1], [2, 1], [0, 1]))
    with limits(memory=10**9):
        OPERATIONS[name](*map(Series, rows))
    assert not widths


def test_digits_that_would_be_wide_are_not_made(widths):
    1 / Series([1, *[2**60 + t] * 40])
    assert not widths


def test_a_bound_beyond_the_limit_is_no_error():
    def majorant(norms):
        raise LimitError

    block = block_of([mpq(1), t])
    assert block.ring.digits(majorant, 3, block) is None
