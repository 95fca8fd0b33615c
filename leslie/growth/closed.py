"""The long run of an infinite Leslie model in closed form: exact, or formal with symbols."""

from functools import cached_property
from math import gcd
from typing import Any, NoReturn

from fps import DomainError, RationalSeries, toolkit, z
from fps.toolkit import ONE, Scalar, brief
from leslie.errors import ModelError, UndefinedError
from leslie.growth.formulas import LongRun, converged, damping, growth_of
from leslie.kneading import Kneading


class ClosedLongRun(LongRun):
    """`last_survival` is the survival of all classes from some age on."""

    def __init__(self, model: Kneading, last_survival: Scalar) -> None:
        super().__init__(model)
        self._last_survival = last_survival
        self._determinant: Any = model.kneading_determinant()

    @cached_property
    def _root(self) -> Scalar:
        """The root of the Euler-Lotka equation Δ(1/λ) = 0, or 0 without births."""
        try:
            return growth_of(1 / self._determinant)
        except DomainError:
            raise ModelError(
                "The fertility takes negative values, which breaks the promise of tail."
            ) from None

    def growth_rate(self) -> Scalar:
        return max(self._root, self._last_survival)

    def _sum(self, series: Any, what: str) -> Scalar:
        if self._root <= self._last_survival:
            raise UndefinedError(
                f"{what} does not exist: λ = {brief(self._last_survival)} is set by "
                "the survival of "
                "the old, not by births, so w cannot be summed."
            )
        if (value := converged(series, self._root)) is None:
            raise UndefinedError(f"{what} diverges: fertility outgrows λ.")
        return value

    def right(self, i: int) -> Scalar:
        return self._sum(self.model._passage(i, 1), "The stable distribution")

    def left(self, i: int) -> Scalar:
        return self._sum(z * self.model._offspring(i)[0], "The reproductive value")

    def size(self) -> Scalar:
        return self._sum(self.model._survivors(1), "The stable distribution")

    def overlap(self) -> Scalar:
        return self._sum(-z * self._determinant.derivative(), "The generation time")

    def imprimitivity_index(self) -> int:
        if self._root == 0 == self._last_survival:
            return 1
        self._sum(z**0, "The index of imprimitivity")
        parts = self._determinant.numerator, self._determinant.denominator
        return gcd(*(k for part in parts for k, c in enumerate(part) if c))

    def damping_ratio(self) -> Scalar:
        if self._last_survival >= self._root and self._last_survival > 0:
            return ONE
        if self.imprimitivity_index() > 1:
            return ONE
        return damping(self._root, self._determinant.numerator[::-1], self._last_survival)


class FormalLongRun(LongRun):
    """With symbols, signs and convergence are unknown: two formal answers remain."""

    def unavailable(self) -> NoReturn:
        raise UndefinedError(
            "With symbolic rates there are only the formal R0 and, where the numerator of Δ is "
            "linear, the formal λ. Give the symbols values with fps.subs()."
        )

    def _closed(self, series: Any) -> RationalSeries:
        if not isinstance(series, RationalSeries):
            raise UndefinedError("Symbolic rates need a closed form for any long-run result.")
        return series

    def growth_rate(self) -> Scalar:
        top = self._closed(self.model.kneading_determinant()).numerator
        return -top[1] if len(top) == 2 else self.unavailable()

    def net_reproductive_rate(self) -> Scalar:
        try:
            return self._closed(self.model._invariant()[0][0])(toolkit.ONE)
        except ZeroDivisionError:
            raise UndefinedError("R0 diverges: the kneading invariant has a pole at 1.") from None

    def life_expectancy(self) -> Scalar:
        self.unavailable()


def is_plainly_non_negative(form: RationalSeries) -> bool:
    """Say whether the recurrence of a closed form keeps non-negative first terms so."""
    return all(c >= 0 for c in form.recurrence()[0])
