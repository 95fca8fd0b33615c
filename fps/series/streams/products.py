"""Sums and products of nodes."""

from __future__ import annotations

from collections.abc import Callable

from fps.kernels.rational_block import block_of
from fps.kernels.relaxed import Reader, RelaxedProduct
from fps.scalars.number import Scalar, integer_power, repeated_squaring, size
from fps.scalars.rational import ONE, ZERO
from fps.series.streams.engine import UNAVAILABLE, Busy, Node, Task, floor_of, probe
from fps.series.streams.nodes import UNIT, Linear, Term
from fps.series.streams.sources import Closed
from fps.support.budget import WORKSPACE, reserve

# A factor with at most this many terms is applied term by term, and a sum this short is merged
# into the next one, which saves a pass over the coefficients.
SHORT_TERMS = 8
BULK_MIN_TERMS = 16


def polynomial_terms(node: Node) -> list[Term] | None:
    """Return the terms of a short polynomial, and `None` for any other node."""
    if isinstance(node, Closed):
        form = node.form
        if len(form._bottom) == 1 and form._top.has_at_most(SHORT_TERMS):
            return [(value, k + form._shift, UNIT) for k, value in form._top.terms()]
    return None


def pieces(node: Node) -> list[Term]:
    if isinstance(node, Linear) and len(node.terms) <= SHORT_TERMS:
        return node.terms
    polynomial = polynomial_terms(node)
    return [(ONE, 0, node)] if polynomial is None else polynomial


def add(a: Node, b: Node) -> Node:
    if isinstance(a, Closed) and isinstance(b, Closed) and a.is_small and b.is_small:
        return Closed(a.form + b.form)
    return Linear(pieces(a) + pieces(b))


def scale(node: Node, factor: Scalar, shift: int = 0) -> Node:
    if isinstance(node, Closed):
        return Closed(node.form * node.form._monomial(factor, shift))
    return Linear((factor * c, shift + k, inner) for c, k, inner in pieces(node))


def multiply(a: Node, b: Node) -> Node:
    if isinstance(a, Closed) and isinstance(b, Closed) and a.is_small and b.is_small:
        return Closed(a.form * b.form)
    for factor, other in ((a, b), (b, a)):
        if (short := polynomial_terms(factor)) is not None:
            return Linear((c * d, j + k, node) for c, j, _ in short for d, k, node in pieces(other))
    if len(left := pieces(a)) == len(right := pieces(b)) == 1:
        # With the monomials outside, z*f*f is seen to be a square.
        [(c, j, a)], [(d, k, b)] = left, right
        if c * d != 1 or j + k:
            return Linear([(c * d, j + k, Product(a, b))])
    return Product(a, b)


def natural_power(node: Node, exponent: int) -> Node:
    if len(terms := pieces(node)) == 1 and (terms[0][0] != 1 or terms[0][1]):
        [(factor, shift, inner)] = terms  # its factor's power is sized up before it is taken
        return scale(
            natural_power(inner, exponent), integer_power(factor, exponent), shift * exponent
        )
    result: Node = repeated_squaring(node, exponent, UNIT, multiply)
    return result


def first_terms(
    a: Node, b: Node, settled: Callable[[int, int], bool]
) -> Task[tuple[int, int] | None]:
    """Return the valuations of two nodes, or `None` once their leading zeros make them irrelevant.

    The two are probed in turn, and one that cannot be read yet gives way to the other. That is
    what lets a zero of either factor hide the coefficient that is being computed.
    """
    yield from floor_of(a)
    yield from floor_of(b)
    unknown, failure = [a, b], None
    while not settled(a.floor + a.zeros, b.floor + b.zeros):
        if not unknown:
            if failure is not None:
                raise failure
            return a.floor + a.zeros, b.floor + b.zeros
        node = min(unknown, key=lambda node: node.floor + node.zeros)
        try:
            if (yield from probe(node)):
                unknown.remove(node)
        except UNAVAILABLE as error:
            unknown.remove(node)
            failure = error
    return None


class Product(Node):
    def __init__(self, a: Node, b: Node) -> None:
        super().__init__()
        self._a, self._b = a, b
        self._found: tuple[int, int, RelaxedProduct] | None = None

    def locate(self) -> Task[int]:
        return (yield from floor_of(self._a)) + (yield from floor_of(self._b))

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        a, b = self._a, self._b
        if high - self.floor > 1000:
            reserve(high - self.floor, 0, "This many terms of the stream")
        if self._found is None:
            valuations = yield from first_terms(a, b, lambda i, j: i + j >= high)
            if valuations is None:
                return [ZERO] * (high - low)
            i, j = valuations
            # A chain of squares doubles this at each link, and all the links are kept.
            bits = size(a.read(i, i + 1)[0]) + size(b.read(j, j + 1)[0])
            reserve(8, bits, "The first term of this product", WORKSPACE)
            self._found = i, j, RelaxedProduct(_reader(a, i), _reader(b, j), a is b)
        i, j, relaxed = self._found
        length = high - i - j
        if length <= 0:
            return [ZERO] * (high - low)
        yield a, a.floor, high - j
        yield b, b.floor, high - i
        if high - low >= BULK_MIN_TERMS + length // 8:
            left = block_of(a.read(i, i + length))
            right = left if a is b else block_of(b.read(j, j + length))
            return left.times(right, length).slice(low - i - j, length)
        return [relaxed.term(n) if n >= 0 else ZERO for n in range(low - i - j, length)]


def _reader(node: Node, valuation: int) -> Reader:
    values, offset = node.values, valuation - node.floor
    return lambda start, stop: values[start + offset : stop + offset]
