"""Nodes that work term by term, and the two that delay or close a definition."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable
from functools import partial
from math import gcd
from operator import add, mul, neg

from fps.kernels.block import Block, block_of, zeros
from fps.kernels.closed_forms import at_monomial
from fps.kernels.ring import Ring, ring_of
from fps.kernels.rings.rational import EMPTY, RATIONALS, UNIT, RationalBlock
from fps.kernels.rings.sparse import shifted
from fps.scalars.number import Scalar, integer_power
from fps.scalars.rational import ONE, ZERO
from fps.scalars.residue import reduced
from fps.series.closed import RationalSeries
from fps.series.requirements import no_integral
from fps.series.streams.depth import Trail, is_marked
from fps.series.streams.engine import FIRST_TERMS, SHORT_LENGTH, Node, shared
from fps.series.streams.leaves import Closed
from fps.support.budget import WORKSPACE, reserve
from fps.support.errors import NonProductiveError, UnfinishedError
from fps.support.gmp import fac, mpq
from fps.support.text import brief

ONE_NODE = Closed(RationalSeries([1]))
Term = tuple[Scalar, int, Node]  # coefficient * z^shift * node


def block_from(node: Node, start: int, high: int, trail: Trail) -> Block:
    """Return the block of a node's coefficients from any `start` up to `high`."""
    block = node.head(high, trail)
    places = node.start - start  # type: ignore[operator]
    return shifted(block, places) if places else block


def with_factor(ring: Ring | None, factor: Scalar) -> Ring | None:
    """Return the `pure_ring` of a multiple of a node."""
    return ring if ring is None or type(factor) is mpq else shared(ring, ring_of([factor]))


class Linear(Node):
    """A sum of shifted multiples of nodes."""

    def __init__(self, terms: Iterable[Term]) -> None:
        merged: dict[tuple[int, Node], Term] = {}
        ring: Ring | None = RATIONALS
        for factor, shift, node in terms:
            # A cancelled term stays, so that an error in it is still raised.
            before = merged.get((shift, node))
            merged[shift, node] = before[0] + factor if before else factor, shift, node
            if ring and (node.pure_ring is not ring or type(factor) is not mpq):
                ring = with_factor(shared(ring, node.pure_ring), factor)
        super().__init__(None, ring)
        self.terms = [*merged.values()]

    def locate(self, trail: Trail) -> int:
        return min([shift + node.valuation_bound(trail) for _, shift, node in self.terms] or [0])

    def stride(self) -> int:
        found = 0
        for _, shift, node in self.terms:
            inner = 0 if node is ONE_NODE else node.step if type(node) is Inflated else 1
            if (found := gcd(found, shift, inner)) == 1:
                break
        return found

    def term(self, n: int, trail: Trail) -> Scalar:
        total: Scalar = ZERO
        for factor, shift, node in self.terms:
            if node is not ONE_NODE:
                value = node.at(n - shift, trail)
                value = value if factor == 1 else factor * value
                total = value if total is ZERO else total + value
            elif shift == n:
                total = total + factor
        return total

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        start = self.valuation_bound(trail)
        if high - low > SHORT_LENGTH and self.is_bulk(start, low, high):
            # Blocks add much faster than numbers, unless they need a long common denominator.
            sample = block_of(self.produce(low, low + FIRST_TERMS, trail))
            if isinstance(sample, RationalBlock):
                count = sum(node is not ONE_NODE for _, _, node in self.terms)
                is_quicker = count > 2 and all(map(mpq.is_integer, sample.values))
            else:
                is_quicker = sample.ring.is_quasi_linear
            if is_quicker:
                return self.expand(start, high, trail).slice(low - start, high - start)
        total: list[Scalar] | None = None
        for factor, shift, node in self.terms:
            if node is not ONE_NODE:
                values = node.fetch(low - shift, high - shift, trail)
                if factor != 1:
                    values = [*map(neg if factor == -1 else partial(mul, factor), values)]
                total = values if total is None else list(map(add, total, values))
        total = total or [ZERO] * (high - low)
        for factor, shift, node in self.terms:
            if node is ONE_NODE and low <= shift < high:
                total[shift - low] += factor
        return total

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        total: Block = EMPTY
        for factor, shift, node in self.terms:
            if node is not ONE_NODE:
                block = block_from(node, start - shift, high - shift, trail)
            elif shift < high:
                block = shifted(UNIT, shift - start)
            else:
                continue
            if total is not EMPTY and factor == -1:
                total -= block
            else:
                total = block.scale(factor) if total is EMPTY else total + block.scale(factor)
        return total


