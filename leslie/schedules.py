"""Rates by age class, however they were given, and what `tail` promises about them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from fps import PowerSeries, RationalSeries, toolkit, z
from fps.toolkit import ZERO, Scalar, Users, brief, cached
from leslie import inputs
from leslie.errors import ModelError
from leslie.inputs import Matrix, Vector


class Schedule:
    """The rate of each class, counted from 1. A function is asked once for each class.

    `head` is set if the rate is constant from some class on: its last entry repeats for ever.
    """

    def __init__(
        self,
        name: str,
        head: Vector | None = None,
        function: Callable[[int], Any] | None = None,
        series: RationalSeries | None = None,
    ) -> None:
        self.name, self.head, self._function, self._series = name, head, function, series
        self._read: dict[int, Any] = {}

    @classmethod
    def of(cls, given: Any, name: str) -> "Schedule":
        """Read a constant, a list, a series or a function."""
        if isinstance(given, PowerSeries):
            return cls._of_series(given, name)
        if callable(given):
            return cls(name, function=lambda i: inputs.number(given(i), f"{name}({i})"))
        if isinstance(given, str) or not isinstance(given, Iterable):
            return cls(name, [inputs.number(given, name)])
        if not (head := inputs.vector(given, name)):
            raise ModelError(f"{name} is empty. Give at least one rate; the last repeats for ever.")
        return cls(name, head)

    @classmethod
    def _of_series(cls, given: PowerSeries, name: str) -> "Schedule":
        negative = given.truncate(0)
        if negative.prec > toolkit.floor(negative):
            raise ModelError(
                f"{name} has negative powers of z; coefficient k is the rate of class k+1."
            )
        if not isinstance(given, RationalSeries):
            return cls(name, function=lambda i: given[i - 1])
        top, bottom = given.numerator, given.denominator
        if len(top) == len(bottom) == 1:
            raise ModelError(
                f"{name} is the constant series {brief(given)}, which is ambiguous. "
                "Write the number "
                f"for that rate in every class, or [{brief(given)}, 0] for class 1 alone."
            )
        settles = len(bottom) == 1 or bottom == [1, -1]
        return cls(name, given[: len(top) + 1] if settles else None, lambda i: given[i - 1], given)

    def __call__(self, i: int) -> Any:
        if self.head is not None:
            return self.head[min(i, len(self.head)) - 1]
        if i not in self._read:
            assert self._function is not None
            with Users.turn:
                if i not in self._read:
                    self._read[i] = self._function(i)
        return self._read[i]

    def first(self, classes: int) -> Vector:
        toolkit.reserve(classes, 0, "This many classes")
        if self.head is not None:
            return self.head[:classes] + self.head[-1:] * (classes - len(self.head))
        if self._series is not None:
            return self._series[:classes]
        return [self(i) for i in range(1, classes + 1)]

    @cached
    def series(self) -> RationalSeries | None:
        """The closed form whose coefficient k is the rate of class k+1, if there is one."""
        if self._series is not None or self.head is None or inputs.is_inexact(self.head):
            return self._series
        *early, last = self.head
        form: RationalSeries = RationalSeries(early) + last * z ** len(early) / (1 - z)
        return form

    def onward(self, i: int) -> RationalSeries:
        """Return the closed form of the rates from class i on."""
        assert self.series is not None
        if self.head is not None and i >= len(self.head):
            return RationalSeries([self.head[-1]], [1, -1])
        bottom = RationalSeries(self.series.denominator)
        known = max(len(self.series.numerator) - i + 1, len(self.series.denominator) - 1)
        top = RationalSeries(self.series[i - 1 : i - 1 + known]) * bottom
        form: RationalSeries = RationalSeries(top[:known]) / bottom
        return form

    @property
    def is_explicit(self) -> bool:
        return self.head is not None or self._series is not None

    def constants(self) -> Vector:
        """Return the numbers that define the schedule; for a function, its first value."""
        if self.head is None and self._series is not None:
            return self._series.numerator + self._series.denominator
        return self.head or [self(1)]


class Walk:
    """The values x, step(0, x), step(1, that), ...: each is computed once, in order."""

    def __init__(
        self, first: Any, step: Callable[[int, Any], Any], bits: Callable[[Any], int]
    ) -> None:
        self._values, self._step, self._bits = [first], step, bits

    def __getitem__(self, n: int) -> Any:
        values = self._values
        if n < len(values):
            return values[n]
        look = max(len(values), 64)
        while (known := len(values)) <= n:
            if known >= look and n > known + 64:
                look = toolkit.watch_growth(lambda k: self._bits(values[k]), known, n)
            values[known : known + 1] = [self._step(known - 1, values[known - 1])]
        return values[n]


Bounds = tuple[Matrix, Matrix]


class Promise:
    """Reads the rates of an infinite model as blocks, and holds them against `tail`."""

    def __init__(
        self,
        schedules: Sequence[Schedule],
        tail: Callable[[int], Any] | None,
        block: Callable[[Any, str], Matrix],
    ) -> None:
        if tail is not None and not callable(tail):
            raise TypeError(f"tail must be a function of n that gives a pair, not {brief(tail)}.")
        self.schedules, self._tail, self._block = schedules, tail, block
        self._promised: dict[int, Bounds] = {}
        self._rates: dict[int, list[Matrix]] = {}

    @property
    def is_given(self) -> bool:
        return self._tail is not None

    def above(self, n: int) -> Bounds | None:
        """Return the promised bounds on fertility and survival in the classes above n."""
        if self._tail is not None and n not in self._promised:
            pair = self._tail(n)
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise ModelError(
                    f"tail({n}) must be a pair (fertility, survival), not {brief(pair)}."
                )
            fertility, survival = (self._block(x, f"tail({n})[{k}]") for k, x in enumerate(pair))
            for value in (value for row in (*fertility, *survival) for value in row):
                if inputs.exceeds(ZERO, value) or inputs.is_symbolic([value]):
                    raise ModelError(
                        f"tail({n}) gives {brief(value)}, which is no non-negative number."
                    )
            self._promised[n] = fertility, survival
        return self._promised.get(n)

    def rates(self, i: int) -> list[Matrix]:
        """Return the fertility and survival of class i, checked against each tail(2^k)."""
        if i not in self._rates:
            blocks = [self._block(schedule(i), schedule.name) for schedule in self.schedules]
            for n in (1 << k for k in range((i - 1).bit_length() * self.is_given)):
                self._hold(blocks, i, n)
            for schedule, block in zip(self.schedules, blocks, strict=True):
                for row in block:
                    inputs.require_rates(row, lambda _: f"the {schedule.name} of class {i}")
            self._rates[i] = blocks
        return self._rates[i]

    def _hold(self, blocks: list[Matrix], i: int, n: int) -> None:
        for schedule, block, limit in zip(self.schedules, blocks, self.above(n) or (), strict=True):
            for row, limits in zip(block, limit, strict=True):
                for value, most in zip(row, limits, strict=True):
                    if _breaks(value, most):
                        raise ModelError(
                            f"The {schedule.name} of class {i} is {brief(value)}, which breaks the "
                            f"promise of tail({n}) that it lies between 0 and {brief(most)}."
                        )


def _breaks(value: Scalar, most: Scalar) -> bool:
    return inputs.exceeds(value, most) or inputs.exceeds(ZERO, value)
