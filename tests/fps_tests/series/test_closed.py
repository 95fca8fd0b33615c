"""Closed forms, their recurrences, and finding them from coefficients."""

from fractions import Fraction as F
from itertools import islice
from math import comb

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from fps import (
    DomainError,
    RationalSeries,
    Residue,
    Stream,
    exp,
    root,
    sqrt,
    symbols,
    to_sympy,
    z,
)

from_recurrence = RationalSeries.from_recurrence
numbers = st.sampled_from([0, 0, 1, -1, 2, -3, F(1, 2), F(-2, 3)])
lists = st.lists(numbers, max_size=5)
forms = st.builds(lambda top, bottom: RationalSeries(top, [1, *bottom]), lists, lists)
laurent_forms = st.builds(lambda f, k: f * z**k, forms, st.integers(-3, 3))


def unroll(coefficients, initial, count):
    terms = list(initial)
    while len(terms) < count:
        terms.append(sum(c * terms[-k] for k, c in enumerate(coefficients, 1)))
    return terms


def test_a_recurrence_as_it_was_written():
    """Zeilberger, lecture 5, as are the next two."""
    f = from_recurrence({2: 1, 1: -3, 0: 1, -2: 1}, [1, 2, 3, -1])
    assert f[:8] == [1, 2, 3, -1, -7, -22, -62, -163]
    assert f.recurrence() == ([3, -1, 0, -1], [1, 2, 3, -1])


def test_a_far_term_and_the_companion_matrix():
    f = from_recurrence([1, 2], [1, 5])
    assert f.companion_matrix() == [[1, 2], [1, 0]]
    assert f[100] == 2535301200456458802993406410751


def test_a_matrix_power_from_its_resolvent():
    determinant = (1 - z) ** 2 - 4 * z**2
    diagonal, corner = ((1 - z) / determinant)[10], (2 * z / determinant)[10]
    assert (diagonal, corner) == (29525, 29524)
    assert (2 * diagonal + 3 * corner, 2 * corner + 3 * diagonal) == (147622, 147623)


@given(lists, st.lists(numbers, min_size=5, max_size=8), st.integers(0, 400))
def test_recurrences_against_a_loop(coefficients, initial, n):
    f, terms = from_recurrence(coefficients, initial), unroll(coefficients, initial, 410)
    assert f[n] == terms[n]
    assert f[n : n + 10] == terms[n : n + 10]
    assert list(islice(f.coefficients(), 70)) == terms[:70]
    shifts = {3: -2} | {3 - k: 2 * c for k, c in enumerate(coefficients, 1)}
    assert from_recurrence(shifts, initial) == f


@given(forms)
def test_the_recurrence_is_the_shortest(f):
    coefficients, initial = f.recurrence()
    assert from_recurrence(coefficients, initial) == f
    assert len(coefficients) == len(f.denominator) - 1
    if len(initial) > len(coefficients):
        assert from_recurrence(coefficients, initial[:-1]) != f
    n, order = len(initial), len(coefficients)
    state = f[n - order : n][::-1]
    step = [sum(a * b for a, b in zip(row, state, strict=True)) for row in f.companion_matrix()]
    assert step == f[n - order + 1 : n + 1][::-1]


@given(laurent_forms)
def test_normal_form(f):
    parts = f.numerator, f.denominator
    top, bottom = (sympy.Poly(to_sympy(p[::-1]), sympy.Symbol("x"), domain="QQ") for p in parts)
    assert top.gcd(bottom).degree() == 0
    assert next(filter(None, f.denominator)) == 1
    assert RationalSeries(*parts) == f
    respelled = f * (2 - z) * z / (2 * z - z**2)
    assert respelled == f and hash(respelled) == hash(f)


def test_far_coefficients():
    assert (1 / (1 - z) ** 3)[10**30] == comb(10**30 + 2, 2)
    assert (z / (1 - z - z**2))[10**5] == int(sympy.fibonacci(10**5))
    assert (1 / (z**2 + z**5))[10**40] == 1
    assert (1 + z)[10**30] == (1 + z)[-(10**30)] == 0


