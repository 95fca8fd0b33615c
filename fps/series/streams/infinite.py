"""`Stream.sum` and `Stream.product` as nodes, from the nodes of their terms and factors."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import zip_longest

from fps.kernels.block import Block, block_of
from fps.kernels.rings.sparse import sparse_block
from fps.scalars.number import Scalar
from fps.scalars.rational import ONE
from fps.series.closed import RationalSeries
from fps.series.streams import equations, products, strides
from fps.series.streams.engine import Node, Task
from fps.series.streams.nodes import UNIT, Deferred, Stretch, Term, Termwise, tail_of
from fps.series.streams.sources import Closed
from fps.series.streams.sums import Order, Summand, Summation


def total(term: Callable[[int], Node], order: Order) -> Node:
    def summand(k: int) -> Summand:
        return Summand(node := term(k), products.pieces(node))

    return Summation(summand, order, "term({})", 0)


def product(factor: Callable[[int], Node], order: Order, is_regular: bool) -> Node:
    """The rates z f'/f of the factors add up to those of the product, and are as sparse."""

    def build() -> Task[Node]:
        first = order.reaching(1, order.first)  # earlier factors need not start with 1
        rates = Summation(lambda k: _rates(factor(k)), order.since(first), "factor({}) - 1", 1)
        rest = equations.exp(Termwise(lambda n, rate: rate / n, rates))
        return reduce(equations.multiply, map(factor, range(order.first, first)), rest)
        yield

    return Deferred(build, UNIT if is_regular else None)


def _rates(f: Node) -> Summand:
    if isinstance(f, Closed) and f.floor == 0 and f.form:
        top, bottom = f.form._top, f.form._bottom
        pieces: list[Term] = [
            _polynomial_rates(sign, p) for sign, p in ((ONE, top), (-ONE, bottom)) if len(p) > 1
        ]
        pairs = zip_longest(top.terms(), bottom.terms())
        first = next((min(t[0] for t in pair if t) for pair in pairs if pair[0] != pair[1]), None)
        return Summand(first, pieces)
    stride, [g] = strides.deflated(f)
    unit = products.add(UNIT, tail_of(g, 1, 1))  # all that is left once the promise is checked
    rates = equations.divide(Termwise(lambda n, value: n * value, tail_of(g, 1, 1)), unit)
    witness = Stretch(products.add(g, products.scale(UNIT, -ONE)), ONE, stride)
    return Summand(witness, [(stride * ONE, 0, Stretch(rates, ONE, stride))])


def _polynomial_rates(sign: Scalar, p: Block) -> Term:
    (low, c), *rest = [(k, k * c) for k, c in p.terms() if k]
    top = sparse_block({0: c} | {k - low: d for k, d in rest}) if rest else block_of([c])
    return sign, 0, Closed(RationalSeries._from_blocks(top, p, low, coprime=True))
