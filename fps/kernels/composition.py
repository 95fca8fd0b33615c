"""Composition and reversion of blocks."""

from collections.abc import Sequence
from functools import partial
from math import isqrt
from operator import getitem
from typing import cast

from flint import fmpq_series

from fps.kernels import elementary, flint_series, kinoshita_li, newton
from fps.kernels.approximants import simplest_fit
from fps.kernels.block import Block, block_of
from fps.kernels.closed_forms import at_monomial
from fps.kernels.quotient import quotient
from fps.kernels.recurrence import as_elements, first_order_solution, forecasting, power_table
from fps.kernels.ring import Elements, common_ring
from fps.kernels.rings.modular import Residues
from fps.kernels.rings.packed import PackedRing
from fps.kernels.rings.rational import POWERS, UNIT, RationalBlock
from fps.kernels.rings.sparse import inflated
from fps.kernels.splitting import integer_rule, jump_by_splitting
from fps.scalars.number import Scalar, size
from fps.scalars.rational import ONE, ZERO
from fps.support.budget import forecast, reserve
from fps.support.gmp import mpq

SPLITTING_MIN_TERM = 100  # from here on, binary splitting beats single steps
# FLINT beats Lagrange's formula by recurrences below this length, or when the differential
# equation does not show in this many terms.
LAGRANGE_MIN_LENGTH = 150
LAGRANGE_SAMPLE = 7
LAGRANGE_MAX_TERMS = 6  # with so few, a product for each term beats FLINT's few long ones
NEWTON_MIN_LENGTH = 256  # over a number field
TABLE_MAX_LENGTH = 13  # up to here, all the powers cost less than packing does
# With polynomials as integers, that holds between these lengths.
DIGITS_MIN_LENGTH, DIGITS_MAX_COMPOSED, DIGITS_MAX_REVERTED = 9, 36, 130
HORNER_MAX_TERMS = 8
SEARCH_MIN_LENGTH = 64  # FLINT composes fewer terms before any structure is found
QUASI_LINEAR_MIN_LENGTH = 1000  # from here on, Kinoshita and Li beat FLINT over Z/m


