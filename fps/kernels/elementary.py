"""Elementary functions and powers of a block.

FLINT has them over the rationals. A block with few terms obeys a short recurrence, as does any over
symbols. The rest is Newton's iteration.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from math import isqrt
from operator import add, sub
from typing import cast

from flint import fmpq_series, nmod_poly

from fps.kernels import flint_series, newton
from fps.kernels.block import Block, block_of
from fps.kernels.quotient import digits_for_division, is_inverted_by_newton, quotient
from fps.kernels.recurrence import (
    first_order_solution,
    forecasting,
    later_terms,
    log_by_recurrence,
    sine_or_cosine,
)
from fps.kernels.ring import Elements, common_ring, ring_of
from fps.kernels.rings.modular import Residues
from fps.kernels.rings.packed import PackedBlock, PackedRing
from fps.kernels.rings.rational import POWERS, RATIONALS, UNIT, RationalBlock, SeriesOperation
from fps.kernels.rings.sparse import inflated
from fps.scalars.number import Scalar, integer_power
from fps.scalars.rational import Rational, bit_size, to_flint
from fps.scalars.residue import reduced
from fps.support.gmp import mpq

MIN_LENGTH = 100  # on fewer terms, FLINT beats even a short recurrence
# More lags of fractions lose to FLINT at any length, but from here on it needs more memory.
FRACTIONS_MIN_LENGTH = 1000
LOG_MIN_LENGTH = 450  # from here on, our own quotient beats FLINT's logarithm
FROBENIUS_MAX_BITS = 600  # of all the residues, up to which a high power beats Newton's root
TAYLOR_MAX_LENGTH = 24  # up to here, one composition of residues beats Newton's steps
STRIDE_MIN_LENGTH = 24  # fewer terms are done before a stride has been found
# Below these, squaring beats the logarithm and the exponential, over any ring and over Q.
SQUARED_MAX_EXPONENT, RATIONAL_MAX_EXPONENT = 64, 400
BASECASE_MAX_LENGTH = 45  # FLINT's exponential of more terms is slow over large denominators

Kernel = Callable[[Block, int], Block]
Iteration = Callable[[PackedRing[object], object, int], object]

NAMES = "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "atan", "asinh", "atanh"
IN_FLINT: dict[str, SeriesOperation] = {name: getattr(fmpq_series, name) for name in NAMES}


def function(name: str, block: Block, length: int) -> Block | None:
    """Return `length` terms of a function, or `None` if its formula over these is as quick.

    The block starts with 1 for the logarithm, and otherwise with 0. Over Z/m, every positive number
    below `length` has an inverse.
    """
    if length < MIN_LENGTH and type(block) is RationalBlock:
        is_risky = length > BASECASE_MAX_LENGTH and name == "exp"
        if is_risky and (safe := _past_basecase(block, length)) > length:
            return flint_series.call(IN_FLINT[name], safe, block).truncate(length)
        return flint_series.call(IN_FLINT[name], length, block)
    ring = block.ring
    if 1 < length <= TAYLOR_MAX_LENGTH and isinstance(ring, Residues) and name != "log":
        poly = ring.compose(_taylor_series(name, ring, length), ring.of(block), length)
        return ring.held(poly, length, ring.bits)
    return _by_stride(KERNELS[name], block, length) if name in KERNELS else None


def _past_basecase(block: RationalBlock, length: int) -> int:
    """Return the terms to ask FLINT's exponential for: on fewer, it powers a large denominator."""
    bits = block.series(length).denom().bit_length()
    return 12 + 1000 // isqrt(bits) if bits > 160 else length


@lru_cache(maxsize=256)
def _taylor_series(name: str, ring: Residues, length: int) -> nmod_poly:
    return ring.of(flint_series.call(IN_FLINT[name], length, POWERS[1]).over(ring))


def exp(block: Block, length: int) -> Block:
    """Return `length` terms of exp(block), where block(0) = 0."""
    return cast("Block", function("exp", block, length))


def sin(block: Block, length: int) -> Block:
    """Return `length` terms of sin(block), where block(0) = 0."""
    return cast("Block", function("sin", block, length))