@given(laurent_forms, laurent_forms)
def test_hadamard_is_closed(f, g):
    product = f.hadamard(g)
    assert isinstance(product, RationalSeries)
    assert product[-4:70] == [a * b for a, b in zip(f[-4:70], g[-4:70], strict=True)]


@given(laurent_forms)
def test_integrals_and_roots_stay_closed_where_they_can(f):
    assert f.derivative().integral() == f - f[0]
    assert root(f**3, 3) == f
    assert sqrt(f**2) in (f, -f)


def test_results_that_leave_the_closed_forms():
    for f in ((1 / (1 - z)).integral(), sqrt(1 + z), (z + z**2).reversion(), exp(z)):
        assert isinstance(f, Stream)
    assert (2 * z / (1 - 3 * z)).reversion() == z / (2 + 3 * z)


def test_values_and_composition_at_any_point():
    f = (1 + z) / (z - z**2)
    assert f("1/3") == 6
    assert f(sqrt(2)) == -2 - 3 * sqrt(2) / 2
    assert f(1 / z) == (z + 1) * z / (z - 1)
    assert f(2 + z) == -(3 + z) / ((2 + z) * (1 + z))
    for pole in (0, 1, 0 * z + 1):
        with pytest.raises(ZeroDivisionError):
            f(pole)


@pytest.mark.parametrize(
    "call",
    [
        lambda: from_recurrence([1, 1], [1]),
        lambda: from_recurrence({0: 0}, []),
        lambda: (1 / z).recurrence(),
        lambda: (0 * z).valuation(),
    ],
)
def test_what_has_no_answer(call):
    with pytest.raises(DomainError):
        call()


@pytest.mark.parametrize("modulus", [1000, 7, 2])
def test_a_far_section_of_residues_stays_in_the_ring(modulus):
    f = z / (1 - z - z**2 + 3 * z**4) % modulus
    assert f.section(10**8, 3)[:7] == [f[10**8 * n + 3] for n in range(7)]
    assert (z / (1 - z - z**2) % 1000).section(10**8)[1] == 875


def test_str_gives_a_long_modulus_whole():
    assert str((1 + z) % 10**50) == f"1 + 1*z (mod {10**50})"
    assert len(repr((1 + z) % 10**50)) < 50


SHORT = st.lists(st.integers(-3, 3), max_size=3)
QUOTIENTS = st.tuples(SHORT, SHORT, st.integers(-2, 2))


@pytest.mark.parametrize("one", [1, 1 + sqrt(2), symbols("t"), Residue(3, 101)], ids=repr)
@given(QUOTIENTS, QUOTIENTS)
def test_a_composition_is_the_sum_of_powers_in_lowest_terms(one, outer, inner):
    f, g = (RationalSeries([one, *p], [1, *q]) * z**k for p, q, k in (outer, inner))
    above, below = (sum(c * g**k for k, c in enumerate(p)) for p in (f.numerator, f.denominator))
    if below:
        found, expected = f(g), above / below
        assert (found.numerator, found.denominator) == (expected.numerator, expected.denominator)
    else:
        with pytest.raises(ZeroDivisionError):
            f(g)


@pytest.mark.parametrize("ring", ["Q", "symbols", "field", "prime", "composite"])
@given(laurent_forms, laurent_forms, forms)
def test_sums_and_derivatives_with_shared_poles_are_in_lowest_terms(ring, f, g, shared):
    f, g = f * shared**2, g * shared - f * shared**2
    if ring in ("prime", "composite"):
        f, g = (h % (5 if ring == "prime" else 35) for h in (f, g))
    elif ring != "Q":
        f, g = (h((symbols("t") if ring == "symbols" else sqrt(2)) * z) for h in (f, g))
    for found, terms in (
        (f + g, [a + b for a, b in zip(f[-4:20], g[-4:20], strict=True)]),
        (f.derivative(), [n * f[n] for n in range(-3, 21)]),
    ):
        assert found[-4:20] == terms
        assert found.denominator == RationalSeries(found.numerator, found.denominator).denominator


def test_a_sum_and_a_derivative_of_huge_degree_need_no_gcd():
    n = 10**15
    assert (2 + z) / (1 - z**n) - 2 / (1 - z**n) == z / (1 - z**n)
    assert (1 / (1 - z**n)).derivative()[3 * n - 1] == 3 * n
