"""Composition and reversion of nodes."""

from __future__ import annotations

from fps.kernels import composition
from fps.kernels.block import zeros
from fps.kernels.rational_block import block_of
from fps.scalars.number import Scalar
from fps.series.requirements import no_reversion
from fps.series.streams.engine import Busy, Node, Task, fetch, floor_of, head_of
from fps.series.streams.equations import multiply, power
from fps.series.streams.nodes import UNIT, Deferred, Stretch, tail_of
from fps.series.streams.products import BULK_MIN_TERMS, Product, first_terms, polynomial_terms
from fps.series.streams.sources import Closed
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.gmp import mpq


def compose(outer: Node, inner: Node) -> Node:
    terms = polynomial_terms(inner)
    if terms is not None and len(terms) == 1 and terms[0][1] >= 1:
        return Stretch(outer, *terms[0][:2])
    if isinstance(inner, Closed):
        _require_zero(inner.form[min(inner.floor, 0) : 1])

    def build() -> Task[Node]:
        _require_zero((yield from head_of(inner, 1)))
        low = min((yield from floor_of(outer)), 0)
        regular = Composition(tail_of(outer, low, 0), tail_of(inner, 1, 1))
        return multiply(regular, power(inner, mpq(low))) if low else regular

    return Deferred(build, outer)


def _require_zero(head: list[Scalar]) -> None:
    if any(head):
        raise DomainError(
            "Cannot compose a Stream with a series that does not vanish at 0: every coefficient "
            "would be an infinite sum."
        )


class Composition(Node):
    """The sum of outer[k] * inner^k, for an outer from z^0 and an inner from z^1."""

    def __init__(self, outer: Node, inner: Node) -> None:
        super().__init__(0)
        self._outer, self._inner, self._varying = outer, inner, tail_of(outer, 1, 1)
        self._powers = {1: inner}

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        reserve(high, 0, "This many terms of the stream")
        total = zeros(high - low)
        if low == 0:
            [total[0]] = yield from fetch(self._outer, 0, 1)
        found = yield from first_terms(self._varying, self._inner, lambda k, v: k * v >= high)
        if found is None:
            return total
        lowest, stride = found
        outer = yield from fetch(self._outer, 0, -(-high // stride))
        if (
            high - low >= BULK_MIN_TERMS
            or high > len(self._powers) * stride + 2 * BULK_MIN_TERMS + low // 2
        ):
            inner = yield from fetch(self._inner, 0, high - (lowest - 1) * stride)
            return composition.compose(block_of(outer), block_of(inner), high).slice(low, high)
        reserve(len(outer) * high // 2, 0, "Reading this composition term by term")
        for k in range(lowest, len(outer)):
            if outer[k]:
                values = yield from fetch(self._power(k), low, high)
                total = [a + outer[k] * b for a, b in zip(total, values, strict=True)]
        return total

    def _power(self, k: int) -> Node:
        for n in range(len(self._powers) + 1, k + 1):
            self._powers.setdefault(n, Product(self._powers[n - 1], self._inner))
        return self._powers[k]


def revert(f: Node) -> Node:
    def build() -> Task[Node]:
        *below, linear = yield from head_of(f, 2)
        if any(below) or not linear:
            raise no_reversion()
        return Reversion(f)

    return Deferred(build, UNIT)


class Reversion(Node):
    def __init__(self, f: Node) -> None:
        super().__init__(1)
        self._f = f

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        block = block_of((yield from fetch(self._f, 0, high)))
        if high - low >= BULK_MIN_TERMS:
            return composition.revert(block, high).slice(low, high)
        return [composition.reversion_term(block, n) for n in range(low, high)]