def _by_stride(kernel: Kernel, block: Block, length: int) -> Block:
    """A function of a series in z^s is one too, and s times shorter."""
    block = block.truncate(length)
    if length < STRIDE_MIN_LENGTH or (stride := block.stride()) == 1:
        return kernel(block, length) if length > 0 else block
    if not stride:
        return kernel(block, 1)
    return inflated(kernel(block.deflate(stride), -(-length // stride)), stride)


def _obeys_recurrence(block: Block, length: int) -> bool:
    ring = block.ring
    is_apart = not (ring is RATIONALS or ring.modulus)  # then packing may fail
    return ring.prefers_recurrence(block, length) or (is_apart and not is_packed(block))


def _has_short_rate(block: Block, length: int, lags: int) -> bool:
    """Say whether an exponential or a sine goes by its recurrence, which over Q bears `lags`."""
    if block.ring is RATIONALS and length < FRACTIONS_MIN_LENGTH and not block.has_at_most(lags):
        return False
    return _obeys_recurrence(block, length)


def is_packed(block: Block) -> bool:
    """Say whether FLINT can hold a block over a ring of fast products, as Newton's way needs."""
    dense = block.dense()
    return (
        dense.ring.is_quasi_linear and isinstance(dense, PackedBlock) and dense.packed is not None
    )


def by_newton(iteration: Iteration, block: Block, length: int) -> Block:
    ring = cast("PackedRing[object]", block.ring)
    f = ring.of(block)
    if length <= MIN_LENGTH:
        return ring.held(iteration(ring, f, length), length)

    def run(terms: int) -> Block:
        return ring.held(ring.threaded(f, terms, partial(iteration, ring, f, terms)), terms)

    return forecasting(run, length, ring)


def _exp(block: Block, length: int) -> Block:
    if _has_short_rate(block, length, 2):
        return exp_by_recurrence(block, length)
    if isinstance(block := block.dense(), RationalBlock):
        return flint_series.call(IN_FLINT["exp"], length, block)
    return by_newton(newton.exp, block, length)


def exp_by_recurrence(block: Block, length: int) -> Block:
    ring, lags, terms = later_terms(block, length)
    rates = [c * k if k > 1 else c for k, c in zip(lags, terms, strict=True)]
    return block.ring.block(first_order_solution(ring, lags, rates, (), length))


def _log(block: Block, length: int) -> Block:
    ring = block.ring
    if (
        length < LOG_MIN_LENGTH
        and type(block) is RationalBlock
        and not _obeys_recurrence(block, length)
    ):
        return flint_series.call(IN_FLINT["log"], length, block)
    digits = digits_for_division(lambda f: -quotient(f.derivative(), f, length), length, block)
    if digits or (length <= MIN_LENGTH and not is_inverted_by_newton(block, length)):
        return ring.block(log_by_recurrence(block, length, digits))
    return quotient(block.derivative(), block, length - 1).integral()


def _trigonometric(name: str, block: Block, length: int) -> Block:
    kind, sign = name[:3], 1 if name.endswith("h") else -1
    # A tangent takes a second recurrence, for its quotient.
    if _has_short_rate(block, 2 * length if kind == "tan" else length, 1):
        kinds = ("sin", "cos") if kind == "tan" else (kind,)
        found, *below = map(block.ring.block, sine_or_cosine(block, sign, length, *kinds))
        return quotient(found, below[0], length) if below else found
    if isinstance(block := block.dense(), RationalBlock):
        return flint_series.call(IN_FLINT[name], length, block)
    return trigonometric_by_newton(kind, sign, block, length)


def trigonometric_by_newton(kind: str, sign: int, block: Block, length: int) -> Block:
    """Sine and cosine are quotients in the tangent of half the angle."""
    tan, one = partial(newton.tan, sign=sign), cast("Block", block.ring.constants[1])
    if kind == "tan" or (kind == "sin" and length <= 3):
        return by_newton(tan, block, length)
    if length <= 2:
        return one
    t = by_newton(tan, block.scale(mpq(1, 2)), length)
    below = one.plus(t.times(t, length), 0, None, sub if sign > 0 else add)
    half = quotient(t if kind == "sin" else UNIT, below, length)
    return half + half if kind == "sin" else half + half - one


KERNELS: dict[str, Kernel] = {
    "exp": _exp,
    "log": _log,
    **{n: partial(_trigonometric, n) for n in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
}


def whole_power(block: Block, exponent: int, length: int) -> Block:
    """Return `length` terms of a whole power; block(0) is not 0, and is a unit if that divides."""
    ring, size = block.ring, abs(exponent)
    if ring.modulus or size < SQUARED_MAX_EXPONENT:
        if exponent >= 0:
            return block.power(exponent, length)
        if not ring.is_quasi_linear and block[0] == 1:
            majorant = partial(whole_power, exponent=exponent, length=length)
            if digits := digits_for_division(majorant, length, block):
                return power_by_recurrence(block, mpq(exponent), length, digits)
        is_dense = length < MIN_LENGTH or not block.has_at_most(ring.most_lags)
        if size == 1 or ring.modulus or (is_dense and is_inverted_by_newton(block, 2 * length)):
            return quotient(UNIT, block.power(size, length), length)
    is_low = type(block) is RationalBlock and 0 < exponent < max(RATIONAL_MAX_EXPONENT, 2 * length)
    if is_low and (length < MIN_LENGTH or not _obeys_recurrence(block, length)):
        return block.power(exponent, length)
    leading = block[0]
    if leading == 1:
        return power(block, mpq(exponent), length)
    factor = integer_power(leading, exponent)  # refuses an oversized one first
    return power(block.scale(1 / leading), mpq(exponent), length).scale(factor)


def power(block: Block, exponent: Scalar, length: int) -> Block:
    """Return `length` terms of block**exponent, where block(0) = 1."""
    if isinstance(exponent, mpq):
        if exponent.denominator == 1 and -1 <= exponent < SQUARED_MAX_EXPONENT:
            return whole_power(block, int(exponent), length)
        is_short = length <= BASECASE_MAX_LENGTH or (
            length < MIN_LENGTH and exponent.denominator == 2
        )
        if is_short and type(block) is RationalBlock:
            growth = bit_size(exponent)
            return flint_series.call(_power_in_flint(exponent), length, block, None, 1, growth)
        ring, order = block.ring, int(exponent.denominator)
        if ring.modulus and length > 1:
            reduced(1 / mpq(order), ring.modulus)  # without that, later terms would decide this one
        if isinstance(ring, Residues) and ring.has_units(max(length, order + 1)):
            # Below z^p, the p-th power is 1, so the exponent counts modulo p.
            whole = int(exponent.numerator) * pow(order, -1, ring.modulus) % ring.modulus
            if length * whole.bit_length() <= FROBENIUS_MAX_BITS:
                return block.power(whole, length)
    return _by_stride(lambda short, terms: _power(short, exponent, terms), block, length)


@lru_cache(maxsize=64)
def _power_in_flint(exponent: Rational) -> SeriesOperation:
    if exponent.denominator != 2 or abs(top := int(exponent.numerator)) > SQUARED_MAX_EXPONENT:
        factor = to_flint(exponent)
        return lambda f: (f.log() * factor).exp()
    if top == 1:
        return fmpq_series.sqrt
    return lambda f: (f.sqrt() if top > 0 else f.rsqrt()) ** abs(top)


def _power(block: Block, exponent: Scalar, length: int) -> Block:
    if _obeys_recurrence(block, length):
        return power_by_recurrence(block, exponent, length)
    block = block.dense()
    if isinstance(exponent, mpq):
        if block.ring.modulus:  # every other way divides by the index
            return power_by_newton(block, exponent, length) if len(block) > 1 else block
        if exponent.denominator <= 2 and abs(exponent.numerator) <= SQUARED_MAX_EXPONENT:
            if not isinstance(block, RationalBlock):
                return power_by_newton(block, exponent, length)
            return flint_series.call(_power_in_flint(exponent), length, block)
    return exp(_log(block, length).scale(exponent), length)


def power_by_recurrence(
    block: Block, exponent: Scalar, length: int, ring: Elements | None = None
) -> Block:
    """J. C. P. Miller's recurrence."""
    if isinstance(exponent, mpq) and exponent.denominator == 1 and exponent > 0:
        length = min(length, (len(block) - 1) * int(exponent) + 1)
    if type(exponent) is not mpq:
        ring = common_ring(block.ring, ring_of([exponent]))
    ring, lags, (*terms, factor) = later_terms(block, length, ring, exponent)
    rates = [ring.dot([c], [factor]) * k for k, c in zip(lags, terms, strict=True)]
    values = first_order_solution(ring, lags, rates, terms, length)
    return block.ring.block(values) if isinstance(exponent, mpq) else block_of(values)


def power_by_newton(block: Block, exponent: Rational, length: int) -> Block:
    return by_newton(lambda ring, f, terms: newton.power(ring, f, exponent, terms), block, length)
