"""Streams over Z/m. Their nodes hold residues, and plain zeros."""

from __future__ import annotations

from fps.kernels.block import Block
from fps.kernels.rings.modular import residues
from fps.scalars.number import Scalar, repeated_squaring
from fps.scalars.rational import ONE
from fps.scalars.residue import reduced, require_units
from fps.series.streams.depth import Trail
from fps.series.streams.engine import Node
from fps.series.streams.leaves import Closed
from fps.series.streams.nodes import ONE_NODE, Linear, Tail, Termwise, block_from
from fps.series.streams.products import add, multiply, scale
from fps.support.budget import reserve


def reduction(node: Node, modulus: int, name: str = "") -> Node:
    """Reduce any node. If an operation `name` made it by dividing by each exponent, check that."""
    return Closed(node.form % modulus) if isinstance(node, Closed) else Reduced(node, modulus, name)


class Reduced(Termwise):
    def __init__(self, node: Node, modulus: int, name: str) -> None:
        self._ring, self._name, self._units = residues(modulus), name, 1
        ring = self._ring if node.pure_ring else None
        super().__init__(lambda n, value: reduced(value, modulus), node, pure_ring=ring)

    def locate(self, trail: Trail) -> int:
        start = super().locate(trail)
        return min(start, 1) if self._name else start

    def _check(self, low: int, high: int) -> None:
        """Even a zero cannot be divided: it may stand for any multiple of the modulus."""
        if self._name and not self._ring.has_units(stop := max(high, 1 - low)):
            reserve(stop, 0, "This many terms of the stream")
            require_units(self._ring.modulus, self._units, stop, self._name)
            self._units = max(self._units, stop)

    def prefers_block(self, start: int, low: int, high: int) -> bool:
        return self.is_bulk(start, low, high) or super().prefers_block(start, low, high)

    def term(self, n: int, trail: Trail) -> Scalar:
        self._check(n, n + 1)
        return super().term(n, trail)

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        self._check(low, high)
        return super().produce(low, high, trail)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        self._check(start, high)
        return block_from(self._operands[0], start, high, trail).over(self._ring)


def root_rule(root: Node, unit: Node, order: int) -> Node:
    """Return the rule for the root of a series that starts with 1, dividing only by `order`.

    With root = 1 + e, the power root^a is 1 + a e + r(a), and r(a) needs only earlier terms of e.
    """
    e = Tail(root, 1, 1)

    def times(x: tuple[int, Node], y: tuple[int, Node]) -> tuple[int, Node]:
        left = add(scale(e, x[0] * ONE), x[1])
        right = left if x is y else add(scale(e, y[0] * ONE), y[1])
        return x[0] + y[0], add(add(x[1], y[1]), Tail(multiply(left, right), 2, 2))

    nothing: Node = Linear([])
    _, rest = repeated_squaring((1, nothing), order, (0, nothing), times)
    return add(ONE_NODE, scale(add(Tail(unit, 1, 1), scale(rest, -ONE)), ONE / order))
