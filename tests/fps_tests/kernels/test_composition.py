"""Every way to compose and to revert, against the plain one."""

import random
from math import factorial

import pytest
from flint import fmpq_series
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from fps import I, O, Residue, exp, sqrt, symbols, z
from fps.kernels import composition, kinoshita_li
from fps.kernels.block import Block, block_of
from fps.kernels.rings.rational import RationalBlock
from tests.fps_tests.kernels.samples import lists, numbers, vanishing

extremes = st.sampled_from([0, 1, -1, 255, -255, 2**64 - 1, 1 - 2**64])


integers = st.lists((extremes | st.integers()).map(mpz), min_size=1, max_size=9)


@given(st.lists(numbers, max_size=14), vanishing, st.integers(1, 25))
def test_compositions_agree(outer, inner, length):
    plain = composition.compose_by_horner(Block(outer), Block(inner), length)
    assert composition.compose(RationalBlock(outer), RationalBlock(inner), length) == plain


@given(numbers.filter(bool), lists, st.integers(2, 14))
def test_reversions_agree(leading, rest, length):
    values = [mpq(0), leading, *rest]
    plain = composition.revert_by_lagrange(Block(values), length)
    assert composition.revert_by_flint(RationalBlock(values), length) == plain


@pytest.mark.parametrize(
    ("term", "is_short"),
    [
        (lambda n: mpq(3 * (-2) ** n, factorial(n)), True),
        (lambda n: mpq({0: 2, 1: -1, 2: 5}.get(n, 0)), True),
        (lambda n: mpq(n + 1), True),
        (lambda n: mpq(1, factorial(n)) + (n == 40), False),  # departs long after the sample
        (lambda n: mpq(1, n + 1), False),
    ],
)
def test_reversion_by_recurrences_is_used_only_where_it_holds(term, is_short):
    length = composition.LAGRANGE_MIN_LENGTH
    block = RationalBlock([mpq(0), *map(term, range(length - 1))])
    assert (composition._short_equation(block, length) is not None) == is_short
    assert composition.revert(block, length) == composition.revert_by_flint(block, length)


def operands(generator, length):
    rng = random.Random(length)
    outer, inner = (
        [rng.randint(-4, 4) + rng.randint(1, 3) * generator for _ in range(length)] for _ in "fg"
    )
    return block_of(outer), block_of([mpq(0), mpq(1), *inner[2:], 0 * generator])


@pytest.mark.parametrize("modulus", [2, 12, 998_244_353, 2**89 - 1])
@pytest.mark.parametrize("length", [2, 3, 8, 9, 31, 70])
def test_kinoshita_and_li_agree_with_horner(modulus, length):
    outer, inner = operands(Residue(7**40, modulus), length)
    expected = composition.compose_by_horner(outer, inner, length)
    assert kinoshita_li.compose(outer.ring, outer, inner, length) == expected
    assert composition.compose(outer, inner, length) == expected


def test_a_long_modular_reversion_undoes_the_series():
    length = composition.QUASI_LINEAR_MIN_LENGTH + 11
    _, block = operands(Residue(7**40, 1000), length)
    ring, inverse = block.ring, composition.revert(block, length)
    assert ring.held(ring.compose(ring.of(block), ring.of(inverse), length)).terms() == [(1, 1)]


@pytest.mark.parametrize("generator", [sqrt(2), symbols("t"), I * symbols("t")], ids=repr)
@pytest.mark.parametrize("length", [3, 4, 9, 12])
def test_the_ways_over_other_rings_agree(generator, length):
    outer, inner = operands(generator, length)
    expected = composition.compose_by_horner(outer, inner, length)
    assert composition.compose_by_table(outer, inner, length, outer.ring) == expected
    assert composition.compose_by_steps(outer, inner, length) == expected
    expected = composition.revert_by_table(inner, length, inner.ring)
    assert composition.revert_by_lagrange(inner, length) == expected
    assert composition.revert_by_newton(inner, length) == expected
    scaled = inner.scale(2 + generator)
    assert composition.revert(scaled, length) == expected.dilate(1 / (2 + generator))


@pytest.mark.parametrize("valuation", [8, 9, 70])
def test_a_trial_run_may_cut_the_inner_series_to_zero(valuation):
    inner = z**valuation + z ** (valuation + 1)
    expected = exp(inner + O(z**1000))[:]
    assert exp(z)(inner)[:1000] == expected
    assert (exp(z) + O(z**125))(inner)[:1000] == expected
    assert composition._composed(*(fmpq_series(c, prec=5) for c in ([3, 1], []))).coeffs() == [3]