class Termwise(Node):
    """Coefficient n is rule(n, coefficient n + offset of each operand)."""

    def __init__(
        self,
        rule: Callable[..., Scalar],
        *operands: Node,
        offset: int = 0,
        start: int | None = None,
        pure_ring: Ring | None = None,
    ) -> None:
        super().__init__(start, pure_ring)
        self._rule, self._operands, self._offset = rule, operands, offset

    def locate(self, trail: Trail) -> int:
        return max([node.valuation_bound(trail) for node in self._operands]) - self._offset

    def term(self, n: int, trail: Trail) -> Scalar:
        if len(self._operands) == 1:
            return self._rule(n, self._operands[0].at(n + self._offset, trail))
        return self._rule(n, *[node.at(n + self._offset, trail) for node in self._operands])

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        first, stop = low + self._offset, high + self._offset
        columns = [node.fetch(first, stop, trail) for node in self._operands]
        return list(map(self._rule, range(low, high), *columns))

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return block_of(self.produce(start, high, trail))


class Tail(Termwise):
    """The coefficients from `index` on, moved so that they begin at z^start."""

    def __init__(self, node: Node, index: int, start: int) -> None:
        offset, ring = index - start, node.pure_ring
        super().__init__(lambda n, value: value, node, offset=offset, start=start, pure_ring=ring)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        [node], first = self._operands, start + self._offset
        if (
            node.valuation_bound(trail) < first and not node.pure_ring
        ):  # its earlier terms are not needed
            return super().expand(start, high, trail)
        return block_from(node, first, high + self._offset, trail)


class Derivative(Termwise):
    def __init__(self, node: Node) -> None:
        super().__init__(lambda n, value: (n + 1) * value, node, offset=1, pure_ring=node.pure_ring)

    def locate(self, trail: Trail) -> int:
        start = super().locate(trail)
        return 0 if start == -1 else start

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        if not (self.pure_ring and 0 <= start <= SHORT_LENGTH):
            return super().expand(start, high, trail)
        return block_from(self._operands[0], 0, high + 1, trail).derivative().shift(-start)


class Integral(Termwise):
    def __init__(self, node: Node) -> None:
        super().__init__(
            lambda n, c: c / n if n else ZERO, node, offset=-1, pure_ring=node.pure_ring
        )

    def locate(self, trail: Trail) -> int:
        if residue := self._operands[0].at(-1, trail):
            raise no_integral(residue)
        return super().locate(trail)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        if not 1 <= start <= SHORT_LENGTH:
            return super().expand(start, high, trail)
        return block_from(self._operands[0], 0, high - 1, trail).integral().shift(-start)


class Factorials(Node):
    """The numbers n!, or their residues."""

    def __init__(self, modulus: int) -> None:
        super().__init__(0)
        self.in_order = modulus > 0
        self.values.append(reduced(ONE, modulus) if modulus else ONE)

    def term(self, n: int, trail: Trail) -> Scalar:
        if n <= len(self.values) or n - 1 in self.scattered:
            return n * self.at(n - 1, trail)
        reserve(1, n * n.bit_length(), "n! for this n", WORKSPACE)
        return mpq(fac(n))


