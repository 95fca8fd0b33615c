"""Every way to divide, against loops on fractions."""

from fractions import Fraction
from math import prod

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from fps import Series, sqrt, z
from fps.kernels import quotient, recurrence
from fps.kernels.rings.algebraic import HALVES_MIN_TERMS
from fps.kernels.rings.rational import UNIT, RationalBlock
from tests.fps_tests.kernels.samples import lists, naive_quotient, units
from tests.fps_tests.naive import Naive

extremes = st.sampled_from([0, 1, -1, 255, -255, 2**64 - 1, 1 - 2**64])


integers = st.lists((extremes | st.integers()).map(mpz), min_size=1, max_size=9)


@given(lists, units, st.integers(0, 90), st.integers(1, 20))
def test_quotients_agree(top, bottom, start, width):
    stop, p, q = start + width, RationalBlock(top), RationalBlock(bottom)
    expected = naive_quotient(top, bottom, stop)
    assert recurrence.quotient_by_recurrence(p, q, start, stop) == expected[start:]
    assert recurrence.quotient_by_integer_recurrence(p, q, start, stop) == expected[start:]
    assert quotient.quotient_by_flint(p, q, stop).slice(0, stop) == expected
    scaled = quotient.quotient_by_scaled_newton(p, q, mpq(10), stop)
    assert RationalBlock(scaled).slice(0, stop) == expected


def test_a_long_divisor_with_geometric_denominators_is_scaled():
    bottom = [mpq(1)] + [mpq(k % 7 - 3, 5**k * (3 if k > 4 else 1)) for k in range(1, 200)]
    assert quotient._telling_scale(RationalBlock(bottom)) == 5
    result = quotient.quotient(RationalBlock([mpq(2, 7)]), RationalBlock(bottom), 200)
    assert result.slice(0, 200) == naive_quotient([mpq(2, 7)], bottom, 200)


@pytest.mark.parametrize("long_top", [False, True])
@pytest.mark.parametrize("changed", [None, 30, 519, 520])
def test_a_closed_form_in_the_divisor_is_used_only_where_it_holds(changed, long_top):
    values = [mpq(k * k + 2, 7) * mpq(-3, 5) ** k + (k == changed) for k in range(520)]
    top = RationalBlock([mpq(k % 11, 3) for k in range(1, 520 if long_top else 3)])
    bottom = RationalBlock(values)
    assert (quotient._closed_form(bottom, 520) is None) == (changed in (30, 519))
    for length in (520, 530):  # the second divisor ends in zeros, which the closed form does not
        expected = quotient.quotient_by_flint(top, bottom, length)
        assert quotient.quotient(top, bottom, length) == expected


@pytest.mark.parametrize("changed", [1, 7, 8, 99])
def test_a_numerator_close_to_the_divisor(changed):
    bottom = [mpq(k % 5 + 2, k % 3 + 1) for k in range(100)]
    top = [c + (k == changed) for k, c in enumerate(bottom)]
    result = quotient.quotient(RationalBlock(top), RationalBlock(bottom), 110)
    assert result.slice(0, 110) == naive_quotient(top, bottom, 110)


@given(st.randoms(use_true_random=True), st.integers(1, 12), st.sampled_from([1, -1]))
@settings(max_examples=12)
def test_long_quotients_against_a_loop(rng, lag, sign):
    length = rng.randint(70, 260)
    top = [Fraction(rng.randint(-9, 9), rng.choice([1, 6])) for _ in range(length)]
    full = [1, *(rng.randint(-2, 2) for _ in range(length - 1))]
    for bottom in (full, [1, *[0] * (lag - 1), sign]):
        wanted = Naive(dict(enumerate(top)), length) / Naive(dict(enumerate(bottom)), length)
        assert (Series(top) / Series(bottom, length))[:] == wanted[:length]


@pytest.mark.parametrize("length", [HALVES_MIN_TERMS - 1, HALVES_MIN_TERMS, HALVES_MIN_TERMS + 1])
def test_a_long_inverse_over_a_quadratic_field(length):
    f = Series([1, *(k % 5 - 2 + (k % 3) * sqrt(5) for k in range(1, length))])
    assert (f * (1 / f))[:] == [1] + [0] * (length - 1)


def test_flint_divides_where_the_terms_grow_slowly():
    coins = prod(1 - z**k for k in (1, 5, 10, 25, 50))
    slow, fast = (f._numerator.dense() for f in (coins, 1 - 9 * z - 9 * z**2))
    assert not quotient._is_short(UNIT, slow, 3000) and quotient._is_short(UNIT, fast, 3000)
    terms = (1 / coins)[:3000]
    assert terms[100] == 292  # the ways to change a dollar, from Pólya's "On picture-writing"
    assert terms == recurrence.quotient_by_integer_recurrence(UNIT, slow, 0, 3000)
