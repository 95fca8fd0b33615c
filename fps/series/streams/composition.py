"""Composition and reversion of nodes."""

from __future__ import annotations

from operator import mul

from fps.kernels import composition
from fps.kernels.block import Block
from fps.scalars.number import Scalar
from fps.scalars.rational import ZERO
from fps.series.requirements import no_reversion
from fps.series.streams.depth import Trail
from fps.series.streams.engine import BULK_MIN_TERMS, SHORT_LENGTH, Node, first_terms, shared
from fps.series.streams.equations import multiply, power
from fps.series.streams.leaves import Closed
from fps.series.streams.nodes import ONE_NODE, Deferred, Inflated, Tail, block_from
from fps.series.streams.products import Product, polynomial_terms, valuations
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.gmp import mpq

FIRST_BABY_STEPS = 6


def compose(outer: Node, inner: Node) -> Node:
    terms = polynomial_terms(inner)
    if terms is not None and len(terms) == 1 and terms[0][1] >= 1:
        return Inflated(outer, *terms[0][:2])
    if type(inner) is Closed and inner.form and inner.form._shift < 1:
        raise _no_composition()

    def build(trail: Trail) -> Node:
        if inner.valuation_bound(trail) < 1 and any(first_terms(inner, 1, trail)):
            raise _no_composition()
        low = min(outer.valuation_bound(trail), 0)
        point = inner if inner.valuation_bound(trail) >= 1 else Tail(inner, 1, 1)
        regular = Composition(outer, low, [ONE_NODE, point], FIRST_BABY_STEPS)
        return multiply(regular, power(inner, mpq(low))) if low else regular

    return Deferred(build, outer, shared(outer.pure_ring, inner.pure_ring))


def _no_composition() -> DomainError:
    return DomainError(
        "Cannot compose a Stream with a series that does not vanish at 0: every coefficient "
        "would be an infinite sum."
    )


class Composition(Node):
    """The sum of outer[first + k] * g^k over k >= 0, where `powers` lists g^0, g, ...

    A single term comes from Brent and Kung's steps: the first `width` powers, and g^width times
    a like sum that is one wider. Term n then takes about sqrt(8n) relaxed products.
    """

    is_dense = True
    _found: tuple[int, int] | None = None
    _rest: Node | None = None

    def __init__(self, outer: Node, first: int, powers: list[Node], width: int) -> None:
        ring = shared(outer.pure_ring, powers[1].pure_ring)
        super().__init__(0, ring if width == FIRST_BABY_STEPS else None)
        self._outer, self._first, self._powers, self._width = outer, first, powers, width
        self._varying = Tail(outer, first + 1, 1)

    def _begin(self, high: int, trail: Trail) -> tuple[int, int] | None:
        """Return the lowest power of g that shows, and the valuation of g."""
        self._found = valuations(self._varying, self._powers[1], lambda k, v: k * v >= high, trail)
        return self._found

    def _power(self, k: int) -> Node:
        powers = self._powers
        for n in range(len(powers), k + 1):
            powers[n : n + 1] = [Product(powers[n // 2], powers[n - n // 2])]
        return powers[k]

    def term(self, n: int, trail: Trail) -> Scalar:
        if not n:
            return self._outer.at(self._first, trail)
        if (found := self._found or self._begin(n + 1, trail)) is None:
            return ZERO
        last, width = n // found[1], self._width
        factors = self._varying.fetch(1, min(last + 1, width), trail)
        self._power(min(last, width))
        values = [g.at(n, trail) if c else c for c, g in zip(factors, self._powers[1:width])]  # noqa: B905
        total: Scalar = sum(map(mul, factors, values), ZERO)
        if last < width:
            return total
        if self._rest is None:
            rest = Composition(self._outer, self._first + width, self._powers, width + 1)
            self._rest = Product(self._powers[width], rest)
        return total + self._rest.at(n, trail)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        reserve(high, 0, "This many terms of the stream")
        inner = self._powers[1]
        if self.pure_ring:
            lowest, stride = 1, inner.valuation_bound(trail)
        else:
            self._outer.at(self._first, trail)
            lowest, stride = self._found or self._begin(high, trail) or (high + 1, high)
        outer = block_from(self._outer, self._first, self._first - (-high // stride), trail)
        point = block_from(inner, 0, high - (lowest - 1) * stride, trail)
        return composition.compose(outer, point, high)


def revert(f: Node) -> Node:
    def build(trail: Trail) -> Node:
        if not (type(f) is Closed and f.start == 1):
            *below, linear = first_terms(f, 2, trail)
            if any(below) or not linear:
                raise no_reversion()
        return Reversion(f)

    return Deferred(build, ONE_NODE, f.pure_ring)


class Reversion(Node):
    is_dense = True

    def __init__(self, f: Node) -> None:
        super().__init__(0, f.pure_ring)
        self._f = f

    def prefers_block(self, start: int, low: int, high: int) -> bool:
        """One term takes a power, by Lagrange's formula, and all take a few dozen."""
        if self.pure_ring and (high <= SHORT_LENGTH or low <= self.known()):
            return True
        return high - max(low, self.known()) >= BULK_MIN_TERMS

    def term(self, n: int, trail: Trail) -> Scalar:
        return composition.reversion_term(block_from(self._f, 0, n + 1, trail), n) if n else ZERO

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return composition.revert(block_from(self._f, 0, high, trail), high)