class Inflated(Node):
    """f(factor * z^step)."""

    def __init__(self, node: Node, factor: Scalar, step: int) -> None:
        super().__init__(None, with_factor(node.pure_ring, factor))
        self.inner, self.factor, self.step = node, factor, step

    def locate(self, trail: Trail) -> int:
        return self.inner.valuation_bound(trail) * self.step

    def stride(self) -> int:
        return self.step

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        first, last = -(-low // self.step), -(-high // self.step)
        values = self.inner.fetch(first, last, trail)
        if self.factor != ONE:
            values = [v * integer_power(self.factor, k) for k, v in enumerate(values, first)]
        result = zeros(high - low)
        result[first * self.step - low :: self.step] = values
        return result

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        block = at_monomial(self.inner.head(-(-high // self.step), trail), self.factor, self.step)
        return block.scale(integer_power(self.factor, start // self.step)) if start else block


class Section(Node):
    """The coefficients step*n + offset."""

    CONTIGUOUS_MAX_STEP = 64

    def __init__(self, node: Node, step: int, offset: int) -> None:
        super().__init__()
        self._node, self._step, self._offset = node, step, offset

    def locate(self, trail: Trail) -> int:
        return -((self._offset - self._node.valuation_bound(trail)) // self._step)

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        wanted = range(
            low * self._step + self._offset, high * self._step + self._offset, self._step
        )
        if self._step <= self.CONTIGUOUS_MAX_STEP:
            return self._node.fetch(wanted[0], wanted[-1] + 1, trail)[:: self._step]
        # From the last, so that a node that needs earlier terms makes them in bulk.
        return [self._node.at(n, trail) for n in reversed(wanted)][::-1]


class Deferred(Node):
    """A node that is built on its first read, because building it reads coefficients.

    If `regular` has no negative powers then neither has the result, and locating reads nothing.
    """

    _target: Node | None = None

    def __init__(
        self,
        build: Callable[[Trail], Node],
        regular: Node | None = None,
        pure_ring: Ring | None = None,
    ) -> None:
        super().__init__(0 if regular is ONE_NODE else None, pure_ring)
        self._build, self._regular = build, regular

    def target(self, trail: Trail) -> Node:
        if self._target is None:
            built = self._build(trail)
            self._target = self._target or built  # building may have built it already
        return self._target

    def locate(self, trail: Trail) -> int:
        if self._regular is not None and self._regular.valuation_bound(trail) >= 0:
            return 0
        return self.target(trail).valuation_bound(trail)

    def term(self, n: int, trail: Trail) -> Scalar:
        return (self._target or self.target(trail)).at(n, trail)

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        return self.target(trail).fetch(low, high, trail)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return block_from(self.target(trail), start, high, trail)


class Recursive(Node):
    """The unknown of an equation f = rule. Every cycle of the graph passes through one."""

    in_order = True

    def __init__(self, start: int = 0, head: Iterable[Scalar] = ()) -> None:
        super().__init__(start)
        self.values += head
        self.rule: Node | None = None

    def term(self, n: int, trail: Trail) -> Scalar:
        if self.rule is None:
            raise UnfinishedError(
                f"The equation reads coefficient {brief(n)} of its unknown at once. "
                "Use arithmetic on series only, or give that term in `initial`."
            )
        if is_marked(mark := (self, n), trail):
            raise NonProductiveError(
                f"Coefficient {brief(n)} is needed in order to compute itself. If the equation "
                "needs leading terms to get started, give them as `initial=[...]`. If each "
                "coefficient depends on itself, use Stream.solve(lambda f: right - f, initial)."
            )
        try:
            at = self.rule.at
        except ReferenceError:
            raise NonProductiveError(
                "This stream is a part of an equation whose solution was discarded. Keep that."
            ) from None
        return at(n, (*trail, mark))

    def disown(self) -> None:
        self.rule = self.rule and weakref.proxy(self.rule)
