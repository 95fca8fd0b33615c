"""Exponential, sine and powers of a block. Every other function is built from them.

A short block obeys a short recurrence. For a long one, FLINT has the rationals, Newton's iteration
any other ring with fast products, and the rest goes by halves.
"""

from collections.abc import Callable
from functools import partial

from fps.kernels import flint_series
from fps.kernels.block import Block, block_of
from fps.kernels.halves import solve_by_halves
from fps.kernels.quotient import quotient
from fps.kernels.rational_block import EMPTY, UNIT, RationalBlock
from fps.kernels.recurrence import first_order_solution, forecasting, watch_growth
from fps.kernels.rings.sparse import stretched
from fps.scalars.number import Scalar, size
from fps.scalars.rational import ONE, ZERO, Rational
from fps.support.budget import reserve
from fps.support.gmp import mpq

# Each term of the operand adds a gcd to every step of the recurrence; beyond this many, or on
# fewer coefficients than MIN_LENGTH, FLINT's Newton iteration is faster.
SHORT_TERMS = 6
MIN_LENGTH = 100
WHOLE_MIN_LENGTH, WHOLE_SAMPLE = 400, 32
Kernel = Callable[[Block, int], Block]


def _is_short(block: Block, length: int) -> bool:
    if isinstance(block, RationalBlock) and length < MIN_LENGTH:
        return False
    return block.has_at_most(SHORT_TERMS)


