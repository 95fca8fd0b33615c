"""Recurrences, Newton's iteration and FLINT's functions against one another."""

import random

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from fps import Residue, root, sqrt
from fps.kernels import elementary, newton, recurrence
from fps.kernels.block import block_of
from fps.kernels.ring import ring_of
from fps.kernels.rings.rational import RationalBlock, of_values
from tests.fps_tests.kernels.samples import units, vanishing

extremes = st.sampled_from([0, 1, -1, 255, -255, 2**64 - 1, 1 - 2**64])


integers = st.lists((extremes | st.integers()).map(mpz), min_size=1, max_size=9)


@given(vanishing, st.integers(2, 25))
def test_exp_and_sin_agree(values, length):
    block = of_values(values)
    assert elementary.exp_by_recurrence(block, length) == elementary.exp(block, length)
    assert recurrence.sine_and_cosine(block, -1, length)[0] == elementary.sin(block, length).slice(
        0, length
    )


@given(units, st.sampled_from(["1/2", "-1/2", "7/2", "-5/3", "-3", "70", "5"]), st.integers(2, 25))
def test_powers_agree(values, exponent, length):
    arguments = of_values(values), mpq(exponent), length
    assert elementary.power_by_recurrence(*arguments) == elementary.power(*arguments)


def operand(generator, length):
    """Return a dense block without a constant term, over the ring of the generator."""
    rng = random.Random(length)
    terms = [rng.randint(-4, 4) + rng.randint(1, 3) * generator for _ in range(length - 1)]
    return ring_of([generator]).block([0 * generator, *terms])


@pytest.mark.parametrize("generator", [sqrt(2), root(3, 3), Residue(5, 1009)], ids=repr)
@pytest.mark.parametrize("length", [1, 2, 3, 4, 7, 16, 21])
def test_newton_agrees_with_the_recurrences(generator, length):
    block = operand(generator, length)
    assert elementary.by_newton(newton.exp, block, length) == elementary.exp_by_recurrence(
        block, length
    )
    for sign in (1, -1):
        pair = recurrence.sine_and_cosine(block, sign, length)
        for kind, expected in zip(("sin", "cos"), pair, strict=True):
            found = elementary.trigonometric_by_newton(kind, sign, block, length)
            assert found.slice(0, length) == expected
    for exponent in map(mpq, ("1/2", "-1/2", "7/3", "-4")):
        arguments = block + block_of([mpq(1)]), exponent, length
        expected = elementary.power_by_recurrence(*arguments)
        assert elementary.power_by_newton(*arguments) == elementary.power(*arguments) == expected


@pytest.mark.parametrize("exponent", [63, 64, 300, -64])
def test_a_high_whole_power_agrees_with_the_recurrence(exponent):
    block = operand(mpq(1), 120) + block_of([mpq(1)])
    expected = elementary.power_by_recurrence(block, mpq(exponent), 120)
    assert elementary.whole_power(block, exponent, 120) == expected
