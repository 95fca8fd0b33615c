"""Nodes that work term by term, and the two that delay or close a definition."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from operator import add, mul, neg

from fps.kernels.block import Block, zeros
from fps.kernels.recurrence import watch_growth
from fps.scalars.number import Scalar, integer_power, size
from fps.scalars.rational import ONE, ZERO
from fps.series.closed import RationalSeries
from fps.series.requirements import no_integral
from fps.series.streams.engine import Busy, Node, Task, fetch, floor_of
from fps.series.streams.sources import Closed
from fps.support.errors import NonProductiveError
from fps.support.text import brief

UNIT = Closed(RationalSeries([1]))
Term = tuple[Scalar, int, Node]  # coefficient * z^shift * node


class Linear(Node):
    """A sum of shifted multiples of nodes."""

    def __init__(self, terms: Iterable[Term]) -> None:
        super().__init__()
        merged: dict[tuple[int, Node], Scalar] = {}
        for factor, shift, node in terms:
            merged[shift, node] = merged.get((shift, node), ZERO) + factor
        # A cancelled term stays, so that an error in it is still raised.
        self.terms = [(factor, shift, node) for (shift, node), factor in merged.items()]

    def locate(self) -> Task[int]:
        starts = []
        for _, shift, node in self.terms:
            starts.append(shift + (yield from floor_of(node)))
        return min(starts, default=0)

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        total: list[Scalar] | None = None
        for factor, shift, node in self.terms:
            if node is not UNIT:
                yield node, low - shift, high - shift
                if factor:
                    values = node.read(low - shift, high - shift)
                    if factor != 1:
                        values = [*map(neg if factor == -1 else partial(mul, factor), values)]
                    total = values if total is None else list(map(add, total, values))
        total = total or [ZERO] * (high - low)
        for factor, shift, node in self.terms:
            if node is UNIT and low <= shift < high:
                total[shift - low] += factor
        return total


class Termwise(Node):
    """Coefficient n is rule(n, coefficient n + offset of each operand)."""

    def __init__(
        self,
        rule: Callable[..., Scalar],
        *operands: Node,
        offset: int = 0,
        start: int | None = None,
    ) -> None:
        super().__init__(start)
        self._rule, self._operands, self._offset = rule, operands, offset

    def locate(self) -> Task[int]:
        starts = []
        for node in self._operands:
            starts.append((yield from floor_of(node)))
        return max(starts) - self._offset

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        columns = []
        for node in self._operands:
            columns.append((yield from fetch(node, low + self._offset, high + self._offset)))
        return list(map(self._rule, range(low, high), *columns))


def tail_of(node: Node, index: int, start: int) -> Node:
    """Return the coefficients from `index` on, moved so that they begin at z^start."""
    return Termwise(lambda n, value: value, node, offset=index - start, start=start)


class Derivative(Termwise):
    def __init__(self, node: Node) -> None:
        super().__init__(lambda n, value: (n + 1) * value, node, offset=1)

    def locate(self) -> Task[int]:
        start = yield from super().locate()
        return 0 if start == -1 else start


class Integral(Termwise):
    def __init__(self, node: Node) -> None:
        super().__init__(lambda n, value: value / n if n else ZERO, node, offset=-1)

    def locate(self) -> Task[int]:
        [residue] = yield from fetch(self._operands[0], -1, 0)
        if residue:
            raise no_integral(residue)
        return (yield from super().locate())


class Stretch(Node):
    """f(factor * z^stride)."""

    def __init__(self, node: Node, factor: Scalar, stride: int) -> None:
        super().__init__()
        self.inner, self.factor, self.stride = node, factor, stride

    def locate(self) -> Task[int]:
        return (yield from floor_of(self.inner)) * self.stride

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        first, last = -(-low // self.stride), -(-high // self.stride)
        values = yield from fetch(self.inner, first, last)
        if self.factor != ONE:
            values = [v * integer_power(self.factor, k) for k, v in enumerate(values, first)]
        result = zeros(high - low)
        for k, value in enumerate(values, first):
            result[k * self.stride - low] = value
        return result


class Section(Node):
    """The coefficients step*n + offset."""

    CONTIGUOUS_MAX_STEP = 64

    def __init__(self, node: Node, step: int, offset: int) -> None:
        super().__init__()
        self._node, self._step, self._offset = node, step, offset

    def locate(self) -> Task[int]:
        return -((self._offset - (yield from floor_of(self._node))) // self._step)

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        wanted = range(
            low * self._step + self._offset, high * self._step + self._offset, self._step
        )
        if self._step <= self.CONTIGUOUS_MAX_STEP:
            return (yield from fetch(self._node, wanted[0], wanted[-1] + 1))[:: self._step]
        values = []
        for n in reversed(wanted):  # a node that needs earlier terms then makes them in bulk
            values += yield from fetch(self._node, n, n + 1)
        return values[::-1]


class Deferred(Node):
    """A node that is built on its first read, because building it reads coefficients.

    If `regular` has no negative powers then neither has the result, and locating reads nothing.
    """

    def __init__(self, build: Callable[[], Task[Node]], regular: Node | None = None) -> None:
        super().__init__()
        self._build, self._regular = build, regular
        self._target: Node | None = None

    def target(self) -> Task[Node]:
        if self._target is None:
            built = yield from self._build()
            self._target = self._target or built  # building may have built it already
        return self._target

    def locate(self) -> Task[int]:
        if self._regular is not None and (yield from floor_of(self._regular)) >= 0:
            return 0
        return (yield from floor_of((yield from self.target())))

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        return (yield from fetch((yield from self.target()), low, high))


class UnfinishedError(NonProductiveError):
    """An unknown was read while its equation was still being written down."""


class Recursive(Node):
    """The unknown of an equation f = rule. Every cycle of the graph passes through one.

    `bulk(high)`, if there is one, computes all coefficients below `high` by a dense kernel.
    """

    in_order = True
    BULK_MIN_TERMS, TRIAL_TERMS = 16, 256

    def __init__(self, start: int = 0, bulk: Callable[[int], Task[Block]] | None = None) -> None:
        super().__init__(start)
        self.rule: Node | None = None
        self._bulk = bulk

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        start = self.floor
        if self.rule is None:
            raise UnfinishedError(
                f"The equation reads coefficient {brief(low)} of its unknown at once. "
                "Use arithmetic on streams and closed forms only, or give that term in `initial`."
            )
        if self._bulk is not None and high - low >= self.BULK_MIN_TERMS + (low - start) // 2:
            if high - start > 64 * self.TRIAL_TERMS > 64 * (low - start):
                # The operands of a long run may take minutes, so a short one sizes it up first.
                trial = yield from self._bulk(start + self.TRIAL_TERMS)
                watch_growth(lambda k: size(trial[k]), self.TRIAL_TERMS, high - start)
            return (yield from self._bulk(high)).slice(low - start, high - start)
        if self in busy:
            raise NonProductiveError(
                f"Coefficient {brief(low)} is needed in order to compute itself. If the equation "
                "needs leading terms to get started, give them as `initial=[...]`. If each "
                "coefficient depends on itself, use Stream.solve(lambda f: right - f, initial)."
            )
        busy.add(self)
        try:
            look = max(2 * (low - start), 64)
            for n in range(low, high):
                if n - start == look:
                    look = watch_growth(lambda k: size(self.values[k]), look, high - start)
                yield self.rule, n, n + 1
                self.store(n, self.rule.read(n, n + 1))
        finally:
            busy.discard(self)
        return []
