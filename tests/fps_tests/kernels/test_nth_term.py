"""Far terms against single steps."""

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from fps import RationalSeries, sqrt
from fps.kernels import nth_term
from fps.kernels.block import Block
from fps.kernels.rings.rational import RationalBlock
from tests.fps_tests.kernels.samples import lists, naive_quotient, units

extremes = st.sampled_from([0, 1, -1, 255, -255, 2**64 - 1, 1 - 2**64])


integers = st.lists((extremes | st.integers()).map(mpz), min_size=1, max_size=9)


@given(st.lists(lists, min_size=1, max_size=3), units, st.integers(10, 150), st.integers(1, 12))
def test_jumps_agree_with_stepping(tops, bottom, start, width):
    bottom = [*bottom, mpq(3, 20)]
    expected = [naive_quotient(top, bottom, start + width)[start:] for top in tops]
    for kind, jump in (
        (Block, nth_term.slices_by_jump),
        (RationalBlock, nth_term.slices_by_integer_jump),
    ):
        assert jump([*map(kind, tops)], kind(bottom), start, start + width) == expected


@pytest.mark.parametrize("modulus", [2, 12, 101, 2**64, 2**89 - 1])
@pytest.mark.parametrize("bottom", [[1, 3], [1, 0, 6], [1, -1, -1], [1, 2, 3, 4, 6]])
def test_a_jump_of_residues_agrees_with_stepping(bottom, modulus):
    f = RationalSeries([1, 5], bottom)
    assert (f % modulus)[700:703] == (f.truncate(703) % modulus)[700:]
    assert (f % modulus)[700:730] == (f.truncate(730) % modulus)[700:]


def test_a_wide_jump_over_a_number_field_agrees_with_stepping():
    f = RationalSeries([1, sqrt(2)], [1, 0, -sqrt(2), 3])
    assert f[300:330] == f.truncate(330)[300:]


@pytest.mark.parametrize(
    "bottom", [[1, 3], [1, 0, -1], [1, -1, -1, 7], [1, 2**200, 1], [1, "1/6", 1]]
)
@pytest.mark.parametrize("n", [90, 700])
def test_single_far_terms_of_any_size_agree_with_stepping(bottom, n):
    f = RationalSeries(["1/3", 5, 0, 0, 2], bottom)
    assert f[n] == f.truncate(n + 1)[n]
