"""`Stream.sum` and `Stream.product` as nodes, from their terms and factors."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from fps.kernels import elementary
from fps.kernels.block import Block, block_of
from fps.kernels.quotient import quotient
from fps.kernels.rings.rational import UNIT
from fps.kernels.rings.sparse import sparse_block
from fps.scalars.number import Scalar, integer_power
from fps.scalars.rational import ONE, ZERO
from fps.series.base import series
from fps.series.closed import Factoring, RationalSeries, z
from fps.series.requirements import undeclared_modulus
from fps.series.streams import equations, products, strides
from fps.series.streams.arguments import require_function
from fps.series.streams.depth import Trail
from fps.series.streams.engine import SHORT_LENGTH, Node
from fps.series.streams.factored import Factored, SumTerms, factored, powers_of
from fps.series.streams.leaves import Closed, node_of
from fps.series.streams.nodes import (
    ONE_NODE,
    Deferred,
    Inflated,
    Linear,
    Tail,
    Term,
    Termwise,
    block_from,
)
from fps.series.streams.sums import Order, Run, Summand, Summation
from fps.series.streams.unexpanded import written

Function = Callable[[int], object]


def _parts(
    function: Function, name: str, call: str, factoring: Factoring
) -> Callable[[int], RationalSeries | Node]:
    require_function(function, name)

    def part(k: int) -> RationalSeries | Node:
        f = written(factoring, function, k)
        if type(f) is Factored:
            return f
        found = f if type(f) is RationalSeries else series(f, f"{name}({k})")
        if found._modulus:
            raise undeclared_modulus(f"{name}({k})", found._modulus, f"Stream.{call}(...)")
        return found if isinstance(found, RationalSeries) else node_of(found)

    return part


def total(function: Function, start: int, order: Function | None) -> Node:
    term = _parts(function, "term", "sum", terms := SumTerms())

    def summand(k: int) -> Summand:
        f = term(k)
        terms.count += 1
        return _summand(terms.node(f) if type(f) is Factored else f)

    return Summation(summand, Order(order, start), "term({})", 0)


def _summand(f: RationalSeries | Node) -> Summand:
    if isinstance(f, Node):
        return f, (), products.pieces(f)
    top, bottom, shift = f._numerator, f._denominator, f._shift
    step = len(bottom) - 1
    if not (bottom.has_at_most(2) and top.has_at_most(products.SHORT_TERMS if step != 1 else 2)):
        return shift, (), [(ONE, 0, Closed(f))]
    ratio = -bottom[step] if step else ZERO
    runs = [(shift + k, c, step, ratio) for k, c in top.terms()]
    return shift if runs else None, runs, ()


def product(function: Function, start: int, order: Function | None) -> Node:
    """The rates z f'/f of the factors add up to those of the product, and are as sparse."""

    factor, orders = _parts(function, "factor", "product", factored), Order(order, start)

    def build(trail: Trail) -> Node:
        first = orders.reaching(1, start)  # earlier factors need not start with 1
        rates = Summation(lambda k: _rates(factor(k)), Order(order, first), "factor({}) - 1", 1)
        early = (_as_node(factor(k)) for k in range(start, first))
        rest: Node = FromRates(rates)
        return reduce(equations.multiply, early, rest)

    return Deferred(build, ONE_NODE if order is None and start > 0 else None)


def _as_node(f: RationalSeries | Node) -> Node:
    if isinstance(f, Node):
        return f
    return SumTerms().node(f) if type(f) is Factored else Closed(f)


class FromRates(equations.Inductive):
    """The h with h(0) = 1 and z h' = rates * h."""

    def __init__(self, rates: Node) -> None:
        super().__init__(0)
        self._rates = rates

    def term(self, n: int, trail: Trail) -> Scalar:
        if not self._sums:
            self._rates.valuation_bound(trail)
            self._sums = (equations.Convolution(self._rates, 0, self.values),)
        return self._sums[0].term(n, trail) / n if n else ONE

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return _from_rates(block_from(self._rates, 0, high, trail), high, self._head)


def _from_rates(rates: Block, length: int, head: tuple[int, Block] | None) -> Block:
    """Newton's iteration. It never forms the logarithm, whose denominators h mostly lacks."""
    if head and head[0] >= length:
        return head[1].truncate(length)
    if length <= SHORT_LENGTH or not rates.ring.is_quasi_linear:
        return elementary.exp(rates.truncate(length).shift(-1).integral(), length)
    half = _from_rates(rates, known := (length + 1) // 2, head)
    error = quotient(rates.times(half, length).shift(-known), half, length - known)
    change = block_of([value / n for n, value in enumerate(error.values, known)])
    return half + half.times(change, length - known).shift(known)


def _closed_rates(f: RationalSeries) -> Summand:
    if f._shift or (type(f) is not Factored and not f):
        return min(f._shift, 0), (), ()
    constant: Scalar = ONE
    runs: list[Run] = []
    pieces: list[Term] = []
    firsts: dict[int, Scalar] = {}  # the first term of each polynomial's rates
    for base, exponent in powers_of(f) if type(f) is Factored else [(f, 1)]:
        if (leading := base._numerator[0]) != 1:
            constant *= integer_power(leading, exponent)
        for weight, p in ((exponent, base._numerator), (-exponent, base._denominator)):
            if p is not UNIT and len(terms := p.terms()) > 1:
                k, c = terms[1][0], terms[1][1] / terms[0][1]
                firsts[k] = firsts.get(k, ZERO) + weight * c
                if len(terms) == 2:
                    runs.append((k, weight * k * c, k, -c))
                else:
                    top = sparse_block({n - k: n * d for n, d in terms[1:]})
                    pieces.append((weight * ONE, 0, Closed(f._from_blocks(top, p, k, True))))
    if constant != 1:
        return 0, (), ()
    if not firsts or firsts[min(firsts)]:
        return min(firsts, default=None), runs, pieces
    # They cancel. But f - 1 begins where its rates do.
    forms = [c * z**k / (1 - ratio * z**k) for k, c, _, ratio in runs]
    return Linear([*pieces, *((ONE, 0, Closed(form)) for form in forms)]), runs, pieces


def _rates(f: RationalSeries | Node) -> Summand:
    if isinstance(f, (Closed, RationalSeries)):
        return _closed_rates(f.form if isinstance(f, Closed) else f)
    stride = max(f.stride(), 1)
    g = strides.deflate(f, stride) if stride > 1 else f
    unit = products.add(ONE_NODE, Tail(g, 1, 1))  # all that is left once the promise is checked
    slope = Termwise(lambda n, value: n * value, Tail(g, 1, 1), pure_ring=g.pure_ring)
    witness = Inflated(products.add(g, products.scale(ONE_NODE, -ONE)), ONE, stride)
    return witness, (), [(stride * ONE, 0, Inflated(equations.divide(slope, unit), ONE, stride))]
