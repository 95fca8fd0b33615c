"""Composition with a closed form outside, or with a truncated series, to a sharp precision."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from fps.kernels import composition
from fps.kernels.block import Block
from fps.kernels.closed_forms import at_monomial
from fps.kernels.rings.rational import UNIT, RationalBlock
from fps.kernels.rings.sparse import NEAR, shifted
from fps.scalars.number import integer_power
from fps.scalars.rational import ONE
from fps.series.base import Kinds, PowerSeries
from fps.support.errors import DomainError
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.series import RationalSeries, Series

FACTORED_MIN_LENGTH = 64  # a shorter composition is done before a power of z is taken out of it


def closed_at(outer: RationalSeries, inner: PowerSeries) -> PowerSeries:
    """Return outer(inner) by Horner's rule, for an inner series of any kind."""
    top, bottom, shift = outer._numerator, outer._denominator, outer._shift
    if isinstance(inner, Kinds.closed) and inner._is_monomial() and inner._shift > 0:
        factor, stride = inner._numerator[0], inner._shift
        top = at_monomial(top, factor, stride).scale(integer_power(factor, shift))
        return outer._from_blocks(top, at_monomial(bottom, factor, stride), shift * stride, True)
    if not isinstance(inner, Kinds.closed) or (bottom is UNIT is inner._denominator and not shift):
        value = _horner(top, inner)
        value = value * inner**shift if shift else value
        value = value if bottom is UNIT else value / _horner(bottom, inner)
        return value + 0 * inner if value._rank < inner._rank else value
    # At p/q, both polynomials are made homogeneous. They stay coprime, so no gcd is needed.
    p, q = inner._parts()
    parts = [cast("RationalSeries", _horner(block, p, q)) for block in (top, bottom)]
    for base, exponent in ((p, shift), (q, len(bottom) - len(top) - shift)):
        if exponent:
            parts[exponent < 0] *= base ** abs(exponent)
    above, below = parts
    if not type(above) is Kinds.closed is type(below):  # a power that is to stay unexpanded
        return above / below
    return outer._from_blocks(above._numerator, below._numerator, above._shift - below._shift, True)


def _horner(block: Block, p: PowerSeries, q: RationalSeries | None = None) -> PowerSeries:
    """Return q^degree times the value at p/q, for a block without leading zeros."""
    closed = Kinds.closed
    q = None if q is None or q._numerator is UNIT else q
    if type(block) is RationalBlock and type(p) is closed and q is None and 0 <= p._shift <= NEAR:
        inner = p._numerator.shift(p._shift)
        if type(inner) is RationalBlock and (found := block.at(inner)) is not None:
            return closed._from_blocks(found, UNIT)
    above, weight = len(block) - 1, closed._monomial(ONE, 0)
    total: PowerSeries = closed([block[above]])
    for k, value in reversed(block.terms()[:-1]):
        if q is not None:
            weight *= q ** (above - k)
        total, above = total * p ** (above - k) + (value if q is None else weight * value), k
    return total


def compose(outer: PowerSeries, inner: PowerSeries) -> PowerSeries:
    """Return outer(inner); both are over Z/m if either is."""
    if isinstance(inner, Kinds.truncated):
        stride = inner._valuation_bound()
        is_moved = isinstance(outer, Kinds.closed) and (stride < 1 or outer._is_constant())
        if is_moved and (found := _recentred(cast("RationalSeries", outer), inner)) is not None:
            return found
    elif isinstance(inner, Kinds.closed) and isinstance(outer, Kinds.truncated):
        if not inner:
            return Kinds.truncated([outer(0)], outer.prec)
        if (stride := inner._shift) > 0 and inner._is_monomial():
            return _at_monomial(outer, inner)
    else:
        stride = inner.valuation()
    if stride < 1:
        inner.valuation()  # an unknown constant term is a matter of precision
        raise DomainError(
            f"Cannot compose a {type(outer).__name__} with {brief(inner)}, which does not "
            "vanish at 0: every coefficient would be an infinite sum."
        )
    return _substitute(outer, inner, stride)


def _recentred(outer: RationalSeries, inner: Series) -> PowerSeries | None:
    """Move the point of expansion into the closed form, where that is exact."""
    if outer._is_constant():
        return outer.truncate(max(inner.prec, 1))
    if not inner._relative_precision:
        return closed_at(outer, inner) if outer._is_polynomial() else None
    z = Kinds.closed._monomial(ONE, 1)
    if inner._valuation_bound() < 0:
        return compose(outer(1 / z), 1 / inner)
    return compose(outer(inner[0] + z), inner - inner[0])


def _at_monomial(outer: Series, inner: RationalSeries) -> Series:
    factor, stride, start = inner._numerator[0], inner._shift, outer._shift
    if start < 0:
        outer, start = outer._stripped(), outer._valuation_bound()
    block = at_monomial(outer._terms, factor, stride)
    block = (
        block.scale(integer_power(factor, start)) if start and outer._relative_precision else block
    )
    return outer._from_block(block, start * stride, outer.prec * stride)


def _substitute(outer: PowerSeries, inner: PowerSeries, stride: int) -> Series:
    """Return outer(inner), where inner starts at z^stride."""
    truncated = Kinds.truncated
    if outer._valuation_bound() < 0 and (
        isinstance(outer, truncated) or outer.truncate(0)._relative_precision
    ):
        inner.valuation()  # a negative power needs the first term
    limits = [outer.prec * stride] if isinstance(outer, truncated) else []
    if isinstance(inner, truncated):
        # The unknown tail of inner shows first through the lowest power that outer has.
        limits.append(inner.prec + _lowest_power_less_one(outer) * stride)
    prec = min(limits)
    head = outer.truncate(-(-prec // stride))
    if not head._relative_precision:
        return truncated._from_block(head._terms, prec, prec)
    # outer = z^low * rest, so inner^low is a mere factor, and leaves fewer terms to compose.
    low = head._valuation_bound()
    low = 0 if low == 1 or (low > 0 and prec < FACTORED_MIN_LENGTH) else low
    length = prec - low * stride
    if not isinstance(point := inner, truncated):
        needed = length + stride if low else prec - _lowest_power_less_one(head) * stride
        point = inner.truncate(needed)
    # Zeros may stand for the unknown tail, which cannot reach below z^prec.
    rest = shifted(head._terms, head._shift - low)
    result = truncated._from_block(
        composition.compose(rest, point._from_origin(), length), 0, length
    )
    if not low:
        return result
    return result * truncated._from_block(point._block, stride, stride + length) ** low


def _lowest_power_less_one(f: PowerSeries) -> int:
    """Return the valuation of the derivative, as it would be over the rationals."""
    if isinstance(f, Kinds.truncated):
        if (low := f._valuation_bound()) == 0 < f.prec:
            low = f._shift + f._terms.valuation(1 - f._shift, f._length)
        return low - 1
    if isinstance(f, Kinds.closed) and (f._shift or f._denominator is UNIT):
        return (f._shift or f._numerator.valuation(1)) - 1
    return (f - f[0]).valuation() - 1
