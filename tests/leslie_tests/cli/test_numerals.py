from decimal import Context, Decimal

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from fps import UndecidedError, exp, log, sqrt
from leslie.cli.numerals import fixed, readable


@given(st.integers(1, 10**6), st.integers(1, 10**6), st.integers(14, 500))
def test_a_tiny_value_keeps_three_correct_digits(top, bottom, shift):
    expected = Context(prec=3).divide(top, bottom * 10**shift)
    assert Decimal(readable(mpq(top, bottom * 10**shift), 6)) == expected


def test_zero_is_told_from_tiny():
    assert readable(mpq(0), 6) == "0"
    assert readable(-sqrt(2) / 10**30, 6) == "-1.41e-30"
    assert fixed(mpq(-1, 10**30), 6) == "0.000000"


def test_an_enclosure_on_a_tie_takes_one_more_place():
    tie = exp(log(mpq(23, 20)) / 2) ** 2
    assert fixed(tie, 1) == "1.15"


def test_an_enclosure_that_cannot_be_bounded_gives_no_digit():
    with pytest.raises(UndecidedError):
        fixed(1 / (exp(1) - exp(mpq(1, 2)) ** 2), 3)
