"""The node that owns a cache of coefficients, and the loop that fills it.

A node never calls another. Its rule is a generator that yields requests, and `run` serves
them from an explicit stack, so depth costs no recursion. Caches only grow, each in one atomic step
and by values that are final: an exception, Ctrl-C or another thread can waste work but not corrupt.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import ClassVar, TypeVar

from fps.scalars.number import Scalar
from fps.scalars.rational import ZERO
from fps.support.budget import reserve, search_limit
from fps.support.errors import LimitError, NonProductiveError, PrecisionError, ZeroSeriesError

T = TypeVar("T")
Request = tuple["Node", int, int]  # make coefficients low <= n < high of the node readable
Task = Generator[Request, None, T]
Busy = set["Node"]  # the recursive definitions that this evaluation is in the middle of
ZeroTest = Callable[[], bool]  # whether a series can be proved to be zero

ZEROS_BEFORE_PROOF = 32

# A rule may catch these and try another way.
UNAVAILABLE = (NonProductiveError, PrecisionError)


class Node:
    """`values` holds the coefficients from `start` on, and `scattered` any beyond a gap.

    `start` bounds the valuation from below, and is `None` until `locate` has found it.
    """

    in_order: ClassVar[bool] = False  # whether a coefficient needs all earlier ones
    twin: Node | None = None  # the same series by a quicker rule, which then takes over
    searched = 0  # the work that was allowed for finding one, in vain

    def __init__(self, start: int | None = None) -> None:
        self.start = start
        self.values: list[Scalar] = []
        self.scattered: dict[int, Scalar] = {}
        self.zeros = 0  # how many coefficients from `start` on were seen to be zero

    def locate(self) -> Task[int]:
        raise NotImplementedError

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        """Return the coefficients from `low` on, at least up to `high`."""
        raise NotImplementedError

    @property
    def floor(self) -> int:
        """`start`, for a node that has been asked for anything."""
        assert self.start is not None
        return self.start

    def supply(self, low: int, high: int, busy: Busy) -> Task[None]:
        if self.start is None:
            self.start = yield from self.locate()
        end = self.start + len(self.values)
        if high <= max(low, end):
            return
        if low <= end or self.in_order:
            low = end
        if high - low > 1:
            reserve(high - low, 0, "This many terms of the stream")
        if low == end or not all(n in self.scattered for n in range(low, high)):
            if self.twin is None:
                self.store(low, (yield from self.produce(low, high, busy)))
            else:
                ahead = low + len(self.values) // 16 if low == end else high
                self.store(low, (yield from fetch(self.twin, low, max(high, ahead))))

    def store(self, low: int, values: list[Scalar]) -> None:
        offset = low - self.floor
        if offset <= len(self.values):
            self.values[offset : offset + len(values)] = values
        else:
            self.scattered.update(enumerate(values, low))

    def read(self, low: int, high: int) -> list[Scalar]:
        """Return coefficients that a request has made readable."""
        start, values = self.floor, self.values
        if low < start:
            return [ZERO] * (min(start, high) - low) + (
                self.read(start, high) if high > start else []
            )
        if high - start <= len(values):
            return values[low - start : max(high - start, 0)]
        head = values[low - start :]
        return head + [self.scattered[n] for n in range(low + len(head), high)]


def run(task: Task[T]) -> T:
    """Serve the requests of a task, and those of the rules that they start."""
    stack: list[Task[object]] = [task]
    busy: Busy = set()
    error: BaseException | None = None
    origin = None
    while True:
        try:
            node, low, high = next(stack[-1]) if error is None else stack[-1].throw(error)
        except StopIteration as finished:
            stack.pop()
            if not stack:
                return finished.value  # type: ignore[no-any-return]
            error = None
        except Exception as raised:
            stack.pop()
            # Keep the frames that raised it, and drop those of the rules that it passes through.
            origin = origin if raised is error else raised.__traceback__
            error = raised.with_traceback(origin)
            if not stack:
                raise
        else:
            error = None
            if node.start is None or high > node.start + len(node.values):
                stack.append(node.supply(low, high, busy))


def fetch(node: Node, low: int, high: int) -> Task[list[Scalar]]:
    if node.start is None or high > node.start + len(node.values):
        yield node, low, high
    return node.read(low, high)


def floor_of(node: Node) -> Task[int]:
    if node.start is None:
        yield node, 0, 0
    return node.floor


def head_of(node: Node, high: int) -> Task[list[Scalar]]:
    """Return the coefficients below `high`, from z^0 or from any negative powers."""
    low = min((yield from floor_of(node)), 0)
    return (yield from fetch(node, low, high))


def probe(node: Node) -> Task[bool]:
    """Look at the first coefficient that is not known to be zero, and say whether it is nonzero."""
    zeros = node.zeros
    [value] = yield from fetch(node, node.floor + zeros, node.floor + zeros + 1)
    if not value:
        node.zeros = max(node.zeros, zeros + 1)
    return bool(value)


def valuation_of(node: Node, is_zero: ZeroTest = bool) -> Task[int]:
    low, most = (yield from floor_of(node)), search_limit()
    for n in range(low, low + most):
        if n == low + ZEROS_BEFORE_PROOF and is_zero():
            raise ZeroSeriesError(
                "The stream is provably the zero series, so it has no first term to divide by."
            )
        try:
            if (yield from fetch(node, n, n + 1))[0]:
                return n
        except LimitError as error:
            if n == low:
                raise
            raise LimitError(
                f"The first {n - low} coefficients of the stream are all 0, so it may be the zero "
                f"series. {error}"
            ) from None
    raise LimitError(
        f"The first {most} coefficients of the stream are all 0, so it may be the zero series. "
        "If it is not, search further with fps.limits(search=...)."
    )
