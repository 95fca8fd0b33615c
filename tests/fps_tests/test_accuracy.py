import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from fps import DomainError, I, O, PrecisionError, Series, compare, exp, log, root, sqrt, symbols, z


@given(st.fractions(-100, 100, max_denominator=999).filter(bool), st.integers(0, 20))
def test_digits_and_error_match_fractions(true, places):
    claimed = float(round(true, places))
    error = abs(Fraction(claimed) / true - 1)
    found = compare(true, claimed)
    assert found.error == error
    assert found.digits == max(d for d in range(1001) if d == 0 or error * 10**d <= 1)


@pytest.mark.parametrize(
    ("true", "claimed", "digits"),
    [
        (1, "1.001", 3),
        (1, "1.0010000001", 2),
        (1, 3, 0),
        (1, -1.0, 0),
        (0, 1e-12, 12),
        ("1/2", 0.5, 1000),
        ("1/10", 0.1, 16),
        ("1/10", np.float32(0.1), 7),
        ("1/3", Decimal("0.3333"), 4),
        (sqrt(2), math.sqrt(2), 16),
        (sqrt(2), sqrt(2) * "1.001", 3),
        (sqrt(2), sqrt(2), 1000),
        (exp(1), "2.718", 3),
        (exp(-2000), 0.0, 0),
        (exp(1), exp(1), 1000),
        (log(2) + log(3) - log(6), 1.5e-9, 8),
        (2, 2 + 0j, 1000),
        (2, 2 + 1e-7j, 7),
        (exp(1), math.e + 1e-7j, 7),
        (root(2, 90), 2 ** (1 / 90) + 2e-7j, 6),
        (1 + I, 1 + 1.00001j, 5),
        (I, 1.0, 0),
    ],
)
def test_digits(true, claimed, digits):
    assert compare(true, claimed).digits == digits


def test_long_approximations():
    with mpmath.workdps(400):
        assert 399 <= compare(exp(1), +mpmath.e).digits <= 402
        assert 299 <= compare(sqrt(3), mpmath.nstr(mpmath.sqrt(3), 300)).digits <= 301
    assert compare(10**5000, 10**5000 + 10**4990).digits == 10
    assert len(repr(compare(10**5000 + 1, 1.0))) < 200


@pytest.mark.parametrize(
    "claimed", [math.nan, -math.inf, np.float32("inf"), complex(1, math.nan), Decimal("NaN"), "inf"]
)
def test_what_is_not_finite_has_no_digits(claimed):
    for found in compare(1, claimed), compare([1, 1, 1], [9.0, claimed, 7.0]):
        assert (found.digits, found.error) == (0, None)


def test_lists_give_the_worst():
    found = compare([[1, 2], [4, 8]], np.array([[1, 2], [4 + 2**-8, 8 + 2**-8]]))
    assert (found.digits, found.error) == (3, Fraction(1, 1024))
    assert compare([1, 1], [1 + Fraction(1, 10**99), 1]).digits == 99
    assert compare([1, 1], [5, 5 + Fraction(1, 10**99)]).error > 4
    assert compare([exp(1), exp(1)], [2.7, 2.7]).digits == 2


def test_series_coefficients():
    assert compare(exp(z), [1 / math.factorial(n) for n in range(20)]).digits in (15, 16)
    assert compare(1 / (1 - z - z**2), np.array([1, 1, 2, 3, 5])).error == 0
    assert compare([1 / (1 - z), z], [[1, 1], [0, "1.01"]]).digits == 2
    assert compare(exp(z), Series([1, 1, "0.5", "0.1667"])).digits == 3
    assert compare(1 / z + 1, 2 / z + 1 + O(z**2)).digits == 0
    with pytest.raises(PrecisionError):
        compare(1 + O(z**2), [1.0, 0.0, 0.0])


@pytest.mark.parametrize(
    ("true", "claimed", "error"),
    [
        ([1, 2], [1.0], DomainError),
        (1, [1.0], DomainError),
        ([], [], DomainError),
        (1, "one", DomainError),
        (symbols("a"), 1.0, DomainError),
        (0.5, 0.5, TypeError),
        (1, None, TypeError),
        (exp(z), 1.0, TypeError),
    ],
)
def test_refusals(true, claimed, error):
    with pytest.raises(error):
        compare(true, claimed)


def test_pickle():
    found = compare(sqrt(2), 1.41)
    assert pickle.loads(pickle.dumps(found)) == found


def test_an_array_of_decimal_strings():
    assert compare(["1/2", "1/3"], np.array(["0.5", "0.3333"])).digits == 4


def test_a_sympy_float_is_compared_like_any_other():
    assert compare("1/3", sympy.Float("0.3334")).digits == 3
