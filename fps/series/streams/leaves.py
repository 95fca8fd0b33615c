"""Nodes whose coefficients come from a function, an iterable, or another kind of series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, MutableSequence, Sized
from contextlib import suppress
from itertools import islice
from math import gcd
from types import GeneratorType
from typing import cast

from fps.kernels.block import Block
from fps.kernels.quotient import quotient
from fps.kernels.recurrence import watch_growth, watched_terms
from fps.scalars.number import Scalar, coefficient, size
from fps.scalars.residue import Residue
from fps.series.base import LAZY, PowerSeries
from fps.series.closed import RationalSeries
from fps.series.requirements import undeclared_modulus
from fps.series.streams.depth import Trail, is_stack_half_full
from fps.series.streams.engine import Node, shared
from fps.support.budget import reserve
from fps.support.errors import NonProductiveError, PrecisionError
from fps.support.gmp import mpq
from fps.support.text import brief
from fps.support.threads import Callbacks

MAX_NESTING = 30  # of a function that reads its own stream, before earlier terms are filled in


class Leaf(Node):
    """A node that asks no other for anything."""

    def prefers_block(self, start: int, low: int, high: int) -> bool:
        return False

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        return self.compute(low, high)

    def term(self, n: int, trail: Trail) -> Scalar:
        self.store(n, self.compute(n, n + 1))
        return self.read(n, n + 1)[0]

    def compute(self, low: int, high: int) -> list[Scalar]:
        raise NotImplementedError


class Known(Leaf):
    """Another kind of series, read as it is asked for."""

    def __init__(self, form: PowerSeries) -> None:
        super().__init__(form._valuation_bound())
        self.form = form

    def compute(self, low: int, high: int) -> list[Scalar]:
        return self.form._slice(low, high)


class Closed(Known):
    """A closed form. Operations look inside it for shortcuts."""

    start: int
    form: RationalSeries

    def __init__(self, form: RationalSeries) -> None:
        self.form, self.start, self.values, self.scattered = form, form._shift, [], {}
        self.pure_ring = shared(form._numerator.ring, form._denominator.ring)

    def is_small(self, exponent: int = 1) -> bool:
        """Say whether exact arithmetic on a power of it is cheap, or better done lazily."""
        top, bottom = self.form._numerator, self.form._denominator
        size = (abs(self.start) + len(top) + len(bottom)) * exponent
        return size < 4096 and size * exponent * (top.height() + bottom.height()) < 1 << 20

    def stride(self) -> int:
        form = self.form
        found = 1 if form._shift == 1 else gcd(form._shift, form._numerator.stride())
        return found if found == 1 else gcd(found, form._denominator.stride())

    def head(self, high: int, trail: Trail) -> Block:
        if len(self.form._denominator) == 1:
            return self.form._numerator.truncate(high - self.start)
        return super().head(high, trail)

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return quotient(self.form._numerator, self.form._denominator, high - start)


def node_of(f: PowerSeries) -> Node:
    if f._rank == LAZY:
        return f._node  # type: ignore[attr-defined, no-any-return]
    if type(f) is RationalSeries:
        return Closed(f)
    return getattr(f, "_node", None) or Known(f)  # an unexpanded product makes its own


def _coefficient(value: object, n: int) -> Scalar:
    if type(value) is mpq:
        return value
    number = coefficient(value, name := f"Coefficient {brief(n)} of the stream")
    if isinstance(number, Residue):
        raise undeclared_modulus(name, number.modulus, "Stream(...)")
    return number


class FromFunction(Leaf):
    _is_called = False  # a hint only, since an interruption may leave it set

    def __init__(self, function: Callable[[int], object]) -> None:
        super().__init__(0)
        self._function = function
        self._calls: dict[int, GeneratorType[object, None, None]] = {}

    def term(self, n: int, trail: Trail) -> Scalar:
        with Callbacks.lock:
            values = self.values
            is_near = 0 <= n - len(values) < MAX_NESTING + 2 * len(self.scattered)
            if self._is_called or not is_near or n in self.scattered:
                return self._nested(n)
            try:
                self._is_called = True
                value = self._function(n)
            finally:
                self._is_called = False
            number = mpq(value) if type(value) is int else _coefficient(value, n)
            if n <= len(values):
                values[n : n + 1] = [number]
            else:
                self.scattered[n] = number
            return number

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        with Callbacks.lock:
            values, function = self.values, self._function
            if self._is_called or low > len(values):
                return watched_terms(lambda n: self.term(n, trail), low, high)
            try:
                self._is_called = True
                while (known := len(values)) < high:
                    if known >= 64 and high > 1024:
                        watch_growth(lambda k: size(values[k]), known, high)
                    for n in range(known, min(2 * known + 64, high)):
                        if self.scattered:
                            self._nested(n)
                        else:
                            value = function(n)
                            number = mpq(value) if type(value) is int else _coefficient(value, n)
                            values[n : n + 1] = [number]
            finally:
                self._is_called = False
        return []

    def _nested(self, n: int) -> Scalar:
        """Return a term for a function that may be reading its own stream."""
        if len(self._calls) > 4:
            self._calls = {n: call for n, call in self._calls.items() if call.gi_running}
        is_deep = len(self._calls) > MAX_NESTING or (len(self._calls) > 4 and is_stack_half_full())
        if is_deep and self._is_creeping_down(n):
            reserve(n, 0, "This many terms of the stream")
            with suppress(NonProductiveError):  # an earlier term may need one that is under way
                for k in range(len(self.values), n):
                    self._term(k)
        return self._term(n)

    def _is_creeping_down(self, n: int) -> bool:
        """Say whether the nested calls would take very many more steps to get down to 0."""
        return n < min(self._calls) and max(list(self._calls)[-MAX_NESTING:]) <= 16 * n

    def _term(self, n: int) -> Scalar:
        if n < len(self.values):
            return self.values[n]
        if n not in self.scattered:
            # A generator says by itself whether it is running, which no interruption can falsify.
            if n in self._calls and self._calls[n].gi_running:
                raise NonProductiveError(
                    f"The function needs coefficient {n} to compute that very one."
                )
            call = (function(n) for function in [self._function])
            self._calls[n] = cast("GeneratorType[object, None, None]", call)
            try:
                self.scattered[n] = _coefficient(next(call), n)
            finally:
                self._calls.pop(n, None)
        value = self.scattered[n]
        if n == len(self.values):
            self.values[n : n + 1] = [value]
        return value


class FromIterable(Leaf):
    in_order = True

    def __init__(self, items: Iterable[object]) -> None:
        super().__init__(0)
        if isinstance(items, MutableSequence) or (
            isinstance(items, Sized) and hasattr(items, "ndim")
        ):
            reserve(len(items), 0, "This many coefficients")
            items = tuple(items)  # a later change to a list or an array must not show
        self._items = iter(items)
        self._taken: list[object] = []
        self._wanted = 0
        self._ending = "was interrupted"

    def compute(self, low: int, high: int) -> list[Scalar]:
        with Callbacks.lock:
            taken = self._taken
            # After a shortfall the iterator is left alone: one that raised may have lost an item.
            while self._wanted <= len(taken) < high:
                if len(taken) >= 64:
                    watch_growth(lambda k: 8 * taken[k].__sizeof__(), len(taken), high)
                wanted = min(high, 2 * len(taken) + 64)
                more = islice(self._items, wanted - len(taken))
                try:
                    self._wanted = wanted
                    taken.extend(more)  # in C, so Ctrl-C cannot fall between taking and keeping
                except BaseException as error:
                    self._ending = f"died of {brief(error)}"
                    raise
                self._ending = "ended"
        if len(taken) < high:
            raise PrecisionError(
                f"Coefficient {brief(high - 1)} of the stream is unknown: its iterable "
                f"{self._ending} after {len(taken)} terms."
            )
        return [_coefficient(taken[n], n) for n in range(low, high)]
