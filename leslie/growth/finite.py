"""The long run of any finite non-negative matrix, reducible and periodic ones included."""

from collections.abc import Callable
from math import gcd
from typing import Protocol, cast

from flint import arb

from fps import Enclosure, RationalSeries, toolkit
from fps.toolkit import ONE, ZERO, Scalar, cached, reals
from leslie.errors import UndefinedError
from leslie.growth.formulas import LongRun, damping, spectral_radius
from leslie.inputs import Vector, is_inexact, is_zero
from leslie.kneading import Kneading
from leslie.linear import Sparse, dot, total


class Finite(Protocol):
    """What a finite model tells this module. The last three may take shortcuts."""

    @property
    def _sparse(self) -> Sparse: ...
    @property
    def _births(self) -> Sparse: ...
    def _rebuilt(self, change: Callable[[Scalar], Scalar]) -> "Finite": ...
    def growth_rate(self) -> Scalar: ...
    def _characteristic(self) -> Vector: ...
    def _spectral_radius(self) -> Scalar: ...
    def _eigenvectors(self, growth: Scalar) -> tuple[Vector, Vector] | None: ...


class FiniteLongRun(LongRun):
    def __init__(self, model: Finite) -> None:
        super().__init__(cast("Kneading", model))
        self.finite = model

    def growth_rate(self) -> Scalar:
        return self._growth

    @cached
    def _growth(self) -> Scalar:
        return self.finite._spectral_radius()

    def _value(self, polynomial: Vector) -> Scalar:
        return RationalSeries(polynomial)(self._growth)

    @cached
    def _vectors(self) -> tuple[Vector, Vector]:
        """adj(λI - L) is non-negative: a multiple of w vᵀ if these are unique, and else zero."""
        if (shortcut := self.finite._eigenvectors(self._growth)) is not None:
            return shortcut
        matrix, characteristic = self.finite._sparse, self.finite._characteristic()
        toolkit.reserve(
            len(matrix) ** 2, max(map(toolkit.size, characteristic)), "These eigenvectors"
        )
        w, v = (
            [
                self._value(entry[::-1])
                for entry in side.adjugate_times([ONE] * len(side), characteristic)
            ]
            for side in (matrix, matrix.transpose)
        )
        if total(w) == 0:
            raise UndefinedError(
                f"The eigenvector of λ = {toolkit.brief(self._growth)} is not unique: "
                "separate parts "
                "of the population grow at that same rate."
            )
        return w, v

    def _eigenvector(self, left: bool) -> Vector:
        return self._vectors[left]

    @cached
    def _right(self) -> Vector:
        return self._eigenvector(left=False)

    @cached
    def _left(self) -> Vector:
        return self._eigenvector(left=True)

    def right(self, i: int) -> Scalar:
        return self._right[i - 1]

    def left(self, i: int) -> Scalar:
        return self._left[i - 1]

    def size(self) -> Scalar:
        return total(self._right)

    def overlap(self) -> Scalar:
        return dot(self._right, self._left)

    def birth_overlap(self) -> Scalar:
        return dot(self._left, self.finite._births @ self._right)

    def _leading_periods(self) -> list[int]:
        """Return the period of each irreducible part that grows at the rate λ."""
        cycles = self.finite._sparse.cycles()
        if len(cycles) < 2:
            return [period for _, period in cycles]
        rates = [self._radius(members) for members, _ in cycles]
        most = max(rates)
        return [period for (_, period), rate in zip(cycles, rates, strict=True) if rate == most]

    def _radius(self, members: list[int]) -> Scalar:
        return spectral_radius(self.finite._sparse.dense(members))

    def imprimitivity_index(self) -> int:
        # A part of period p gives λ times each p-th root of unity.
        periods = self._leading_periods() or [1]
        return len({(k // gcd(k, p), p // gcd(k, p)) for p in periods for k in range(p)})

    def damping_ratio(self) -> Scalar:
        periods = self._leading_periods()
        if sum(periods) > 1:
            return ONE
        return damping(self._growth, self.finite._characteristic())


class InexactLongRun(FiniteLongRun):
    """For enclosures: λ grows with each, so rounding bounds it."""

    def _squeeze(self, question: Callable[[Finite], Scalar]) -> Scalar:
        def compute(bits: int) -> arb:
            low, high = (question(self.finite._rebuilt(_rounding(bits, side))) for side in (0, 1))
            return reals.ball(low, bits).union(reals.ball(high, bits))

        enclosure = reals.enclosure(compute)
        return ZERO if reals.ball(enclosure, 64).is_zero() else enclosure

    @cached
    def _growth(self) -> Scalar:
        return self._squeeze(lambda model: model.growth_rate())

    def _value(self, polynomial: Vector) -> Scalar:
        value: Scalar = ZERO
        for c in reversed(polynomial):
            value = c if is_zero(value) else value * self._growth + c
        return value

    def _radius(self, members: list[int]) -> Scalar:
        if not is_inexact(*self.finite._sparse.dense(members)):
            return super()._radius(members)
        return self._squeeze(lambda model: spectral_radius(model._sparse.dense(members)))

    def _leading_periods(self) -> list[int]:
        if not all(reals.sign(rate) == 1 for *_, rate in self.finite._sparse.entries()):
            raise UndefinedError("The periods cannot be read off while an enclosure stands for 0.")
        return super()._leading_periods()

    def damping_ratio(self) -> Scalar:
        if sum(self._leading_periods()) > 1:
            return ONE
        raise UndefinedError(
            "The damping ratio is offered for exact rates only, not for enclosures."
        )


def _rounding(bits: int, side: int) -> Callable[[Scalar], Scalar]:
    def rounded(value: Scalar) -> Scalar:
        if not isinstance(value, Enclosure):
            return value
        if not (ball := reals.ball(value, 2 * bits)).is_finite():
            raise UndefinedError(f"The rate {toolkit.brief(value)} cannot be bounded.")
        return max(reals.endpoints(ball)[side], ZERO)

    return rounded
