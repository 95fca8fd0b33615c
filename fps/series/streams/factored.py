"""Products of powers of closed forms, left as they are written.

An infinite product needs only the logarithm of each factor. Expanding (1 - z^k)^(2^k), or
cancelling in (1 - z^a)/(1 - z^b), would cost far more than the product itself. A term of a sum,
such as z^k/((1 - z)...(1 - z^k)), is likewise much longer than the part of it that is read, and it
shares most of its factors with the term before.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappop, heappush
from typing import TYPE_CHECKING

from fps.kernels.rings.rational import UNIT
from fps.scalars.number import Scalar, integer_power
from fps.scalars.rational import ONE
from fps.series.base import LAZY, PowerSeries, as_series
from fps.series.closed import FACTORING, RationalSeries
from fps.series.streams import products
from fps.series.streams.engine import Node
from fps.series.streams.leaves import Closed
from fps.series.streams.unexpanded import Power, Unexpanded, written

Operator = Callable[[object, object], object]
HIGH_MIN_BITS = 1 << 17  # a smaller power is expanded sooner than a kernel is started
LONG_MIN_TERMS = 96  # and so is a shorter product
SPARSE_MIN_DEGREE = 1 << 16  # beyond it, a product may have far fewer terms than its degree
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
            return object.__getattribute__(self, name)
        written(None, _expand, self)
        return getattr(self, name)

    @property
    def _node(self) -> Node:
        terms = FACTORING.get()
        return terms.node(self) if isinstance(terms, SumTerms) else Closed(self)

    if not TYPE_CHECKING:  # the signatures are those of the base
        __mul__ = __rmul__ = _operator("__mul__", lambda f, g: factored((f, 1), (g, 1)))
        __truediv__ = _operator("__truediv__", lambda f, g: factored((f, 1), (g, -1)))
        __rtruediv__ = _operator("__rtruediv__", lambda f, g: factored((g, 1), (f, -1)))
        __pow__ = _operator("__pow__", lambda f, e: factored((f, e)) if type(e) is int else None)


Factored.__name__ = RationalSeries.__name__  # in messages


def _expand(whole: RationalSeries) -> None:
    """Expand the parts too, since a loop may use each of them again."""
    stack = [whole]
    while stack:
        parts = (f := stack[-1])._powers[1]
        if waiting := [base for base, _ in parts if type(base) is Factored]:
            stack.append(waiting[0])
            continue
        stack.pop()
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

    _last: tuple[list[Power], Unexpanded | None] = [], None
    count = 0  # of the terms so far. A degree that only keeps step with it is mostly read anyway

    def __call__(
        self, first: Power, second: tuple[object, int] | None = None
    ) -> RationalSeries | None:
        base, exponent = first
        if not (count := _count(base)):
            return None
        is_cheap = base._numerator.ring.is_cheap and base._denominator.ring.is_cheap
        least = LONG_MIN_TERMS + 2 * self.count if is_cheap else LONG_MIN_TERMS // 3
        if second:
            more = _count(other) if type(other := second[0]) is RationalSeries else 0
            return factored(first, second) if more and count + more >= least else None
        if count < least:
            top, bottom = base._numerator, base._denominator
            bits = min(max(top.height(), bottom.height()), 64) if abs(exponent) >= 8 else 0
            if count * exponent**2 * bits < HIGH_MIN_BITS:
                return None
        return factored(first)

    def node(self, f: RationalSeries) -> Node:
        factor: Scalar = ONE
        powers = []
        for base, exponent in reversed(powers_of(f)):
            if base._is_monomial():
                factor *= integer_power(base._numerator[0], exponent)
            else:
                powers.append((base, exponent))
        terms = _most_terms(powers)
        before, earlier = self._last
        is_shrunk = earlier is not None and earlier.most_terms > 4 * terms
        if is_shrunk or 2 * len(change := _ratio(powers, before)) > len(powers):
            change, earlier = powers, None
        change = [(g._from_blocks(g._numerator, g._denominator, 0, True), e) for g, e in change]
        self._last = powers, (node := Unexpanded(earlier, change, terms))
        return products.scale(node, factor, f._shift)


def _count(f: RationalSeries) -> int:
    """Return how many terms a closed form has beyond those of a monomial."""
    top, bottom = f._numerator, f._denominator
    count = 0 if top is UNIT else len(top.terms() if top.is_sparse else top) - 1
    if bottom is not UNIT:
        count += len(bottom.terms() if bottom.is_sparse else bottom) - 1
    return count


def _most_terms(powers: list[Power]) -> int:
    """Bound the terms of an expansion by its degree, or if that is huge, by those of its bases."""
    degree = sum((len(f._numerator) + len(f._denominator) - 2) * abs(e) for f, e in powers)
    if degree <= SPARSE_MIN_DEGREE:
        return degree
    bits = sum(_count(f).bit_length() * abs(e) for f, e in powers)
    return min(degree, 1 << min(bits, 64))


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
