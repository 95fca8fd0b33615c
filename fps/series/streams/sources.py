"""Nodes whose coefficients come from a function, an iterable, or another kind of series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, MutableSequence, Sized
from itertools import islice
from types import GeneratorType
from typing import cast

from fps.kernels.recurrence import watch_growth, watched_terms
from fps.scalars.number import Scalar, coefficient
from fps.scalars.residue import Residue
from fps.series.base import PowerSeries
from fps.series.closed import RationalSeries
from fps.series.requirements import undeclared_modulus
from fps.series.streams.engine import Busy, Node, Task
from fps.support.budget import reserve
from fps.support.errors import NonProductiveError, PrecisionError
from fps.support.gmp import mpq
from fps.support.text import brief
from fps.support.threads import Users

MAX_NESTING = 30  # of a function that reads its own stream, before earlier terms are filled in


class Source(Node):
    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        return self.compute(low, high)
        yield  # a source asks no node for anything

    def compute(self, low: int, high: int) -> list[Scalar]:
        raise NotImplementedError


class Known(Source):
    """Another kind of series, read as it is asked for."""

    def __init__(self, form: PowerSeries) -> None:
        super().__init__(form._floor())
        self.form = form

    def compute(self, low: int, high: int) -> list[Scalar]:
        return list(self.form[low:high])


class Closed(Known):
    """A closed form. Operations look inside it for shortcuts."""

    form: RationalSeries

    @property
    def is_small(self) -> bool:
        """Whether exact arithmetic on it is cheap. A large one is better read lazily."""
        form = self.form
        size = abs(form._shift) + len(form._top) + len(form._bottom)
        return size < 4096 and size * (form._top.height() + form._bottom.height()) < 1 << 20

    def compute(self, low: int, high: int) -> list[Scalar]:
        ahead = low + min(len(self.values) // 2 + 8, 4096)  # every slice starts its recurrence anew
        return super().compute(
            low, max(high, ahead) if low - self.floor <= len(self.values) else high
        )


def _coefficient(value: object, n: int) -> Scalar:
    if type(value) is mpq:
        return value
    number = coefficient(value, name := f"Coefficient {brief(n)} of the stream")
    if isinstance(number, Residue):
        raise undeclared_modulus(name, number.modulus, "Stream(...)")
    return number


class FunctionSource(Source):
    def __init__(self, function: Callable[[int], object]) -> None:
        super().__init__(0)
        self._function = function
        self._calls: dict[int, GeneratorType[object, None, None]] = {}

    def compute(self, low: int, high: int) -> list[Scalar]:
        with Users.turn:
            if len(self._calls) > MAX_NESTING:
                self._calls = {n: call for n, call in self._calls.items() if call.gi_running}
            if len(self._calls) > MAX_NESTING and self._is_creeping_down(low):
                reserve(low, 0, "This many terms of the stream")
                for n in range(len(self.values), low):
                    self._term(n)
            return watched_terms(self._term, low, high)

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
            call = (self._function(k) for k in (n,))
            self._calls[n] = cast("GeneratorType[object, None, None]", call)
            self.scattered[n] = _coefficient(next(call), n)
            self._calls.pop(n, None)
        value = self.scattered[n]
        if n == len(self.values):
            self.values[n : n + 1] = [value]
        return value


class IterableSource(Source):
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
        with Users.turn:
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
