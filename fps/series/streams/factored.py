"""Products of powers of closed forms, left as they are written.

An infinite product needs only the logarithm of each factor. Expanding (1 - z^k)^(2^k), or
cancelling in (1 - z^a)/(1 - z^b), would cost far more than the product itself. A term of a sum,
such as z^k/((1 - z)...(1 - z^k)), is likewise much longer than the part of it that is read, and it
shares most of its factors with the term before.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from heapq import heappop, heappush
from typing import TYPE_CHECKING

from fps.kernels.rings.rational import UNIT
from fps.scalars.number import Scalar, integer_power
from fps.scalars.rational import ONE
from fps.series.base import LAZY, PowerSeries, as_series
from fps.series.closed import FACTORING, RationalSeries
from fps.series.streams import equations, products, strides
from fps.series.streams.engine import Node
from fps.series.streams.leaves import Closed
from fps.series.streams.nodes import ONE_NODE
from fps.support.gmp import mpq

Operator = Callable[[object, object], object]
Power = tuple[RationalSeries, int]
HIGH_MIN_BITS = 1 << 17  # a smaller power is expanded sooner than a kernel is started
LONG_MIN_TERMS = 96  # and so is a shorter product
MAX_DROPPED = 4  # factors in a row that one term of a sum may have and the next one lack


def _operator(name: str, combine: Operator) -> Operator:
    def method(self: object, other: object) -> object:
        if (found := combine(self, other)) is not None:
            return found
        is_lazy = isinstance(other, PowerSeries) and other._rank == LAZY
        return getattr(PowerSeries if is_lazy else RationalSeries, name)(self, other)

    return method


class Factored(RationalSeries):
    """A product, a quotient or a whole power. Any other use turns it into a plain closed form."""

    __slots__ = ()
    _modulus = 0

    def __getattr__(self, name: str) -> object:
        if name not in ("_numerator", "_denominator"):
            raise AttributeError(name)
        token, stack = FACTORING.set(None), list[RationalSeries]([self])
        try:
            while stack:  # the parts are expanded too, since a loop may use each of them again
                parts = stack[-1]._powers[1]
                if waiting := [base for base, _ in parts if type(base) is Factored]:
                    stack.append(waiting[0])
                else:
                    _expand(stack.pop(), parts)
        finally:
            FACTORING.reset(token)
        return getattr(self, name)

    @property
    def _node(self) -> Node:
        if isinstance(factoring := FACTORING.get(), SumTerms):
            return factoring.node(self)
        is_short = sum(_count(base) * abs(e) for base, e in powers_of(self)) < LONG_MIN_TERMS
        return Closed(self) if is_short else SumTerms().node(self)

    if not TYPE_CHECKING:  # the signatures are those of the base
        __mul__ = __rmul__ = _operator("__mul__", lambda f, g: factored((f, 1), (g, 1)))
        __truediv__ = _operator("__truediv__", lambda f, g: factored((f, 1), (g, -1)))
        __rtruediv__ = _operator("__rtruediv__", lambda f, g: factored((g, 1), (f, -1)))
        __pow__ = _operator("__pow__", lambda f, e: factored((f, e)) if type(e) is int else None)


def _expand(f: RationalSeries, parts: list[Power]) -> None:
    if parts:  # or another thread has done it
        value = parts[0][0] ** parts[0][1]
        for base, exponent in parts[1:]:
            value = value / base if exponent == -1 else value * base**exponent
        f._numerator, f._denominator = value._numerator, value._denominator
        f.__class__ = RationalSeries
        f._powers = 0, []


def factored(*parts: tuple[object, int]) -> RationalSeries | None:
    """Return the product of these powers, if each base is a closed form that has an inverse."""
    shift, depth, powers = 0, 0, []
    for base, exponent in parts:
        if type(base) is not Factored and type(base) is not RationalSeries:
            base = as_series(base)
        if type(base) is Factored:
            depth = max(depth, base._powers[0])
        elif type(base) is not RationalSeries or base._numerator.ring.modulus or not base:
            return None
        powers.append((base, exponent))
        shift += exponent * base._shift
    made = object.__new__(Factored)
    made._shift, made._powers = shift, (depth + 1, powers)
    return made


def powers_of(f: RationalSeries) -> list[Power]:
    """Return plain powers whose product is f. A part that is used twice is visited once."""
    found: list[Power] = []
    weights: dict[int, int] = {}
    waiting: list[tuple[int, int, list[Power]]] = []
    parts, weight = [(f, 1)], 1
    while True:
        for base, exponent in parts:
            depth, inner = base._powers if type(base) is Factored else (0, [])
            if not inner:
                found.append((base, weight * exponent))
                continue
            if id(inner) not in weights:
                heappush(waiting, (-depth, len(weights), inner))
            weights[id(inner)] = weights.get(id(inner), 0) + weight * exponent
        if not waiting:
            return found
        weight = weights[id(parts := heappop(waiting)[2])]


class SumTerms:
    """Leaves the long products of one sum unexpanded, and derives each from the one before."""

    _last: tuple[list[Power], Node] = [], ONE_NODE

    def __call__(
        self, first: Power, second: tuple[object, int] | None = None
    ) -> RationalSeries | None:
        base, exponent = first
        if not (count := _count(base)):
            return None
        if second:
            more = _count(other) if type(other := second[0]) is RationalSeries else 0
            return factored(first, second) if more and count + more >= LONG_MIN_TERMS else None
        if count < LONG_MIN_TERMS:
            top, bottom = base._numerator, base._denominator
            bits = min(max(top.height(), bottom.height()), 64) if abs(exponent) >= 8 else 0
            if count * exponent**2 * bits < HIGH_MIN_BITS:
                return None
        return factored(first)

    def node(self, f: RationalSeries) -> Node:
        factor: Scalar = ONE
        powers = []
        for base, exponent in reversed(powers_of(f)):
            if base._denominator is UNIT and len(base._numerator) == 1:
                factor *= integer_power(base._numerator[0], exponent)
            else:
                powers.append((base, exponent))
        before, node = self._last
        if 2 * len(change := _ratio(powers, before)) > len(powers):
            change, node = powers, ONE_NODE
        for base, exponent in change:
            node = _times(
                node, base._from_blocks(base._numerator, base._denominator, 0, True), exponent
            )
        self._last = powers, node
        return products.scale(node, factor, f._shift)


def _count(f: RationalSeries) -> int:
    """Return how many terms a closed form has beyond those of a monomial."""
    top, bottom = f._numerator, f._denominator
    count = 0 if top is UNIT else len(top.terms() if top.is_sparse else top) - 1
    return (
        count if bottom is UNIT else count + len(bottom.terms() if bottom.is_sparse else bottom) - 1
    )


def _ratio(new: list[Power], old: list[Power]) -> list[Power]:
    """Return powers that turn one product into another, apart from a power of z."""
    change, k = list[Power](), 0
    for base, exponent in new:
        top, bottom = base._numerator, base._denominator
        for i, (other, known) in enumerate(old[k : k + MAX_DROPPED + 1], k):
            p, q = other._numerator, other._denominator
            if p.ring is top.ring and q.ring is bottom.ring and p == top and q == bottom:
                change += [(dropped, -e) for dropped, e in old[k:i]]
                k, exponent = i + 1, exponent - known
                break
        if exponent:
            change.append((base, exponent))
    return change + [(dropped, -e) for dropped, e in old[k:]]


def _times(node: Node, base: RationalSeries, exponent: int) -> Node:
    """Multiply by a power of a closed form that starts at z^0, and expand nothing."""
    factor: Node = Closed(base)
    if exponent == -1:
        if base._denominator is UNIT:
            return strides.commuting(equations.Quotient, node, factor)
        factor = Closed(1 / base)
    elif exponent != 1:
        leading = base._numerator[0]
        power = partial(equations.UnitPower, valuation=0, leading=leading, exponent=mpq(exponent))
        factor = strides.commuting(power, factor)
        factor = (
            factor if leading == 1 else products.scale(factor, integer_power(leading, exponent))
        )
    return factor if node is ONE_NODE else strides.commuting(products.Product, node, factor)
