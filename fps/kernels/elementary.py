"""Exponential, sine and rational powers of a block. Every other function is built from them."""

from fps.kernels import flint_series
from fps.kernels.block import Block
from fps.kernels.quotient import quotient
from fps.kernels.rational_block import UNIT, RationalBlock, block_of
from fps.kernels.recurrence import first_order_solution, watch_growth
from fps.scalars.number import size
from fps.scalars.rational import ONE, ZERO, Rational
from fps.support.budget import reserve
from fps.support.gmp import mpq

# Each term of the operand adds a gcd to every step of the recurrence; beyond this many, or on
# fewer coefficients than MIN_LENGTH, FLINT's Newton iteration is faster.
SHORT_TERMS = 6
MIN_LENGTH = 100


def _wants_recurrence(block: Block, length: int) -> bool:
    if not isinstance(block, RationalBlock):
        return True
    return length >= MIN_LENGTH and block.has_at_most(SHORT_TERMS)


def exp(block: Block, length: int) -> Block:
    """Return `length` terms of exp(block), where block(0) = 0."""
    block = block.truncate(length)
    if not len(block):
        return UNIT.truncate(length)
    return (exp_by_recurrence if _wants_recurrence(block, length) else exp_by_newton)(block, length)


def exp_by_recurrence(block: Block, length: int) -> Block:
    return block_of(first_order_solution(block.derivative(), UNIT, length))


def exp_by_newton(block: Block, length: int) -> Block:
    assert isinstance(block, RationalBlock)
    return flint_series.call(lambda f: f.exp(), length, block)


def sin(block: Block, length: int) -> Block:
    """Return `length` terms of sin(block), where block(0) = 0."""
    block = block.truncate(length)
    if not len(block):
        return block
    return (sin_by_recurrence if _wants_recurrence(block, length) else sin_by_newton)(block, length)


def sin_by_recurrence(block: Block, length: int) -> Block:
    reserve(length, 0, "This many terms of the series")
    slope = [(k, k * value) for k, value in block.terms()]
    sine, cosine, look = [ZERO], [ONE], 8
    for n in range(1, length):
        if n == look:
            look = watch_growth(lambda k: size(sine[k]) + size(cosine[k]), n, length)
        sine.append(sum((c * cosine[n - k] for k, c in slope if k <= n), ZERO) / n)
        cosine.append(sum((c * sine[n - k] for k, c in slope if k <= n), ZERO) / -n)
    return block_of(sine)


def sin_by_newton(block: Block, length: int) -> Block:
    assert isinstance(block, RationalBlock)
    return flint_series.call(lambda f: f.sin(), length, block)


def power(block: Block, exponent: Rational, length: int) -> Block:
    """Return `length` terms of block**exponent, where block(0) = 1."""
    block = block.truncate(length)
    if len(block) <= 1:
        return block
    if exponent == -1:
        return quotient(UNIT, block, length)
    if exponent.denominator == 1 and 0 <= exponent < 64:
        return block.power(int(exponent), length)
    if _wants_recurrence(block, length):
        return power_by_recurrence(block, exponent, length)
    return power_by_newton(block, exponent, length)


def power_by_recurrence(block: Block, exponent: Rational, length: int) -> Block:
    if exponent.denominator == 1 and exponent > 0:
        length = min(length, (len(block) - 1) * int(exponent) + 1)
    return block_of(first_order_solution(block.derivative().scale(exponent), block, length))


def power_by_newton(block: Block, exponent: Rational, length: int) -> Block:
    assert isinstance(block, RationalBlock)
    if exponent.denominator > 2 or abs(exponent.numerator) > 64:
        logarithm = flint_series.call(lambda f: f.log(), length, block)
        return exp(logarithm.scale(exponent), length)
    if exponent.denominator == 2:
        base: Block = flint_series.call(
            lambda f: f.sqrt() if exponent > 0 else f.rsqrt(), length, block
        )
    else:
        base = block if exponent > 0 else power(block, mpq(-1), length)
    return base.power(abs(int(exponent.numerator)), length)
