"""The node that owns a cache of coefficients, and decides how to fill it.

A node has a rule for one term, and mostly a kernel for all its first terms as a block. Blocks pass
from node to node, and become numbers only where numbers are read. Caches only grow, each in one
atomic step and by values that are final: an exception, Ctrl-C or another thread can waste work
but not corrupt.
"""

from __future__ import annotations

from collections.abc import Callable

from fps.kernels.block import Block, block_of
from fps.kernels.recurrence import watch_growth
from fps.kernels.ring import Ring
from fps.kernels.rings.rational import EMPTY, RATIONALS
from fps.scalars.number import Scalar, size
from fps.scalars.rational import ZERO
from fps.series.streams.depth import MAX_DEPTH, STEP, Trail, is_marked, postponed
from fps.support.budget import reserve, search_limit
from fps.support.errors import LimitError, ZeroSeriesError

ZeroTest = Callable[[], bool]  # whether a series can be proved to be zero

ZEROS_BEFORE_PROOF = 32
BULK_MIN_TERMS = 8  # fewer new terms than this, and half of the known ones, are found one by one
# A kernel takes hardly longer for this many terms than for one. Up to the second length even a sum
# is best read from a block, and up to the third a pure node doubles its block.
FIRST_TERMS, SHORT_LENGTH, DOUBLED_LENGTH = 16, 64, 256
TRIAL_TERMS = 256
AHEAD = "ahead"  # marks the trail below a node that reads ahead


