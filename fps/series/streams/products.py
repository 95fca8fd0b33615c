"""Sums and products of nodes."""

from __future__ import annotations

from collections.abc import Callable

from fps.kernels.block import Block
from fps.kernels.relaxed import RelaxedProduct
from fps.kernels.rings.rational import EMPTY, UNIT
from fps.scalars.number import Scalar, integer_power, repeated_squaring, size
from fps.scalars.rational import ONE, ZERO
from fps.series.streams.depth import Trail
from fps.series.streams.engine import FIRST_TERMS, SHORT_LENGTH, Node, shared
from fps.series.streams.leaves import Closed
from fps.series.streams.nodes import ONE_NODE, Linear, Term, block_from
from fps.support.budget import WORKSPACE, reserve
from fps.support.errors import LimitError, NonProductiveError, PrecisionError

# A factor with at most this many terms is applied term by term, and a sum this short is merged
# into the next one, which saves a pass over the coefficients.
SHORT_TERMS = 8
AHEAD_MAX_BITS = 20_000  # a chain of squares soon makes even its first terms costly


def polynomial_terms(node: Node) -> list[Term] | None:
    """Return the terms of a short polynomial, and `None` for any other node."""
    if type(node) is Closed:
        top, bottom, shift = node.form._numerator, node.form._denominator, node.start
        if top is UNIT is bottom:
            return [(ONE, shift, ONE_NODE)]
        if bottom is UNIT and top.has_at_most(SHORT_TERMS):
            return [(value, k + shift, ONE_NODE) for k, value in top.terms()]
    return None


def pieces(node: Node) -> list[Term]:
    if type(node) is Linear and len(node.terms) <= SHORT_TERMS:
        return node.terms
    polynomial = polynomial_terms(node) if type(node) is Closed else None
    return [(ONE, 0, node)] if polynomial is None else polynomial


def add(a: Node, b: Node) -> Node:
    if type(a) is Closed and type(b) is Closed and a.is_small() and b.is_small():
        return Closed(a.form + b.form)
    return Linear(pieces(a) + pieces(b))


def scale(node: Node, factor: Scalar, shift: int = 0) -> Node:
    if type(node) is Closed:
        return Closed(node.form * node.form._monomial(factor, shift))
    return Linear([(factor * c, shift + k, inner) for c, k, inner in pieces(node)])


def multiply(a: Node, b: Node) -> Node:
    if type(a) is Closed and type(b) is Closed and a.is_small() and b.is_small():
        return Closed(a.form * b.form)
    for factor, other in ((a, b), (b, a)):
        if type(factor) is Closed and (short := polynomial_terms(factor)) is not None:
            terms = pieces(other)
            return Linear([(c * d, j + k, node) for c, j, _ in short for d, k, node in terms])
    if Linear in (type(a), type(b)) and len(left := pieces(a)) == len(right := pieces(b)) == 1:
        # With the monomials outside, z*f*f is seen to be a square.
        [(c, j, a)], [(d, k, b)] = left, right
        if c * d != 1 or j + k:
            return Linear([(c * d, j + k, Product(a, b))])
    return Product(a, b)


def natural_power(node: Node, exponent: int) -> Node:
    if type(node) is Closed and node.is_small(exponent):
        return Closed(node.form**exponent)
    if len(terms := pieces(node)) == 1 and (terms[0][0] != 1 or terms[0][1]):
        [(factor, shift, inner)] = terms  # its factor's power is sized up before it is taken
        return scale(
            natural_power(inner, exponent), integer_power(factor, exponent), shift * exponent
        )
    result: Node = repeated_squaring(node, exponent, ONE_NODE, multiply)
    return result


def valuations(
    a: Node, b: Node, settled: Callable[[int, int], bool], trail: Trail
) -> tuple[int, int] | None:
    """Return the valuations of two nodes, or `None` once their leading zeros make them irrelevant.

    The two are probed in turn, and one that cannot be read yet gives way to the other. That is
    what lets a zero of either factor hide the coefficient that is being computed.
    """
    low, other = a.valuation_bound(trail), b.valuation_bound(trail)
    unknown: list[Node] = [a, b]
    failures: list[Exception] = []
    try:
        while not settled(i := low + a.zeros, j := other + b.zeros):
            if not unknown:
                if failures:
                    raise failures.pop()
                return i, j
            node = unknown[-1 if j < i else 0]
            n = i if node is a else j
            try:
                if node.at(n, trail):
                    unknown.remove(node)
                else:
                    node.zeros = max(node.zeros, n + 1 - node.valuation_bound(trail))
            except (NonProductiveError, PrecisionError) as error:
                unknown.remove(node)
                failures.append(error)
    finally:
        failures.clear()  # an error refers to this frame
    return None


class Product(Node):
    is_dense = True
    _found: tuple[int, int, RelaxedProduct] | None = None

    def __init__(self, a: Node, b: Node) -> None:
        super().__init__(None, shared(a.pure_ring, b.pure_ring))
        self._a, self._b = a, b

    def locate(self, trail: Trail) -> int:
        return self._a.valuation_bound(trail) + self._b.valuation_bound(trail)

    def prefers_block(self, start: int, low: int, high: int) -> bool:
        is_far = high - low == 1 and low > self.known() + SHORT_LENGTH
        return not is_far and super().prefers_block(start, low, high)

    def _begin(self, high: int, trail: Trail) -> tuple[int, int, RelaxedProduct] | None:
        a, b = self._a, self._b
        if high - self.valuation_bound(trail) > 1000:  # the factors' zeros might be read for ever
            reserve(high - self.valuation_bound(trail), 0, "This many terms of the stream")
        if (found := valuations(a, b, lambda i, j: i + j >= high, trail)) is None:
            return None
        i, j = found
        # A chain of squares doubles this at each link, and all the links are kept.
        bits = size(a.at(i, trail)) + size(b.at(j, trail))
        reserve(8, bits, "The first term of this product", WORKSPACE)
        left, right = (
            (a.values, i - a.valuation_bound(trail)),
            (b.values, j - b.valuation_bound(trail)),
        )
        self._found = i, j, RelaxedProduct(*left, *right)
        return self._found

    def term(self, n: int, trail: Trail) -> Scalar:
        if (found := self._found or self._begin(n + 1, trail)) is None:
            return ZERO
        i, j, relaxed = found
        if n < i + j:
            return ZERO
        self._a.require(n - j, trail)
        self._b.require(n - i, trail)
        return relaxed.term(n - i - j)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        a, b = self._a, self._b
        if high - start > 1000:
            reserve(high - start, 0, "This many terms of the stream")
        if self.pure_ring:
            i, j = a.valuation_bound(trail), b.valuation_bound(trail)
            for g, k in ((a, i), (b, j)) if high - start == FIRST_TERMS else ():
                if type(g) is Product and g.head(k + 1, trail).height() > AHEAD_MAX_BITS:
                    raise LimitError("Terms of this size are computed only when they are needed.")
        elif found := self._found or self._begin(high, trail):
            i, j, _ = found
        else:
            return EMPTY
        if high <= i + j:
            return EMPTY
        left = block_from(a, i, high - j, trail)
        right = left if a is b else block_from(b, j, high - i, trail)
        block = left.times(right, high - i - j)
        return block.shift(i + j - start) if i + j > start else block
