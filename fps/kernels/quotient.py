"""The leading terms of a quotient of two blocks."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate
from math import prod
from operator import truediv

from flint import fmpq_poly, fmpq_series, fmpz, fmpz_poly

from fps.kernels import flint_series
from fps.kernels.approximants import simplest_fit
from fps.kernels.block import SMALL, Block
from fps.kernels.recurrence import (
    forecasting,
    quotient_by_integer_recurrence,
    quotient_by_recurrence,
)
from fps.kernels.ring import Elements, common_ring
from fps.kernels.rings.rational import (
    RATIONALS,
    STRIDE_MIN_TERMS,
    UNIT,
    RationalBlock,
    by_series,
    common_stride,
    wrap,
)
from fps.kernels.rings.sparse import GAP, inflated, shifted, sparse_block, sparse_quotient
from fps.scalars.number import Scalar
from fps.scalars.rational import Rational, bit_size
from fps.scalars.rational.denominators import reduced, slopes, steady_scale
from fps.support.budget import fits, reserve
from fps.support.gmp import mpq, mpz

# The recurrence is linear in the divisor's terms; Newton overtakes it near this many.
RECURRENCE_MAX_TERMS = 64
# Below both, in terms and in the bits of the last, a step in Python costs more than FLINT's term.
RECURRENCE_MIN_LENGTH, RECURRENCE_MIN_BITS = 400, 8000
# A step costs as much as this many bits of FLINT's term, for each term of the divisor.
BITS_PER_LAG, TRIAL_LENGTH, TRIAL_MAX_BITS = 160, 64, 16
# Up to this length FLINT is done before the scaling has been worked out.
FLINT_MAX_LENGTH = 64
WHOLE_MAX_LENGTH = 600  # and up to this one, where a divisor of integers needs no scaling
LAST_STEP_MIN_LENGTH = 200  # from here on, a last step of our own beats FLINT's division
MODULAR_MIN_LENGTH = 1000  # below this, FLINT divides residues before a search would end
SUMS_MIN_LAPS = 16  # from this many periods on, one loop in Python beats the doublings in FLINT
SCALE_SAMPLE = 48
SCALE_MIN_BITS = 100_000  # FLINT divides by a smaller block before its scale is found
SHORT_NUMERATOR = 8
# A recurrence on so few terms is done before any structure is found.
PLAIN_MAX_LENGTH = 8
# Between these, integers make up for their conversion, and their digits stay narrow.
DIGITS_MIN_TERMS, DIGITS_MAX_LENGTH = 18, 200
# Within these bounds, looking for a closed form costs little beside the division.
FIT_MIN_LENGTH, FIT_SAMPLE, FIT_MAX_BITS = 500, 24, 1000


def quotient(top: Block, bottom: Block, length: int) -> Block:
    """Return `length` terms of top/bottom, where bottom(0) has an inverse."""
    if type(bottom) is RationalBlock and type(top) is RationalBlock:
        bits = top.bits + length * (bottom.bits + 1)
        if length > 0 and bits * length < SMALL:
            if top is UNIT:
                return by_series(fmpq_series.inv, length, bits, bottom)
            return by_series(truediv, length, bits, top, bottom)
    ring = bottom.ring if top.ring is bottom.ring else common_ring(top.ring, bottom.ring)
    if ring.modulus:
        if 0 < length < MODULAR_MIN_LENGTH and bottom.ring is ring:
            inverse = bottom.inverse(length)
            return inverse if top is UNIT else inverse.times(top, length)
        top, bottom = top.over(ring), bottom.over(ring)
        1 / bottom[0]  # it needs an inverse even where the quotient is zero
    top, bottom = top.truncate(length), bottom.truncate(length)
    if length <= 0 or not len(top):
        return top
    if len(bottom) == 1:
        return top if bottom is UNIT else top.scale(1 / bottom[0])
    if length <= FLINT_MAX_LENGTH and (pair := _rational(top, bottom)):
        return quotient_by_flint(*pair, length)
    if (leading := bottom[0]) != 1:
        if not ring.is_quasi_linear and type(leading) is not mpq and not bottom.is_sparse:
            # With z -> cz, the terms stay polynomials in the symbols until the end.
            unit, back = bottom.dilate(leading).scale(1 / leading), 1 / leading
            return quotient(top.dilate(leading), unit, length).dilate(back).scale(back)
        top, bottom = top.scale(1 / leading), bottom.scale(1 / leading)
    if length > PLAIN_MAX_LENGTH and (found := _by_structure(top, bottom, length)) is not None:
        return found
    if pair := _rational(top, bottom):
        return _rational_quotient(*pair, length)
    if digits := digits_for_division(lambda a, b: quotient(a, b, length), length, top, bottom):
        return ring.block(quotient_by_recurrence(top, bottom, 0, length, digits))
    # A long rational divisor is best inverted as it is, whatever the ring of the dividend.
    is_short = not ring.is_quasi_linear and bottom.has_at_most(PLAIN_MAX_LENGTH)
    if not is_short and is_inverted_by_newton(bottom, length):
        return quotient_by_newton(top.dense(), bottom.dense(), length)
    return ring.block(quotient_by_recurrence(top, bottom, 0, length))


def is_inverted_by_newton(block: Block, length: int) -> bool:
    ring = block.ring
    is_direct = ring.has_direct_inverse and (length > PLAIN_MAX_LENGTH or ring is RATIONALS)
    return is_direct or not ring.prefers_recurrence(block, length)


def digits_for_division(
    operation: Callable[..., Block], length: int, *blocks: Block
) -> Elements | None:
    """Return integers for a recurrence that divides by the last block, where those pay."""
    bottom = blocks[-1]
    if (
        not DIGITS_MIN_TERMS < length <= DIGITS_MAX_LENGTH
        or bottom.ring.is_quasi_linear
        or bottom.has_at_most(DIGITS_MIN_TERMS)
    ):
        return None
    return common_ring(blocks[0].ring, bottom.ring).digits(
        lambda *norms: operation(*norms[:-1], UNIT + UNIT - norms[-1]), length, *blocks
    )


def _by_structure(top: Block, bottom: Block, length: int) -> Block | None:
    """Divide by a sparse block, one in a power of z, or a binomial; `bottom` starts with 1."""
    if _has_few_terms(top, bottom, length):
        terms = sparse_quotient(top.terms(), bottom.terms()[1:], length)
        return sparse_block(dict(terms), common_ring(top.ring, bottom.ring))
    if length >= STRIDE_MIN_TERMS and (zeros := top.valuation()):  # an odd top hides its stride
        return shifted(quotient(top.shift(-zeros), bottom, length - zeros), zeros)
    if (stride := common_stride(bottom, top)) > 1:
        short = quotient(top.deflate(stride), bottom.deflate(stride), -(-length // stride))
        return inflated(short, stride)
    lag = len(bottom) - 1
    is_binomial = bottom.valuation(1) == lag and len(top) > SHORT_NUMERATOR
    if is_binomial and (bottom.ring.modulus or bottom[lag] in (1, -1)):  # its powers stay small
        top = top.dense()
        if isinstance(top, RationalBlock) and bottom[lag] == -1 and length > SUMS_MIN_LAPS * lag:
            return quotient_by_running_sums(top, lag, length)
        return quotient_by_doubling(top, bottom, length)
    if bottom.stride() > 1 and not bottom.has_at_most(RECURRENCE_MAX_TERMS):
        return top.times(quotient(UNIT, bottom, length), length)
    return None


def _has_few_terms(top: Block, bottom: Block, length: int) -> bool:
    """Say whether sums of the divisor's exponents leave most places of the quotient empty."""
    if not bottom.is_sparse or not (top.is_sparse or len(top) <= GAP):
        return False
    sums = prod(length // k + 1 for k, _ in bottom.terms()[1:])
    return GAP * len(top.terms()) * sums <= length


def _rational(top: Block, bottom: Block) -> tuple[RationalBlock, RationalBlock] | None:
    a, b = top.dense(), bottom.dense()
    return (a, b) if isinstance(a, RationalBlock) and isinstance(b, RationalBlock) else None


def _rational_quotient(top: RationalBlock, bottom: RationalBlock, length: int) -> Block:
    is_whole = length <= WHOLE_MAX_LENGTH and bottom.poly.denom() == 1
    if is_whole and (len(bottom) > PLAIN_MAX_LENGTH or bottom.height() < 64):
        return quotient_by_flint(top, bottom, length)
    if _is_short(top, bottom, length):
        return RationalBlock(quotient_by_integer_recurrence(top, bottom, 0, length))
    if (form := _closed_form(bottom, length)) is not None:
        return quotient(top.times(form[1], length), form[0], length)
    if length * bottom.height() > SCALE_MIN_BITS and (scale := _telling_scale(bottom)) > 1:
        return RationalBlock(quotient_by_scaled_newton(top, bottom, scale, length))
    return quotient_by_flint(top, bottom, length)


def quotient_terms(top: Block, bottom: Block, start: int, stop: int) -> list[Scalar]:
    """Return terms start <= n < stop of top/bottom, where bottom starts with 1."""
    top, bottom = top.truncate(stop), bottom.truncate(stop)
    if stop > FLINT_MAX_LENGTH and not (top.is_sparse or bottom.is_sparse):
        pair = _rational(top, bottom)
        if pair and _is_short(*pair, stop):
            return quotient_by_integer_recurrence(*pair, start, stop)  # reduces only these
    return quotient(top, bottom, stop).slice(start, stop)


def _is_short(top: Block, bottom: RationalBlock, length: int) -> bool:
    """Say whether a recurrence in Python beats FLINT's division."""
    rate = bottom.truncate(PLAIN_MAX_LENGTH).height()
    if length < RECURRENCE_MIN_LENGTH and length * rate < RECURRENCE_MIN_BITS:
        return False
    # A long numerator would have to be reduced term by term first.
    if not (bottom.has_at_most(RECURRENCE_MAX_TERMS) and top.has_at_most(1000)):
        return False
    if bottom.height() > TRIAL_MAX_BITS:
        return True
    # Counts of partitions and the like grow so slowly that FLINT stays ahead.
    trial = flint_series.call(fmpq_series.inv, 2 * TRIAL_LENGTH, bottom).prepared()
    growth = trial.height() - trial.truncate(TRIAL_LENGTH).height()
    return top.height() + growth * length // TRIAL_LENGTH > BITS_PER_LAG * len(bottom.terms())


def quotient_by_running_sums(top: RationalBlock, lag: int, length: int) -> Block:
    """Divide by 1 - z^lag."""
    if not fits(length, top.bound(length), 3):
        reserve(length, top.height(), "This many terms of the series", 3)
    terms = top.poly.numer().coeffs()
    terms += [fmpz(0)] * (length - len(terms))
    for start in range(min(lag, length - lag)):
        terms[start::lag] = accumulate(terms[start::lag])
    return wrap(fmpq_poly(fmpz_poly(terms), top.poly.denom()), top.bits + length.bit_length())


def quotient_by_doubling(top: Block, bottom: Block, length: int) -> Block:
    """1/(1 - x) = (1 + x)(1 + x^2)(1 + x^4)..., and each factor is a shift and a sum."""
    reserve(length, top.height(), "This many terms of the series")
    lag, factor = len(bottom) - 1, -bottom[len(bottom) - 1]
    while lag < length:
        top = top.plus(top.truncate(length - lag).scale(factor), lag, length)
        lag, factor = 2 * lag, factor * factor
    return top


def quotient_by_newton(top: Block, bottom: Block, length: int) -> Block:
    if isinstance(bottom, RationalBlock):  # the inverse is cheaper over the smaller ring
        return top.times(quotient(UNIT, bottom, length), length)
    return forecasting(partial(_from_inverse, top, bottom, bottom.inverse), length, bottom.ring)


def _from_inverse(top: Block, bottom: Block, invert: Callable[[int], Block], length: int) -> Block:
    """The last step makes the quotient in place of the inverse (Karp and Markstein)."""
    if length < LAST_STEP_MIN_LENGTH or len(top) <= SHORT_NUMERATOR:
        return invert(length) if top is UNIT else invert(length).times(top, length)
    inverse = invert(known := (length + 1) // 2)
    half = top.truncate(known).times(inverse, known)
    rest = top.truncate(length).shift(-known) - bottom.times(half, length).shift(-known)
    return half.plus(inverse.times(rest, length - known), known)


def _closed_form(block: Block, length: int) -> tuple[Block, Block] | None:
    """Return short p and q if `length` terms of a long block are those of p/q."""
    if len(block) < FIT_MIN_LENGTH or (head := block.truncate(FIT_SAMPLE)).height() > FIT_MAX_BITS:
        return None
    fit = simplest_fit(head, FIT_SAMPLE)
    if fit is None or len(fit[1]) == 1 or block.times(fit[1], length) != fit[0]:
        return None
    return fit


def _telling_scale(bottom: RationalBlock) -> Rational:
    """Return the D of z -> Dz that the first terms suggest, if the last term bears it out."""
    scale = mpq(steady_scale(slopes([bottom[k] for k in range(SCALE_SAMPLE)])))
    degree = len(bottom) - 1
    last = bottom[degree].denominator
    if scale > 1 and bit_size(scale) * degree < 3 * last.bit_length():
        left = (scale**degree / last).denominator
        if 4 * left.bit_length() < last.bit_length():
            return scale
    return mpq(1)


def quotient_by_flint(top: RationalBlock, bottom: RationalBlock, length: int) -> RationalBlock:
    if length < LAST_STEP_MIN_LENGTH:
        return flint_series.call(truediv, length, top, bottom)
    found = _from_inverse(
        top, bottom, lambda n: flint_series.call(fmpq_series.inv, n, bottom), length
    )
    assert isinstance(found, RationalBlock)
    return found


def quotient_by_scaled_newton(
    top: Block, bottom: Block, scale: Rational, length: int
) -> list[Rational]:
    """Divide after z -> scale*z, which leaves small denominators and cheap reductions."""
    top, bottom = (RationalBlock(block.dilated(scale)) for block in (top, bottom))
    scaled = quotient_by_flint(top, bottom, length).poly
    below, values = mpz(int(scaled.denom())), []
    support = below * scale.numerator
    for above in scaled.numer().coeffs():
        values.append(reduced(mpz(int(above)), below, support))
        below *= scale.numerator
    return values