class Node:
    """`values` holds the coefficients from `start` on, and `scattered` any beyond a gap.

    `start` bounds the valuation from below, and is `None` until `locate` has found it. A *pure*
    node is made of closed forms and recurrences over one cheap ring, its `pure_ring`. Computing too
    many of its terms shows nowhere. Any other asks its operands for no more than it needs.
    """

    in_order = False  # whether a coefficient needs all earlier ones
    is_dense = False  # whether it needs all earlier ones of the operands
    twin: Node | None = None  # the same series by a quicker rule, which then takes over
    searched = 0  # the work that was allowed for finding one, in vain
    horizon = 0  # a read from here on looks for twins first
    is_doubted = False  # whether a proof that it is zero has failed
    zeros = 0  # how many coefficients from `start` on were seen to be zero
    _head: tuple[int, Block] | None = None  # an exponent, and the terms from `start` up to it

    def __init__(self, start: int | None = None, pure_ring: Ring | None = None) -> None:
        self.start, self.pure_ring = start, pure_ring
        self.values: list[Scalar] = []
        self.scattered: dict[int, Scalar] = {}

    def locate(self, trail: Trail) -> int:
        raise NotImplementedError

    def term(self, n: int, trail: Trail) -> Scalar:
        """Compute one coefficient. A subclass overrides this, `produce`, or both."""
        return self.produce(n, n + 1, trail)[0]

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        """Compute the coefficients from `low` on, at least up to `high`."""
        start, values = self.valuation_bound(trail), self.values
        look = max(1 << (low - start - 1).bit_length(), 64)
        for k in range(low - start, high - start):
            if k == len(values):
                if k == look:
                    look = watch_growth(lambda i: size(values[i]), k, high - start)
                values[k : k + 1] = [self.term(k + start, trail)]
            elif k > len(values) and k + start not in self.scattered:
                value = self.scattered[k + start] = self.term(k + start, trail)
                reserve(high - start - k, size(value), "This many terms of the stream")
        return []

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        """Compute the block of the coefficients from `start` up to `high`."""
        return block_of(self.fetch(start, high, trail))

    def prefers_block(self, start: int, low: int, high: int) -> bool:
        """Say whether these coefficients, which are new, are best taken from `expand`."""
        if self.pure_ring:
            return self.is_dense or high - start <= SHORT_LENGTH
        known = self.known()
        return self.is_dense and high - known >= BULK_MIN_TERMS + (known - start) // 2

    def is_bulk(self, start: int, low: int, high: int) -> bool:
        """Say whether these coefficients follow the known ones, and outnumber them."""
        return low - start <= len(self.values) and high - low >= BULK_MIN_TERMS + low - start

    def stride(self) -> int:
        """Return a k for which this is plainly a series in z^k; 0 for a constant."""
        return 1

    def disown(self) -> None:
        """Leave the equation that defines this unknown to be kept alive by its solutions."""

    def known(self) -> int:
        """Return the exponent below which all is computed, for a node that is located."""
        end, head = (self.start or 0) + len(self.values), self._head
        return end if head is None or head[0] < end else head[0]

    def valuation_bound(self, trail: Trail) -> int:
        """Return `start`, locating it if need be."""
        if self.start is None:
            if len(trail) > MAX_DEPTH:
                return postponed(self.valuation_bound, (), trail)
            self.start = self.locate(trail + STEP)
        return self.start

    def at(self, n: int, trail: Trail) -> Scalar:
        """Return one coefficient."""
        start, values = self.start, self.values
        k = n - (self.valuation_bound(trail) if start is None else start)
        if k < len(values):
            return values[k] if k >= 0 else ZERO
        is_apart = k > len(values)
        if is_apart and n in self.scattered:
            return self.scattered[n]
        if (
            self.pure_ring
            or self.twin
            or self._head
            or len(trail) > MAX_DEPTH
            or (is_apart and (self.is_dense or self.in_order))
        ):
            return self.fetch(n, n + 1, trail)[0]
        value = self.term(n, trail + STEP)
        if is_apart:
            self.scattered[n] = value
        else:
            values[k : k + 1] = [value]
        return value

    def require(self, n: int, trail: Trail) -> None:
        """Make `values` reach coefficient n, for a node that is located."""
        end = self.start + len(self.values)  # type: ignore[operator]
        if n == end:
            self.at(n, trail)
        elif n > end:
            self.fetch(end, n + 1, trail)

    def fetch(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        """Return the coefficients low <= n < high."""
        start = self.valuation_bound(trail) if self.start is None else self.start
        end = start + len(self.values)
        if (
            high > end
            and high > low
            and (low <= end or not all(map(self.scattered.__contains__, range(low, high))))
        ):
            # Where nobody can tell, a gap is filled once the reads beyond it have cost as much.
            reach = FIRST_TERMS + 4 * len(self.scattered)
            is_near = (self.pure_ring or self.is_dense) and low - end <= reach
            first = end if low <= end or is_near else low
            if len(trail) > MAX_DEPTH:
                return postponed(self.fetch, (low, high), trail)
            if high - first > SHORT_LENGTH:
                reserve(high - first, 0, "This many terms of the stream")
            was_pure = self.pure_ring
            try:
                self._fill(start, first, high, high - low, trail + STEP)
            except Exception:
                if not was_pure:
                    raise
                self.pure_ring = None  # the terms that failed may not be needed
            if was_pure and not self.pure_ring:
                return self.fetch(low, high, trail)
        return self.read(low, high)

    def _fill(self, start: int, low: int, high: int, width: int, trail: Trail) -> None:
        end, ahead, head = start + len(self.values), high, self._head
        if low == end and width < BULK_MIN_TERMS:  # short reads share their costs
            run = max(1 << (high - start).bit_length() >> 5, FIRST_TERMS)
            ahead += (start - high) % run
        if head is None or head[0] < high:
            if self.twin is not None:
                return self.store(low, self.twin.fetch(low, ahead, trail))
            if not self.prefers_block(start, low, high):
                if self.in_order and low > end:
                    reserve(high - (low := end), 0, "This many terms of the stream")
                if head is not None and low == end:
                    self.store(low, head[1].slice(low - start, max(head[0], low) - start))
                    low, self._head = max(head[0], low), None
                return self.store(low, self.produce(low, ahead if self.pure_ring else high, trail))
            head = self._grown(start, ahead if self.pure_ring else high, trail)
        if end < low == high - 1:
            return self.store(low, [head[1][low - start]])
        stop = min(head[0], max(ahead, low + (low - start) // 4) if low == end else high)
        block = head[1] if head[0] - stop < FIRST_TERMS else head[1].truncate(stop - start)
        self.store(low, (block.shift(start - low) if low > start else block).slice(0, stop - low))
        if stop == head[0] and low == end and (stop - start > SHORT_LENGTH or not self.pure_ring):
            self._head = None  # the numbers say it all
        return None

    def head(self, high: int, trail: Trail) -> Block:
        """Return the coefficients from `start` up to `high`, as a block."""
        start, head = self.valuation_bound(trail) if self.start is None else self.start, self._head
        if high <= start:
            return EMPTY
        if head is None or head[0] < high:
            if (
                high <= start + len(self.values)
                or self.twin is not None
                or (
                    self.is_dense
                    and not self.pure_ring
                    and not self.prefers_block(start, start, high)
                )
            ):
                return block_of(self.fetch(start, high, trail))
            if len(trail) > MAX_DEPTH:
                return postponed(self.head, (high,), trail)
            was_pure = self.pure_ring
            try:
                head = self._grown(start, high, trail + STEP)
            except Exception:
                if not was_pure:
                    raise
                self.pure_ring = head = None
            if head is None:
                return self.head(high, trail)
        return head[1] if head[0] == high else head[1].truncate(high - start)

    def _grown(self, start: int, high: int, trail: Trail) -> tuple[int, Block]:
        length = high - start
        if self.pure_ring:
            known = self.known() - start if self._head or self.values else 0
            # Only one node of a path reads ahead, and all to the same lengths. Otherwise the
            # excess would compound, and a deep chain would ask for exponentially many terms.
            is_ahead = length <= FIRST_TERMS or (self.is_dense and length < _longer(known))
            if is_ahead and not is_marked(AHEAD, trail):
                wanted, length, trail = length, FIRST_TERMS, (*trail, AHEAD)
                while length < wanted:
                    length = _longer(length)
            length = max(length, FIRST_TERMS)
        if self.in_order and length > 64 * TRIAL_TERMS > 64 * len(self.values):
            # The operands of a long run may take minutes, so a short one sizes it up first.
            trial = self.expand(start, start + TRIAL_TERMS, trail)
            watch_growth(lambda k: size(trial[k]), TRIAL_TERMS, length)
        head = start + length, self.expand(start, start + length, trail)
        if length > len(self.values):
            self._head = head
        return head

    def store(self, low: int, values: list[Scalar]) -> None:
        offset = low - self.start  # type: ignore[operator]
        if offset <= len(self.values):
            self.values[offset : offset + len(values)] = values
        else:
            self.scattered.update(enumerate(values, low))

    def read(self, low: int, high: int) -> list[Scalar]:
        """Return coefficients that are stored."""
        start, values = self.start or 0, self.values
        if low < start:
            return [ZERO] * (min(start, high) - low) + self.read(start, max(high, start))
        if high - start <= len(values):
            return values[low - start : max(high - start, 0)]
        head = values[low - start :]
        return head + [self.scattered[n] for n in range(low + len(head), high)]


def _longer(length: int) -> int:
    return length + (length if length <= DOUBLED_LENGTH else length // 3)


def shared(a: Ring | None, b: Ring | None) -> Ring | None:
    """Return the `pure_ring` of a result. Two fields have none: their composite may be huge."""
    ring = a if b is a or b is RATIONALS else b if a is RATIONALS else None
    return ring if ring and ring.is_cheap else None


def first_terms(node: Node, high: int, trail: Trail) -> list[Scalar]:
    """Return the coefficients below `high`, from z^0 or from any negative powers."""
    return node.fetch(min(node.valuation_bound(trail), 0), high, trail)


def valuation_of(node: Node, is_zero: ZeroTest, trail: Trail) -> int:
    low, most = node.valuation_bound(trail), search_limit()
    if node.pure_ring and len(node.head(low + 1, trail)):  # this makes no numbers
        return low
    for n in range(low + node.zeros, low + most):
        if n >= low + ZEROS_BEFORE_PROOF and not node.is_doubted and is_zero is not bool:
            if is_zero():
                raise ZeroSeriesError(
                    "The stream is provably the zero series, so it has no first term to divide by."
                )
            node.is_doubted = True
        try:
            if node.at(n, trail):
                return n
            node.zeros = max(node.zeros, n + 1 - low)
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
