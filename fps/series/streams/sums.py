"""Infinite sums, at a cost that follows the nonzero terms. A product is the exponential of one."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate, compress, repeat
from operator import add, mul

from fps.kernels.block import Block, block_of, zeros
from fps.kernels.rings.sparse import GAP, shifted, sparse_block, sparse_quotient
from fps.scalars.number import Scalar, integer_power, size
from fps.series.closed import RationalSeries
from fps.series.streams.arguments import require_function
from fps.series.streams.depth import Trail
from fps.series.streams.engine import BULK_MIN_TERMS, Node
from fps.series.streams.leaves import Closed
from fps.series.streams.nodes import Inflated, Linear, Term, block_from
from fps.series.streams.unexpanded import Unexpanded
from fps.support.budget import reserve
from fps.support.errors import DomainError, whole
from fps.support.text import brief
from fps.support.threads import Callbacks

LOOK_AHEAD = 4  # terms beyond those needed, in which a broken promise is noticed
TERM_BITS = 8000  # what the objects of one term occupy

Run = tuple[int, Scalar, int, Scalar]  # (k, c, d, r) is c z^k/(1 - r z^d), or c z^k if d is 0
# What has to vanish below the term's order, or its valuation, which is None for zero; then the
# geometric series and the multiples of nodes that are added.
Summand = tuple[Node | int | None, Sequence[Run], Sequence[Term]]


class Order:
    """The promised orders of the terms from `first` on, which never fall."""

    def __init__(self, order: Callable[[int], object] | None, first: int) -> None:
        if order is not None:
            require_function(order, "order")
        self._order, self.first = order, first

    def __call__(self, k: int) -> int:
        if self._order is None:
            return k
        with Callbacks.lock:
            here = whole(self._order(k), f"order({k})")
            before = whole(self._order(k - 1), f"order({k - 1})") if k > self.first else here
            if before > here:
                raise DomainError(
                    f"order must never fall, but order({k - 1}) is {brief(before)} and "
                    f"order({k}) is {brief(here)}."
                )
        return here

    def reaching(self, bound: int, near: int) -> int:
        """Return the first term whose order is at least `bound`. It is likely to follow `near`."""
        if self._order is None and bound - self.first < 1 << 16:
            return max(bound, self.first)
        k, step = near if near > self.first and self(near) < bound else self.first, 1
        while self(k + step - 1) < bound:
            k, step = k + step, 2 * step
            if step > 64:
                what = f"The terms whose order is below {brief(bound)}"
                reserve(k - self.first, TERM_BITS, f"{what} (order must grow without bound)")
        return k + bisect_left(range(k, k + step - 1), bound, key=self)


class Ledger:
    """What the terms before `stop` add to the coefficients low <= n < high, by their shape."""

    def __init__(self, low: int, high: int, stop: int) -> None:
        self.low, self.high, self.stop, self.steps = low, high, stop, 0
        self.totals = zeros(high - low)  # from sparse closed forms
        self.due: dict[int, list[Term]] = defaultdict(list)  # series in z^k, where they count
        self.dense: list[Term] = []

    def enter_run(self, first: int, value: Scalar, step: int, ratio: Scalar) -> None:
        totals, index = self.totals, first - self.low
        if index < 0 < step:
            value, index = value * integer_power(ratio, -(index // step)), index % step
        if not 0 <= index < len(totals):
            return
        if not step or index + step >= len(totals):
            totals[index] += value
            return
        before = totals[index::step]
        if len(before) > 64:
            self._spend(len(before))
            reserve(len(before), (size(ratio) - 2) * len(before) // 2, "These terms of the sum")
        run = repeat(value) if ratio == 1 else accumulate(repeat(ratio), mul, initial=value)
        totals[index::step] = map(add, before, run)

    def enter(self, piece: Term) -> None:
        factor, shift, node = piece
        if type(node) is Unexpanded:
            piece = factor, shift, (node := node.within(self.high - shift))
        if type(node) is Closed and _is_sparse(node.form):
            terms = _expanded(node.form, self.low - shift, self.high - shift)
            self._spend(len(terms))
            for n, value in terms:
                if n + shift >= self.low:
                    self.totals[n + shift - self.low] += factor * value
        elif type(node) is Inflated and node.step > 1:
            for n in range(self.low + (shift - self.low) % node.step, self.high, node.step):
                self.due[n].append(piece)
        else:
            self.dense.append(piece)
            reserve(len(self.dense) * (self.high - self.low + 64) // 2, 0, "These terms of the sum")

    def _spend(self, steps: int) -> None:
        self.steps += steps
        reserve(self.steps, 0, "These terms of the sum")  # only their time, but in like measure


def _is_sparse(form: RationalSeries) -> bool:
    top, bottom = form._numerator, form._denominator
    return (len(bottom) == 1 or bottom.is_sparse) and (top.is_sparse or len(top) <= GAP)


def _expanded(form: RationalSeries, low: int, high: int) -> list[tuple[int, Scalar]]:
    """Return the nonzero terms from `low` up to `high`, and perhaps earlier ones."""
    shift, lags = form._shift, form._denominator.terms()[1:]
    if lags and (high - shift) // lags[0][0] > 64 + high - low:  # a jump is shorter
        return [term for term in enumerate(form[low:high], low) if term[1]]
    return sparse_quotient([(k + shift, c) for k, c in form._numerator.terms()], lags, high)


class Summation(Node):
    """The sum of the terms from `order.first` on, of which each vanishes below its order."""

    def __init__(self, term: Callable[[int], Summand], order: Order, name: str, most: int) -> None:
        super().__init__()
        self._term, self._order, self._name, self._most = term, order, name, most
        self._built: dict[int, Summand] = {}
        self._vanishes: dict[int, int] = {}  # below which exponent each witness was seen to be 0
        self._checked = order.first  # the terms before this one keep their promise
        self._failed: int | None = None  # a term that raised ahead of time waits until it is needed
        # Taken out while it is changed, so that Ctrl-C or another thread only costs a new one.
        self._ledger: list[Ledger] = []

    def locate(self, trail: Trail) -> int:
        start = min(self._order(self._order.first), self._most)
        self._look_ahead(self._order.first, start, trail)
        return start

    prefers_block = Node.is_bulk

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        total, dense = self._sparse_part(low, high, trail)
        for factor, shift, node in dense:
            values = node.fetch(low - shift, high - shift, trail)
            total = [*map(add, total, values if factor == 1 else map(mul, repeat(factor), values))]
        return total

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        values, dense = self._sparse_part(start, high, trail)
        is_sparse = len(values) > 1000 and GAP * sum(map(bool, values)) < len(values)
        total = (
            sparse_block(dict(compress(enumerate(values), values))).dense()
            if is_sparse
            else block_of(values)
        )
        for factor, shift, node in dense:
            if type(node) is Closed and node.start < high - shift:  # its block is not worth keeping
                block = node.expand(node.start, high - shift, trail)
                total += shifted(block, node.start + shift - start).scale(factor)
            else:
                total += block_from(node, start - shift, high - shift, trail).scale(factor)
        return total

    def _sparse_part(self, low: int, high: int, trail: Trail) -> tuple[list[Scalar], list[Term]]:
        """Return the sum of the sparse pieces, and the pieces that are still to be added."""
        order = self._order
        stop = order.reaching(high, self._checked - 1)
        for k in range(self._checked, stop):
            if (n := self._lowest(k, bound := order(k), trail)) < bound:
                raise self._broken(k, n)
            self._checked = k + 1
            if k - order.first in (1 << 10, 1 << 13, 1 << 16):  # an oversized sum is refused early
                self._sorted(low, high, k)
        self._look_ahead(stop, high, trail)
        total, due, dense = self._sorted(low, high, stop)
        for factor, shift, node in due:
            step = 1
            if type(node) is Inflated and node.factor == 1:
                step, node = node.step, node.inner
            begin, end = -((shift - low) // step), -((shift - high) // step)
            values = [node.at(begin, trail)] if end == begin + 1 else node.fetch(begin, end, trail)
            for k, value in enumerate(values, begin):
                if value:
                    total[k * step + shift - low] += value if factor == 1 else factor * value
        return total, dense

    def _sorted(
        self, low: int, high: int, stop: int
    ) -> tuple[list[Scalar], list[Term], list[Term]]:
        """Return the totals, the due pieces and the dense ones of the terms before `stop`."""
        try:
            ledger = self._ledger.pop()
        except IndexError:
            ledger = None
        if not (ledger and ledger.low <= low and high <= ledger.high and ledger.stop <= stop):
            known = len(self.values) + len(self.scattered)
            end = max(high, low + known + 32 * (known > 0 or low < 32))
            ledger = Ledger(low, end if high - low < BULK_MIN_TERMS else high, self._order.first)
        for k in range(ledger.stop, stop):
            _, runs, pieces = self._built[k]
            for run in runs:
                ledger.enter_run(*run)
            for piece in pieces:
                ledger.enter(piece)
        ledger.stop = stop
        due = {id(p): p for n in range(low, high) if n in ledger.due for p in ledger.due[n]}
        totals, dense = ledger.totals[low - ledger.low : high - ledger.low], ledger.dense[:]
        self._ledger[:] = [ledger]
        return totals, [*due.values()], dense

    def _lowest(self, k: int, bound: int, trail: Trail) -> int:
        """Return the `lowest` exponent of a term's witness. The term is built once."""
        if k not in self._built:
            with Callbacks.lock:
                if k not in self._built:
                    self._built[k] = self._term(k)
        if not isinstance(witness := self._built[k][0], Node):
            return bound if witness is None else witness
        if (n := self._vanishes.get(k)) is None or n < bound:
            n = self._vanishes[k] = lowest(witness, bound, trail)
        return n

    def _look_ahead(self, stop: int, high: int, trail: Trail) -> None:
        for k in range(stop, stop + LOOK_AHEAD):
            if k == self._failed and k not in self._built:
                return
            try:
                n = self._lowest(k, high, trail)
            except Exception:  # it is raised again by the read that needs this term
                self._failed = k
                return
            if n < high:
                raise self._broken(k, n)

    def _broken(self, k: int, n: int) -> DomainError:
        return DomainError(
            f"{self._name.format(k)} must vanish below z^{brief(self._order(k))}, but has a term "
            f"in z^{n}, so a coefficient could depend on infinitely many of them. Say where each "
            "begins with order=lambda k: ..., which must never fall and must grow without bound."
        )


def lowest(node: Node, bound: int, trail: Trail, is_piece: bool = False) -> int:
    """Return the valuation if it is below `bound`, and otherwise an exponent between the two."""
    step = 1
    while type(node) is Inflated:
        step, bound = step * node.step, -(-bound // node.step)
        node = node.inner
    if type(node) is Closed:
        return step * (node.start if node.form else bound)
    if type(node) is Linear and not is_piece:
        starts = [k + lowest(piece, bound - k, trail, True) for _, k, piece in node.terms]
        if (found := min(starts, default=bound)) >= bound:  # an earlier term may cancel
            return step * found
    if (low := node.valuation_bound(trail) + node.zeros) < bound:
        low = next(compress(range(low, bound), node.fetch(low, bound, trail)), bound)
        node.zeros = max(node.zeros, low - node.valuation_bound(trail))
    return step * low
