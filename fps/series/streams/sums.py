"""Infinite sums, at a cost that follows the nonzero terms. A product is the exponential of one."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from fps.kernels.rings.sparse import GAP, sparse_quotient
from fps.scalars.number import Scalar
from fps.scalars.rational import ZERO
from fps.series.closed import RationalSeries
from fps.series.streams.engine import Busy, Node, Task, fetch, floor_of
from fps.series.streams.nodes import Linear, Stretch, Term
from fps.series.streams.sources import Closed
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.text import brief
from fps.support.threads import Users

LOOK_AHEAD = 4  # terms beyond those needed, in which a broken promise is noticed
TERM_BITS = 8000  # what the objects of one term occupy


class Summand(NamedTuple):
    # What has to vanish below the term's order, or its valuation, which is None for zero.
    witness: Node | int | None
    pieces: list[Term]  # what is added


class Order:
    """The promised orders of the terms from `first` on, which never fall."""

    def __init__(self, order: Callable[[int], int] | None, first: int) -> None:
        self._order, self.first = order, first

    def __call__(self, k: int) -> int:
        if self._order is None:
            return k
        with Users.turn:
            here = self._order(k)
            if k > self.first and (before := self._order(k - 1)) > here:
                raise DomainError(
                    f"order must never fall, but order({k - 1}) is {brief(before)} and "
                    f"order({k}) is {brief(here)}."
                )
        return here

    def since(self, first: int) -> Order:
        return Order(self._order, first)

    def reaching(self, bound: int, k: int) -> int:
        """Return the first term from k on whose order is at least `bound`."""
        step = 1
        while self(k + step - 1) < bound:
            k, step = k + step, 2 * step
            what = f"The terms whose order is below {brief(bound)} (order must grow without bound)"
            reserve(k - self.first, TERM_BITS, what)
        return k + bisect_left(range(k, k + step - 1), bound, key=self)


class Ledger:
    """What the first terms add to the coefficients low <= n < high, sorted by their shape."""

    def __init__(self, low: int, high: int) -> None:
        self.low, self.high, self.count, self.steps = low, high, 0, 0
        self.totals: dict[int, Scalar] = {}  # from sparse closed forms
        self.due: dict[int, list[Term]] = defaultdict(list)  # series in z^k, where they count
        self.dense: list[Term] = []

    def enter(self, piece: Term) -> None:
        factor, shift, node = piece
        if isinstance(node, Closed) and _is_sparse(form := node.form):
            totals = self.totals
            terms = _expanded(form, self.low - shift, self.high - shift)
            self.steps += len(terms)
            reserve(self.steps, 0, "These terms of the sum")  # only their time, but in like measure
            for n, value in terms:
                totals[n + shift] = totals.get(n + shift, ZERO) + factor * value
        elif isinstance(node, Stretch) and node.stride > 1:
            for n in range(self.low + (shift - self.low) % node.stride, self.high, node.stride):
                self.due[n].append(piece)
        else:
            self.dense.append(piece)
            reserve(len(self.dense) * (self.high - self.low + 64) // 2, 0, "These terms of the sum")


def _is_sparse(form: RationalSeries) -> bool:
    top, bottom = form._top, form._bottom
    is_lambert = len(bottom) > form._shift and bottom.has_at_most(2)  # like z^k/(1 - z^k)
    return (len(bottom) == 1 or bottom.is_sparse or is_lambert) and (
        top.is_sparse or len(top) <= GAP
    )


def _expanded(form: RationalSeries, low: int, high: int) -> list[tuple[int, Scalar]]:
    """Return the nonzero terms from `low` up to `high`, and perhaps earlier ones."""
    shift, lags = form._shift, form._bottom.terms()[1:]
    if lags and (high - shift) // lags[0][0] > 64 + high - low:  # a jump is shorter
        return [term for term in enumerate(form[low:high], low) if term[1]]
    return sparse_quotient([(k + shift, c) for k, c in form._top.terms()], lags, high)


class Summation(Node):
    """The sum of the terms from `order.first` on, of which each vanishes below its order."""

    def __init__(self, term: Callable[[int], Summand], order: Order, name: str, most: int) -> None:
        super().__init__()
        self._term, self._order, self._name, self._most = term, order, name, most
        self._built: dict[int, Summand | Exception] = {}
        self._checked: list[Summand] = []
        # Taken out while it is changed, so that Ctrl-C or another thread only costs a new one.
        self._ledger: list[Ledger] = []

    def locate(self) -> Task[int]:
        start = min(self._order(self._order.first), self._most)
        yield from self._look_ahead(self._order.first, start)
        return start

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        first, checked = self._order.first, self._checked
        stop = self._order.reaching(high, self._near(high))
        for k in range(first + len(checked), stop):
            if (n := (yield from self._first_below(k, self._order(k), True))) is not None:
                raise self._broken(k, n)
            checked[k - first : k - first + 1] = [self._summand(k)]
            if k - first in (1 << 10, 1 << 13, 1 << 16):  # an oversized sum is refused early
                self._sorted(low, high, k - first)
        yield from self._look_ahead(stop, high)
        total, pieces = self._sorted(low, high, stop - first)
        for factor, shift, node in pieces:
            start, stride = max(low - shift, (yield from floor_of(node))), 1
            if isinstance(node, Stretch) and node.factor == 1:
                stride, node = node.stride, node.inner
            begin, end = -(-start // stride), -((shift - high) // stride)
            for k, value in enumerate((yield from fetch(node, begin, end)), begin):
                if value:
                    total[k * stride + shift - low] += value if factor == 1 else factor * value
        return total

    def _near(self, high: int) -> int:
        """Return where to start the search for the first term that reading up to `high` skips."""
        k = self._order.first + len(self._checked) - 1
        return k if self._checked and self._order(k) < high else self._order.first

    def _sorted(self, low: int, high: int, count: int) -> tuple[list[Scalar], list[Term]]:
        """Return the sum of the sparse pieces of `count` terms, and the pieces still to add."""
        try:
            ledger = self._ledger.pop()
        except IndexError:
            ledger = Ledger(low, low)
        if not (ledger.low <= low and high <= ledger.high and ledger.count <= count):
            is_in_order = low == self.floor + len(self.values)
            ledger = Ledger(low, max(high, low + len(self.values)) if is_in_order else high)
        for summand in self._checked[ledger.count : count]:
            for piece in summand.pieces:
                ledger.enter(piece)
        ledger.count = count
        total = [ledger.totals.get(n, ZERO) for n in range(low, high)]
        due = {id(piece): piece for n in range(low, high) for piece in ledger.due.get(n, ())}
        pieces = [*ledger.dense, *due.values()]
        self._ledger[:] = [ledger]
        return total, pieces

    def _summand(self, k: int, is_needed: bool = True) -> Summand:
        """Build a term once. An error that it raised ahead of time waits until it is needed."""
        if isinstance(found := self._built.get(k), Summand):
            return found
        with Users.turn:
            if k not in self._built:
                try:
                    self._built[k] = self._term(k)
                except Exception as error:
                    if is_needed:
                        raise
                    self._built[k] = error
            found = self._built[k]
            if isinstance(found, Exception):
                if is_needed:
                    del self._built[k]
                raise found
            return found

    def _look_ahead(self, stop: int, high: int) -> Task[None]:
        for k in range(stop, stop + LOOK_AHEAD):
            try:
                n = yield from self._first_below(k, high, is_needed=False)
            except Exception:  # it is raised again by the read that needs this term
                return
            if n is not None:
                raise self._broken(k, n)

    def _first_below(self, k: int, bound: int, is_needed: bool) -> Task[int | None]:
        witness = self._summand(k, is_needed).witness
        if isinstance(witness, Node):
            return (yield from first_below(witness, bound))
        return witness if witness is not None and witness < bound else None

    def _broken(self, k: int, n: int) -> DomainError:
        return DomainError(
            f"{self._name.format(k)} must vanish below z^{brief(self._order(k))}, but has a term "
            f"in z^{n}, so a coefficient could depend on infinitely many of them. Say where each "
            "begins with order=lambda k: ..., which must never fall and must grow without bound."
        )


def first_below(node: Node, bound: int, is_piece: bool = False) -> Task[int | None]:
    """Return the exponent of the first nonzero term, if that is below `bound`."""
    if isinstance(node, Closed):
        return node.floor if node.form and node.floor < bound else None
    if isinstance(node, Stretch):
        n = yield from first_below(node.inner, -(-bound // node.stride), is_piece)
        return None if n is None else n * node.stride
    if isinstance(node, Linear) and not is_piece:
        for _, shift, piece in node.terms:
            if (yield from first_below(piece, bound - shift, is_piece=True)) is not None:
                break  # it may cancel against another
        else:
            return None
    if (low := (yield from floor_of(node)) + node.zeros) >= bound:
        return None
    values = yield from fetch(node, low, bound)
    found = next((n for n, value in enumerate(values, low) if value), None)
    node.zeros = max(node.zeros, (bound if found is None else found) - node.floor)
    return found