def _by_stride(kernel: Kernel, block: Block, length: int) -> Block:
    """A function of a series in z^s is one too, and s times shorter."""
    stride = max((block := block.truncate(length)).stride(), 1)
    return stretched(kernel(block.squeeze(stride).dense(), -(-length // stride)), stride)


def _log(block: Block, length: int) -> Block:
    if isinstance(block, RationalBlock):
        return flint_series.call(lambda f: f.log(), length, block)
    return quotient(block.derivative(), block, length - 1).integral()


def exp(block: Block, length: int) -> Block:
    """Return `length` terms of exp(block), where block(0) = 0."""
    return _by_stride(_exp, block, length)


def _exp(block: Block, length: int) -> Block:
    if not len(block):
        return UNIT.truncate(length)
    if _is_short(block, length):
        return exp_by_recurrence(block, length)
    if isinstance(block, RationalBlock):
        if length >= WHOLE_MIN_LENGTH and _counts(block):
            return exp_by_halves(block_of([k * c for k, c in enumerate(block.values)]), length)
        return exp_by_flint(block, length)
    if block.is_quasi_linear:
        return forecasting(partial(exp_by_newton, block), length)
    return exp_by_halves(block.derivative().shift(1), length)


def _counts(block: RationalBlock) -> bool:
    """Guess whether the exponential has integer terms, as an infinite product mostly has.

    Newton's iteration would drag the denominators of the logarithm through every step.
    """
    head = RationalBlock(block.slice(0, WHOLE_SAMPLE))
    return bool(len(head)) and exp_by_flint(head, WHOLE_SAMPLE).poly.denom() == 1


def exp_by_recurrence(block: Block, length: int) -> Block:
    return block_of(first_order_solution(block.derivative(), UNIT, length))


def exp_by_flint(block: RationalBlock, length: int) -> RationalBlock:
    return flint_series.call(lambda f: f.exp(), length, block)


def exp_by_newton(block: Block, length: int) -> Block:
    if length <= 1:
        return UNIT.truncate(length)
    half = exp_by_newton(block, known := (length + 1) // 2)
    error = (block.truncate(length) - _log(half, length)).shift(-known)
    return half + half.times(error, length - known).shift(known)


def exp_by_halves(rates: Block, length: int) -> Block:
    """Return the h with h(0) = 1 and z h' = rates * h."""
    return solve_by_halves(rates, [UNIT], lambda n, sums: [sums[0] / (n or 1)], length)[0]


def sin(block: Block, length: int) -> Block:
    """Return `length` terms of sin(block), where block(0) = 0."""
    return _by_stride(_sin, block, length)


def _sin(block: Block, length: int) -> Block:
    if not len(block):
        return block
    if _is_short(block, length):
        return sin_by_recurrence(block, length)
    if isinstance(block, RationalBlock):
        return sin_by_flint(block, length)
    return sin_by_halves(block, length)


def sin_by_recurrence(block: Block, length: int) -> Block:
    reserve(length, 0, "This many terms of the series")
    slope, look = [(k, k * value) for k, value in block.terms()], 8
    sine: list[Scalar] = [ZERO]
    cosine: list[Scalar] = [ONE]
    for n in range(1, length):
        if n == look:
            look = watch_growth(lambda k: size(sine[k]) + size(cosine[k]), n, length)
        sine.append(sum((c * cosine[n - k] for k, c in slope if k <= n), ZERO) / n)
        cosine.append(sum((c * sine[n - k] for k, c in slope if k <= n), ZERO) / -n)
    return block_of(sine)


def sin_by_flint(block: RationalBlock, length: int) -> Block:
    return flint_series.call(lambda f: f.sin(), length, block)


def sin_by_halves(block: Block, length: int) -> Block:
    def step(n: int, sums: list[Scalar]) -> list[Scalar]:
        return [sums[1] / n, sums[0] / -n] if n else sums

    return solve_by_halves(block.derivative().shift(1), [EMPTY, UNIT], step, length)[0]


def power(block: Block, exponent: Scalar, length: int) -> Block:
    """Return `length` terms of block**exponent, where block(0) = 1."""
    if len(block := block.truncate(length)) <= 1:
        return block
    if exponent == -1:
        return quotient(UNIT, block, length)
    if isinstance(exponent, mpq) and exponent.denominator == 1 and 0 <= exponent < 64:
        return block.power(int(exponent), length)
    return _by_stride(lambda short, terms: _power(short, exponent, terms), block, length)


def _power(block: Block, exponent: Scalar, length: int) -> Block:
    if block.modulus and isinstance(exponent, mpq):  # every other way divides by the index
        return power_by_newton(block, exponent, length)
    if _is_short(block, length):
        return power_by_recurrence(block, exponent, length)
    if isinstance(exponent, mpq) and exponent.denominator <= 2 and abs(exponent.numerator) <= 64:
        if isinstance(block, RationalBlock) and exponent.denominator == 2:
            return power_by_flint(block, exponent, length)
        if block.is_quasi_linear:
            return forecasting(partial(power_by_newton, block, exponent), length)
    return exp(_log(block, length).scale(exponent), length)


def power_by_recurrence(block: Block, exponent: Scalar, length: int) -> Block:
    if isinstance(exponent, mpq) and exponent.denominator == 1 and exponent > 0:
        length = min(length, (len(block) - 1) * int(exponent) + 1)
    return block_of(first_order_solution(block.derivative().scale(exponent), block, length))


def power_by_flint(block: RationalBlock, exponent: Rational, length: int) -> Block:
    """For half an odd exponent."""
    root = flint_series.call(lambda f: f.sqrt() if exponent > 0 else f.rsqrt(), length, block)
    return root.power(abs(int(exponent.numerator)), length)


def power_by_newton(block: Block, exponent: Rational, length: int) -> Block:
    p, q = int(exponent.numerator), int(exponent.denominator)
    whole = max(-(-p // q), 0)  # block^(p/q) is block^whole times a power of block^(-1/q)
    result = block.power(whole, length)
    if rest := whole * q - p:
        root = quotient(UNIT, block, length) if q == 1 else _inverse_root(block, q, length)
        result = result.times(root.power(rest, length), length)
    return result


def _inverse_root(block: Block, order: int, length: int) -> Block:
    if length <= 1:
        return UNIT
    half = _inverse_root(block, order, known := (length + 1) // 2)
    error = block.truncate(length).times(half.power(order, length), length).shift(-known)
    return half + half.times(error, length - known).scale(mpq(-1, order)).shift(known)
