"""FLINT's blocks against the plain loops."""

import random
import threading
from operator import add, sub

import pytest
from flint import fmpq_series
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from fps import RationalSeries, Series
from fps.kernels.block import Block
from fps.kernels.rings import rational
from fps.kernels.rings.rational import RationalBlock, wrap
from fps.scalars.rational import to_polynomial
from tests.fps_tests.kernels.samples import lists, numbers, units


@given(lists, lists, st.integers(0, 12))
def test_flint_block_matches_the_plain_block(a, b, n):
    def results(kind):
        x, y = kind(a), kind(b)
        blocks = [x.times(y, n), x + y, x - y, x.derivative(), x.integral(), x.power(3, n)]
        blocks += [(x + y).shift(n - 6), (x + y).truncate(n), x.scale(mpq(2, 3))]
        if len(y):
            blocks += [*divmod(x, y), x % y]
        return [block.slice(-2, 30) for block in blocks]

    assert results(RationalBlock) == results(Block)


@given(units, units, st.integers(0, 12))
def test_small_products_match_the_plain_block(a, b, n):
    x, y = Series(a, n), Series(b, n)
    expected = Block(a).times(Block(b), n)
    for _ in range(2):  # the first product measures the factors, so the second takes the shortcut
        assert (x * y)[:] == expected.slice(0, n)
        assert (x * y * x)[:] == expected.times(Block(a)).slice(0, n)


extremes = st.sampled_from([0, 1, -1, 255, -255, 2**64 - 1, 1 - 2**64])


integers = st.lists((extremes | st.integers()).map(mpz), min_size=1, max_size=9)


@pytest.mark.parametrize("threads", [True, False])
@pytest.mark.parametrize("length", [None, 7001])
def test_long_integer_products_match_flint(length, threads, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    if not threads:
        monkeypatch.setattr(threading.Thread, "start", refuse)
    generator = random.Random(7)
    a, b = ([mpq(generator.getrandbits(900) - 2**899) for _ in range(n)] for n in (8000, 9001))
    x, y = RationalBlock(a), RationalBlock(b)
    found = x.times(y, length)
    assert found._poly is None and x._poly is None  # it stayed out of FLINT
    assert found.values == wrap(x.poly * y.poly).slice(0, length or 17_000)


@given(lists, lists, st.integers(-12, 12), st.integers(1, 14), st.booleans())
def test_flints_series_stand_in_for_its_polynomials(a, b, places, length, is_mixed):
    def held_as_series(values):
        poly = to_polynomial(values)
        return wrap(None, 200, fmpq_series(poly, prec=max(len(values), 1)))

    def results(x, y):
        blocks = [x.plus(y, places, length, sign) for sign in (add, sub)]
        blocks += [x.times(y, length), x.times(y), x.power(3, length), x.shift(places), -x]
        blocks += [x.truncate(length), x.dilate(mpq(-2, 3)), x.inflate(3)]
        return [block.slice(0, 30) for block in blocks], x.valuation(1), x[2]

    x, y = held_as_series(a), RationalBlock(b).prepared() if is_mixed else held_as_series(b)
    assert results(x, y) == results(Block(a), Block(b))


def test_a_series_of_flints_is_padded_with_zeros():
    block = wrap(None, 3, fmpq_series([1, 2, 3], prec=3))
    assert (block.series(9).prec >= 9, block.series(9).coeffs()) == (True, [1, 2, 3])


def test_values_are_packed_only_after_a_few_passes():
    values = [mpq(k % 7 - 3, k + 1) for k in range(rational.PASS_MIN_TERMS)]
    found, expected, is_packed = RationalBlock(values), Block(values), []
    for k in range(rational.MAX_PASSES + 2):
        if k % 2:
            found, expected = found - RationalBlock(values[k:]), expected - Block(values[k:])
        else:
            found, expected = found.scale(mpq(-2, 3)), expected.scale(mpq(-2, 3))
        is_packed.append(not found.has_values)
    assert found == expected
    assert is_packed == [False] * rational.MAX_PASSES + [True] * 2


@pytest.mark.parametrize("divisor", [[1, -1], [3, 0, 1], [2, 2], [1, 0, -1], [mpq(1, 2), 1]])
@pytest.mark.parametrize("factor", [[1, -1], [3, 0, 1], [1, 1], [5]])
def test_a_short_divisor_cancels_as_euclid_does(divisor, factor):
    top = Block([mpq(k % 4 + 1, 3) for k in range(14)]).times(Block([*map(mpq, factor)]))
    bottom = Block([*map(mpq, divisor)])
    p, q = RationalBlock(top.values).prepared().cancel(RationalBlock(bottom.values).prepared())
    assert len(q) == len(top.cancel(bottom)[1]) and bottom.times(p) == top.times(q)


@given(lists, lists, numbers)
def test_flint_evaluates_and_composes_as_horner_does(a, b, point):
    x, y = RationalBlock(a).prepared(), RationalBlock(b).prepared()
    assert x.evaluate(point) == Block(a).evaluate(point)
    assert x.at(y).evaluate(point) == Block(a).evaluate(Block(b).evaluate(point))
    assert RationalSeries(a)(RationalSeries(b)) == RationalSeries(x.at(y).values)
