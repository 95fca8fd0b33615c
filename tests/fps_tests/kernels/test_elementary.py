"""Recurrences, Newton's iteration and FLINT's functions against one another."""

import random

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from fps import LimitError, Residue, Series, cos, exp, limits, root, sqrt, symbols
from fps.kernels import elementary, newton, recurrence
from fps.kernels.block import block_of
from fps.kernels.ring import ring_of
from fps.kernels.rings.rational import RationalBlock
from tests.fps_tests.kernels.samples import units, vanishing

extremes = st.sampled_from([0, 1, -1, 255, -255, 2**64 - 1, 1 - 2**64])


integers = st.lists((extremes | st.integers()).map(mpz), min_size=1, max_size=9)


@given(vanishing, st.integers(2, 25))
def test_exp_and_sin_agree(values, length):
    block = RationalBlock(values)
    assert elementary.exp_by_recurrence(block, length) == elementary.exp(block, length)
    assert recurrence.sine_or_cosine(block, -1, length, "sin")[0] == elementary.sin(
        block, length
    ).slice(0, length)


@given(units, st.sampled_from(["1/2", "-1/2", "7/2", "-5/3", "-3", "70", "5"]), st.integers(2, 25))
def test_powers_agree(values, exponent, length):
    arguments = RationalBlock(values), mpq(exponent), length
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
        pair = recurrence.sine_or_cosine(block, sign, length, "sin", "cos")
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


@pytest.mark.parametrize("modulus", [29, 998_244_353, 2**89 - 1])
@pytest.mark.parametrize("length", [2, 3, elementary.TAYLOR_MAX_LENGTH])
@pytest.mark.parametrize("name", sorted(set(elementary.NAMES) - {"log"}))
def test_a_short_function_of_residues_is_that_of_the_integers(name, length, modulus):
    block, ring = operand(mpq(1), length), ring_of([Residue(1, modulus)])
    expected = elementary.function(name, block, length).over(ring)
    assert elementary.function(name, block.over(ring), length) == expected


@pytest.mark.parametrize("generator", [sqrt(2), symbols("t")], ids=repr)
def test_a_short_recurrence_on_huge_terms_is_refused(generator):
    huge = generator * 2**10**6
    for operation in (exp, cos, lambda f: 1 / (1 + f), Series.reversion):
        with limits(memory=2 * 10**6), pytest.raises(LimitError):
            operation(Series([0, 1, huge, 1, 1, 1, 1]))
