"""The node of a long product of closed forms, expanded only for a read that nears its end."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import copy_context
from functools import partial, reduce
from math import prod
from typing import TypeVar

from fps.kernels.block import Block
from fps.kernels.rings.rational import RATIONALS, UNIT
from fps.scalars.number import Scalar, integer_power
from fps.series.closed import FACTORING, Factoring, RationalSeries
from fps.series.streams import equations, products, strides
from fps.series.streams.depth import Trail
from fps.series.streams.engine import Node, shared
from fps.series.streams.leaves import Closed
from fps.series.streams.nodes import ONE_NODE, block_from
from fps.support.gmp import mpq

T = TypeVar("T")
Power = tuple[RationalSeries, int]
NODE_TERMS = 256  # a node for each factor costs as much as expanding this many more rationals


class Unexpanded(Node):
    """An earlier such product, or 1, times powers of closed forms that start at z^0."""

    def __init__(self, earlier: Unexpanded | None, change: list[Power], terms: int) -> None:
        rings = (p.ring for f, _ in change for p in (f._numerator, f._denominator))
        super().__init__(0, reduce(shared, rings, earlier.pure_ring if earlier else RATIONALS))
        self._earlier, self._change = earlier, change
        self.most_terms: int = max(terms, earlier.most_terms if earlier else 0)  # of any link
        self._forms: dict[object, Node] = {}

    def within(self, length: int) -> Node:
        """Return the node that is quickest for terms below z^length."""
        is_near = self.most_terms <= length + (length + NODE_TERMS) * (self.pure_ring is RATIONALS)
        return self._form(_expanded) if is_near or _expanded in self._forms else self._form(_lazy)

    def _form(self, build: Callable[..., Node]) -> Node:
        waiting = []
        link: Unexpanded | None = self
        while link and build not in link._forms:
            waiting.append(link)
            link = link._earlier
        node = link._forms[build] if link else ONE_NODE
        for link in reversed(waiting):
            node = link._forms.setdefault(build, written(None, build, node, link._change))
        return node

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        return self.within(high).fetch(low, high, trail)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return block_from(self.within(high), start, high, trail)


def written(factoring: Factoring | None, function: Callable[..., T], *arguments: object) -> T:
    """Call a function with this way to leave products unexpanded, or with none."""
    context = copy_context()  # so that not even Ctrl-C leaves the setting behind
    context.run(FACTORING.set, factoring)
    return context.run(function, *arguments)


def _expanded(node: Closed, change: list[Power]) -> Node:
    above = prod((f**e for f, e in change if e > 0), start=node.form)
    return Closed(above / prod((f**-e for f, e in change if e < 0), start=ONE_NODE.form))


def _lazy(node: Node, change: list[Power]) -> Node:
    for base, exponent in change:
        factor: Node = Closed(base)
        if exponent == -1 and base._denominator is UNIT:
            node = strides.commuting(equations.Quotient, node, factor)
            continue
        if exponent == -1:
            factor = Closed(1 / base)
        elif exponent != 1:
            leading = base._numerator[0]
            power = partial(
                equations.UnitPower, valuation=0, leading=leading, exponent=mpq(exponent)
            )
            factor = strides.commuting(power, factor)
            if leading != 1:
                factor = products.scale(factor, integer_power(leading, exponent))
        node = factor if node is ONE_NODE else strides.commuting(products.Product, node, factor)
    return node
