"""`InfiniteLeslie`: a Leslie model without a last age."""

from collections.abc import Callable
from typing import TypeAlias

from fps import PowerSeries, toolkit
from fps.toolkit import ZERO, Scalar, brief, cached
from leslie import inputs
from leslie.errors import UndefinedError
from leslie.growth.bounded import BoundedLongRun
from leslie.growth.closed import ClosedLongRun, FormalLongRun, stays_non_negative
from leslie.growth.formulas import LongRun
from leslie.inputs import Exact, Matrix, Numbers, Vector
from leslie.linear import dot
from leslie.models.ages import Ages
from leslie.models.leslie import Leslie
from leslie.models.model import InfiniteModel
from leslie.schedules import Promise, Schedule

CHECKED_CLASSES = 64  # of a closed form, beyond the terms that start its recurrence
ByClass: TypeAlias = Exact | Numbers | PowerSeries | Callable[[int], Exact]


class InfiniteLeslie(InfiniteModel, Ages, stored_as="leslie.InfiniteLeslie"):
    """Each rate is a constant, a list whose last entry repeats, a series, or a function.

    Coefficient k of a series is the rate of class k+1, and a function takes the class number.
    `tail(n)` promises that every class above n has non-negative rates, at most
    (fertility, survival); long-run results without a closed form are proved from it.

    >>> InfiniteLeslie(fertility=[0, 1], survival="1/2").growth_rate()
    mpq(1,1)
    """

    def __init__(
        self, fertility: ByClass, survival: ByClass, tail: Callable[[int], Numbers] | None = None
    ) -> None:
        self._fertility = Schedule.of(fertility, "fertility")
        self._survival = Schedule.of(survival, "survival")
        self._promise = Promise(
            (self._fertility, self._survival), tail, lambda x, name: [[inputs.number(x, name)]]
        )
        self._given: list[object] = [
            self._fertility.head or fertility,
            self._survival.head or survival,
            tail,
        ]

    def _state(self) -> list[object]:
        return self._given

    def __repr__(self) -> str:
        fertility, survival = (inputs.describe(x) for x in self._given[:2])
        return f"InfiniteLeslie(fertility={fertility}, survival={survival})"

    def truncate(self, n: int, open_ended: bool = False) -> Leslie:
        """Return the `Leslie` of the first n classes; an open one keeps class n's survival."""
        n, open_ended = inputs.count(n, "n", 1), inputs.flag(open_ended, "open_ended")
        return Leslie(
            self._fertility.first(n), self._survival.first(n - 1 + open_ended), open_ended
        )

    def _entry(self, i: int, j: int) -> Scalar:
        return self._fertility(j) if i == 1 else self._survival(j) if i == j + 1 else ZERO

    def _is_beyond(self, i: int, j: int, steps: int) -> bool:
        return i > j + steps

    def _step(self, population: Vector) -> Vector:
        survivors = zip(self._survival.first(len(population)), population, strict=True)
        return [
            dot(self._fertility.first(len(population)), population),
            *(s * x for s, x in survivors),
        ]

    def _leap(self, populations: Matrix, steps: int) -> Matrix:
        toolkit.reserve(classes := len(populations[0]) + steps, 0, "This many classes")
        return self._by_birth_year(
            populations, [*map(self._first_class, populations)], steps, classes
        )

    @cached
    def _long_run(self) -> LongRun:
        constants = self._fertility.constants(), self._survival.constants()
        if inputs.is_symbolic(*constants):
            return FormalLongRun(self, self._fertility, self._survival)
        form, head = self._fertility.series, self._survival.head
        if form is None or head is None or inputs.is_inexact(*constants):
            return BoundedLongRun(self, self._promise)
        for i in range(1, max(len(head), len(form.recurrence()[1])) + CHECKED_CLASSES):
            self._promise.rates(i)
        if not (self._promise.is_given or stays_non_negative(form, CHECKED_CLASSES)):
            raise UndefinedError(
                "Long-run results need non-negative rates, and that is not evident of "
                "the fertility "
                f"{brief(form)}. Promise it with tail=lambda n: (fertility, survival)."
            )
        return ClosedLongRun(self, head[-1])