def compose(outer: Block, inner: Block, length: int) -> Block:
    """Return `length` terms of outer(inner), where inner(0) = 0."""
    if length < SEARCH_MIN_LENGTH and type(outer) is RationalBlock and type(inner) is RationalBlock:
        return flint_series.call(_composed, length, outer, inner)
    ring = common_ring(outer.ring, inner.ring)
    if length < SEARCH_MIN_LENGTH and outer.ring is ring is inner.ring and length > 1:
        if isinstance(ring, Residues) and not (outer.is_sparse or inner.is_sparse):
            return compose_residues(ring, outer, inner, length)
        if min(length, len(outer)) >= DIGITS_MIN_LENGTH and length <= DIGITS_MAX_COMPOSED:
            pair = outer.truncate(length), inner.truncate(length)
            if digits := ring.digits(partial(compose, length=length), length, *pair):
                return compose_by_table(outer, inner, length, digits)
        if length <= TABLE_MAX_LENGTH:
            return compose_by_table(outer, inner, length, ring)
    if ring.modulus:
        outer, inner = outer.over(ring), inner.over(ring)
    inner = inner.truncate(length)
    if (stride := inner.valuation()) < 0:
        return outer.truncate(min(length, 1))
    outer = outer.truncate(-(-length // stride))
    if stride == len(inner) - 1:
        return at_monomial(outer, inner[stride], stride)
    if stride > 1 and (stride := inner.stride()) > 1:
        return inflated(compose(outer, inner.deflate(stride), -(-length // stride)), stride)
    if len(outer) <= HORNER_MAX_TERMS:
        return compose_by_horner(outer, inner, length)
    outer, inner = outer.dense(), inner.dense()
    length = min(length, (len(outer) - 1) * (len(inner) - 1) + 1)
    if isinstance(outer, RationalBlock) and isinstance(inner, RationalBlock):
        return flint_series.call(_composed, length, outer, inner, isqrt(length) // 8 + 1)
    if isinstance(ring, Residues):
        return compose_residues(ring, outer, inner, length)
    return forecasting(partial(compose_by_steps, outer, inner), length, ring)


def _composed(outer: fmpq_series, inner: fmpq_series) -> fmpq_series:
    # FLINT refuses an inner series of zero, which a short trial may cut it to.
    return outer(inner) if len(inner) else inner + fmpq_series([outer[0]])


def compose_residues(ring: Residues, outer: Block, inner: Block, length: int) -> Block:
    if length >= QUASI_LINEAR_MIN_LENGTH:
        return kinoshita_li.compose(ring, outer, inner, length)
    return ring.held(ring.compose(ring.of(outer), ring.of(inner), length), length, ring.bits)


def _reserve_table(values: Sequence[Scalar]) -> None:
    length, bits = len(values) + 1, max(map(size, values), default=0)
    reserve(length * length // 2, length * bits // 2, "The powers of this series")


def compose_by_table(outer: Block, inner: Block, length: int, ring: Elements) -> Block:
    _reserve_table(values := inner.slice(1, length))
    ring, both = as_elements(ring, values + outer.slice(1, length))
    rows, f = power_table(ring, both[: length - 1], length - 1), both[length - 1 :]
    terms = [ring.dot(f, map(getitem, rows, range(n, -1, -1))) for n in range(length - 1)]
    return outer.ring.block([outer[0], *ring.numbers(terms)])


def compose_by_horner(outer: Block, inner: Block, length: int) -> Block:
    ring = common_ring(outer.ring, inner.ring)
    total, inner = ring.block([]), inner.over(ring)
    for k, value in reversed(list(enumerate(outer.values))):
        total = total.times(inner, length - k) + ring.block([value]).prepared()
    return total.truncate(length)


def compose_by_steps(outer: Block, inner: Block, length: int) -> Block:
    """Brent and Kung's baby steps and giant steps: about 2 sqrt(n) products."""
    ring = common_ring(outer.ring, inner.ring)
    values, width = outer.truncate(length).values, isqrt(min(len(outer), length)) + 1
    reserve(width * length // 8, inner.height(), "The powers in this composition")
    powers: list[Block] = [UNIT]
    for _ in range(width):
        powers.append(powers[-1].times(inner, length))
    *babies, giant = (power.over(ring) for power in powers)
    total, giant = ring.block([]), giant.shift(-width)
    for start in reversed(range(0, len(values), width)):
        total = total.times(giant, length - start - width).shift(width)
        for power, value in zip(babies, values[start : start + width], strict=False):
            if value:
                total += power.times(ring.block([value]).prepared(), length - start)
    return total


def revert(block: Block, length: int) -> Block:
    """Return `length` terms of the g with block(g) = z, where block has valuation 1."""
    if 2 < length < SEARCH_MIN_LENGTH and type(block) is RationalBlock:
        return flint_series.call(fmpq_series.reversion, length, block)
    ring = block.ring
    if length <= 2 or len(block := block.truncate(length)) <= 2:
        return ring.block([ZERO, 1 / block[1]] if length > 1 else [])
    if ring.modulus:  # Lagrange's formula divides by the index
        return revert_by_newton(block, length)
    is_monic = (c := block[1]) == 1
    if length < DIGITS_MIN_LENGTH and is_monic:
        return revert_by_table(block, length, ring)
    if not (ring.is_quasi_linear or is_monic):
        # With z -> cz, the terms stay polynomials in the symbols until the end.
        return revert(block.dilate(c).scale(c**-2), length).dilate(c**-2).scale(c)
    is_dense = not block.has_at_most(LAGRANGE_MAX_TERMS)
    if type(block) is RationalBlock:  # FLINT's product goes by the length, zeros and all
        is_dense = len(block) > LAGRANGE_MAX_TERMS + 1
    most = (
        max(TABLE_MAX_LENGTH, ring.most_lags)
        if ring.is_quasi_linear
        else TABLE_MAX_LENGTH * (2 + is_dense)
    )
    if is_monic and (is_dense or length <= most) and length <= DIGITS_MAX_REVERTED:
        digits = ring.digits(partial(_majorant, length), length, block)
        if digits or length <= most:
            return revert_by_table(block, length, digits or ring)
    if is_dense and isinstance(block := block.dense(), RationalBlock):
        if length >= LAGRANGE_MIN_LENGTH and (equation := _short_equation(block, length)):
            return revert_by_recurrences(*equation, block[1], length)
        return revert_by_flint(block, length)
    if is_dense and length >= NEWTON_MIN_LENGTH and elementary.is_packed(block):
        return revert_by_newton(block, length)
    return forecasting(partial(revert_by_lagrange, block), length, ring)


def _majorant(length: int, block: Block) -> Block:
    return revert(POWERS[1] + POWERS[1] - block, length)


def revert_by_flint(block: RationalBlock, length: int) -> Block:
    return flint_series.call(fmpq_series.reversion, length, block, copies=isqrt(length) // 8 + 1)


def revert_by_table(block: Block, length: int, ring: Elements) -> Block:
    """Solve g(block) = z term by term, where the block starts with z."""
    _reserve_table(values := block.slice(1, length))
    ring, f = as_elements(ring, values)
    rows, terms = power_table(ring, f, length - 2), f[:1]
    for n in range(1, length - 1):
        terms.append(-ring.dot(terms, map(getitem, rows, range(n, 0, -1))))
    return block.ring.block([ZERO, ONE, *ring.numbers(terms[1:])])


def revert_by_newton(block: Block, length: int) -> Block:
    ring = cast("PackedRing[object]", block.ring)

    def composed(f: object, g: object, terms: int) -> object:
        return ring.of(compose(ring.held(f), ring.held(g), terms).over(ring))

    is_short = isinstance(ring, Residues) and length < QUASI_LINEAR_MIN_LENGTH
    iteration = partial(newton.revert, compose=ring.compose if is_short else composed)  # type: ignore[attr-defined]
    return elementary.by_newton(iteration, block, length)


def reversion_term(block: Block, n: int) -> Scalar:
    """Return term n >= 1 of the reversion, by Lagrange: [z^(n-1)] (z/f)^n / n."""
    if block.modulus:  # n may have no inverse
        return revert(block, n + 1)[n]
    return elementary.whole_power(block.shift(-1).truncate(n), -n, n)[n - 1] / n


def revert_by_lagrange(block: Block, length: int) -> Block:
    """From the highest power of z/f down, so that each product is with the given terms."""
    reserve(length, length, "This many terms of the reversion")
    unit = block.shift(-1).truncate(length - 1)
    power, values = elementary.whole_power(unit, 1 - length, length - 1), []
    for n in range(length - 1, 0, -1):
        values.append(power[n - 1] / n)
        power = power.times(unit, n - 1)
    return block.ring.block([ZERO, *values[::-1]])


def _short_equation(block: Block, length: int) -> tuple[Block, Block] | None:
    """Return short p and q with q*u' = p*u, for u = block/z, if there are any.

    There are for the likes of z - z^3, z/(1 + z)^a and z*exp(-z).
    """
    head = block.truncate(LAGRANGE_SAMPLE + 2).shift(-1)
    fit = simplest_fit(quotient(head.derivative(), head, LAGRANGE_SAMPLE), LAGRANGE_SAMPLE)
    if fit is None:
        return None
    p, q = (part.scale(1 / fit[1][0]) for part in fit)
    leading, expected = block[1], _power_of(p, q, 1, length - 1)
    pairs = zip(expected, block.slice(1, length), strict=True)
    return (p, q) if all(leading * a == b for a, b in pairs) else None


def _power_of(p: Block, q: Block, exponent: int, length: int) -> list[Scalar]:
    """Return the terms of u^exponent, where q*u' = p*u and q and u start with 1."""
    lags = range(1, max(len(p) + 1, len(q)))
    reserve(length, 0, "This many terms of the series")
    numbers = [*(exponent * p[k - 1] for k in lags), *(q[k] for k in lags)]
    ring, both = as_elements(common_ring(p.ring, q.ring), numbers)
    return first_order_solution(ring, lags, both[: len(lags)], both[len(lags) :], length)


def lagrange_term(p: Block, q: Block, leading: Scalar, n: int) -> Scalar:
    """Return term n of the reversion of leading*z*u, where q*u' = p*u and q and u start with 1."""
    lags = range(max(len(p), len(q) - 1), 0, -1)
    rule = integer_rule([*([k * q[k] - n * p[k - 1], -q[k]] for k in lags), [ZERO, q[0]]])
    last: Scalar
    if rule and lags and n >= SPLITTING_MIN_TERM:
        last = jump_by_splitting(rule, [*(ZERO for _ in lags[1:]), mpq(1)], 1, n)[-1]
    else:
        last = _power_of(p, q, -n, n)[-1]
    return last / (n * leading**n)


def revert_by_recurrences(p: Block, q: Block, leading: Scalar, length: int) -> Block:
    """Lagrange's formula where u^-n, which obeys q*y' = -n*p*y, comes from a short recurrence."""

    def term(n: int) -> Scalar:
        return lagrange_term(p, q, leading, n)

    earlier, bits = (
        (RationalBlock([term(n), term(n + 1)]).height() for n in (256, 512))
        if length > 2000
        else (0, 0)
    )
    reserve(length, forecast(earlier, bits, 512, length), "This many terms of the reversion")
    return block_of([ZERO, *map(term, range(1, length))])
