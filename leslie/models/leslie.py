"""`Leslie`: finitely many age classes, the last closed or open-ended."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from fps import PowerSeries, RationalSeries, toolkit, z
from fps.toolkit import ONE, ZERO, Scalar, brief, cached, growth_of
from leslie import estimation, inputs, periodic
from leslie.errors import ModelError, UndefinedError
from leslie.growth.closed import FormalLongRun
from leslie.growth.formulas import LongRun
from leslie.growth.lives import Lives
from leslie.inputs import Exact, Matrix, Numbers, Rows, Vector, exactly, is_zero
from leslie.linear import Sparse
from leslie.models.ages import Ages
from leslie.models.finite import FiniteModel
from leslie.periodic import PeriodicLimit, Wave
from leslie.projection import combined
from leslie.schedules import Schedule

if TYPE_CHECKING:
    from leslie.models.infinite import InfiniteLeslie


class Leslie(FiniteModel, Ages, stored_as="leslie.Leslie"):
    """n fertilities and n-1 survivals; if `open_ended`, an n-th survival within the last class.

    >>> herd = Leslie([0, 3, 2, 1, 1], ["0.6", "0.8", "0.4", "0.3"])
    >>> print(*herd.project([10, 20, 30, 40, 50], 2))
    74 126 24/5 32/5 18/5
    """

    def __init__(self, fertility: Numbers, survival: Numbers, open_ended: bool = False) -> None:
        f, s = inputs.vector(fertility, "fertility"), inputs.vector(survival, "survival")
        self._open_ended, n = inputs.flag(open_ended, "open_ended"), len(f)
        if not f:
            raise ModelError("fertility is empty, and a model needs at least one class.")
        if len(s) != n and (open_ended or len(s) != n - 1):
            needs = f"{n} when open-ended" if open_ended else f"{n - 1}"
            raise ModelError(
                f"survival has {len(s)} entries, and {n} classes of fertility need {needs}."
            )
        if len(s) == n and not open_ended and not is_zero(s[-1]):
            raise ModelError(
                f"survival[{n - 1}] is {brief(s[-1])}, but nobody outlives the last class. "
                "Drop it, or say open_ended=True to keep the survivors in that class."
            )
        self._f, self._s = f, [*s, ZERO][:n]
        # Without survivors in the last class, nobody is fertile after the last positive rate.
        fertile = max((i for i, rate in enumerate(f, 1) if not is_zero(rate)), default=0)
        lasting = fertile == n and not is_zero(self._s[-1])
        self._fertility = Schedule("fertility", f if lasting else [*f[:fertile], ZERO])
        self._survival = Schedule("survival", self._s)

    if TYPE_CHECKING:

        def kneading_invariant(self) -> RationalSeries: ...

    @classmethod
    def from_matrix(cls, matrix: Rows) -> Leslie:
        """Read a Leslie matrix. A nonzero corner makes the model open-ended."""
        rows = inputs.square(matrix, "matrix")
        if (stray := inputs.stray_entry(rows)) is not None:
            i, j = stray
            raise ModelError(
                f"Entry ({i + 1}, {j + 1}) of matrix is {brief(rows[i][j])}, where a Leslie matrix "
                "has 0. Use MatrixModel for stages."
            )
        corner = rows[-1][-1] if len(rows) > 1 else ZERO
        return cls._from_rates(rows[0], [*(row[i] for i, row in enumerate(rows[1:])), corner])

    @classmethod
    def from_life_table(
        cls,
        maternity: Numbers,
        *,
        survivorship: Numbers | None = None,
        survival: Numbers | None = None,
        person_years: Numbers | None = None,
        radix: Exact | None = None,
        census: str = "post",
        open_ended: bool = False,
    ) -> Leslie:
        """Build a model from columns that start at age 0.

        `census` is "post" or "pre" (just after or before a birth pulse), from `survivorship` or
        `survival`; or "flow" (births all year), from `person_years` and `radix`. An open last age
        with no survival of its own repeats the one before.
        """
        columns = {"survivorship": survivorship, "survival": survival, "person_years": person_years}
        open_ended = inputs.flag(open_ended, "open_ended")
        return cls(
            *estimation.life_table_rates(maternity, columns, radix, census, open_ended), open_ended
        )

    @classmethod
    def fit(cls, censuses: Rows) -> Leslie:
        """Return the closed model that turns each census into the next; n classes need n+1."""
        return cls._from_rates(*estimation.fitted_rates(censuses))

    @classmethod
    def _from_rates(cls, fertility: Vector, survival: Vector) -> Leslie:
        return cls(fertility, survival, not is_zero(survival[-1]))

    @property
    def fertility(self) -> Vector:
        """The n fertilities."""
        return list(self._f)

    @property
    def survival(self) -> Vector:
        """The n-1 survivals, and the n-th if the model is open-ended."""
        return list(self._s if self._open_ended else self._s[:-1])

    @property
    def open_ended(self) -> bool:
        """Whether survivors stay in the last class."""
        return self._open_ended

    @property
    def classes(self) -> int:
        """The number of classes."""
        return len(self._f)

    def unfold(self) -> InfiniteLeslie:
        """Return the infinite form: an open last class repeats for ever, a closed one ends it."""
        from leslie.models.infinite import InfiniteLeslie  # which builds on this module

        return InfiniteLeslie(self._f if self._open_ended else [*self._f, ZERO], self._s)

    def _state(self) -> list[object]:
        return [self.fertility, self.survival, self._open_ended]

    def __repr__(self) -> str:
        rates = f"fertility={inputs.describe(self._f)}, survival={inputs.describe(self.survival)}"
        return f"Leslie({rates}{', open_ended=True' * self._open_ended})"

    def _rebuilt(self, change: Callable[[Scalar], Scalar]) -> Leslie:
        return self._from_rates([*map(change, self._f)], [*map(change, self._s)])

    @cached
    def _rates(self) -> Vector:
        return self._f + self._s

    def _rate_name(self, k: int) -> str:
        kind, i = divmod(k, self.classes)
        return f"the {'survival' if kind else 'fertility'} of class {i + 1}"

    @cached
    def _births(self) -> Sparse:
        return Sparse([list(enumerate(self._f)), *([[]] * (self.classes - 1))])

    @cached
    def _transitions(self) -> Sparse:
        rows = [[], *([(j, rate)] for j, rate in enumerate(self._s[:-1]))]
        rows[-1].append((self.classes - 1, self._s[-1]))
        return Sparse(rows)

    @cached
    def _sparse(self) -> Sparse:
        *passing, corner = self._s
        if not passing:
            return Sparse([[(0, self._f[0] + corner)]])
        rows = [list(enumerate(self._f)), *([(j, rate)] for j, rate in enumerate(passing))]
        rows[-1].append((len(passing), corner))
        return Sparse(rows)

    def _passage(self, i: int, j: int) -> PowerSeries:
        arrival = super()._passage(i, j)
        return arrival / (1 - exactly(self._s[-1]) * z) if i == self.classes else arrival

    def _leap(self, populations: Matrix, steps: int) -> Matrix:
        firsts = [self._first_class(x) for x in populations]
        n, corner = self.classes, self._s[-1]
        if is_zero(corner):
            return self._by_birth_year(populations, firsts, steps, n)
        if n == 1:
            return [[x * toolkit.integer_power(self._f[0] + corner, steps)] for [x] in populations]
        arrivals = [self._passage(n, j) for j in range(1, n + 1)]
        oldest = [
            first * arrivals[0] + combined(x[1:], arrivals[1:])
            for first, x in zip(firsts, populations, strict=True)
        ]
        younger = self._by_birth_year(populations, firsts, steps, n - 1)
        return [
            a + b for a, b in zip(younger, toolkit.slices(oldest, steps, steps + 1), strict=True)
        ]

    def _characteristic(self) -> Vector:
        if self._is_inexact:
            return super()._characteristic()
        # det(I - zL) = Δ·det(I - zX)
        reverse: RationalSeries = self.kneading_determinant() * (1 - self._s[-1] * z)
        return reverse[: self.classes + 1][::-1]

    def _spectral_radius(self) -> Scalar:
        return max(growth_of(1 / self.kneading_determinant()), self._s[-1])

    def _eigenvectors(self, growth: Scalar) -> tuple[Vector, Vector] | None:
        *passing, corner = self._s
        if any(map(is_zero, passing)) or not inputs.exceeds(growth, corner):
            return None
        # Polynomials in λ, where the usual formulas would divide by it.
        w, weight, alive = [self._cohort(1)[len(passing)]], growth - corner, self._cohort(1)
        for i in reversed(range(len(passing))):
            w.append(alive[i] * weight)
            weight = weight * growth
        v: Vector = [ONE]
        for i, rate in enumerate(passing):
            sterile = i + 2 >= len(self._fertility.head or ()) and is_zero(self._fertility(i + 2))
            v.append(ZERO if sterile else (growth * v[-1] - self._f[i]) / rate)
        return w[::-1], v

    @cached
    def _long_run(self) -> LongRun:
        if inputs.is_symbolic(self._rates):
            return FormalLongRun(self, self._fertility, self._survival)
        return super()._long_run

    @property
    def _lives(self) -> Lives:
        return self._long_run if inputs.is_symbolic(self._rates) else super()._lives

    def _reach(self, present: list[int]) -> list[int]:
        """Return the classes, counted from 0, that members of these come to by ageing."""
        reached = set(present)
        for i, rate in enumerate(self._s[:-1]):
            if i in reached and not is_zero(rate):
                reached.add(i + 1)
        return sorted(reached)

    def _without_last(self) -> Leslie:
        return Leslie([*self._f[:-1], ZERO], self._s[:-1])

    @cached
    def _has_two_drivers(self) -> bool:
        """Whether the births and an open last class each set λ on their own."""
        corner, joined = self._s[-1], not any(map(is_zero, self._s[:-1]))
        apart = not is_zero(corner) and (is_zero(self._f[-1]) or not joined) and self.classes > 1
        return apart and self._without_last().growth_rate() == corner

    def _waves_of(self, population: Vector) -> list[Wave]:
        """Of two drivers a population may meet only one, and then it has a limit after all."""
        if not is_zero(self.growth_rate()) and self._has_two_drivers:
            met = self._reach([i for i, size in enumerate(population) if not is_zero(size)])
            if all(is_zero(self._f[i]) for i in met):
                return Leslie([ZERO] * self.classes, self._s, True)._waves
            if self.classes - 1 not in self._reach([0, *met]):
                return self._without_last()._waves
        return self._waves

    @cached
    def _waves(self) -> list[Wave]:
        long_run = self._long_run
        k, growth = long_run.imprimitivity_index(), long_run.growth_rate()
        if is_zero(growth):
            raise UndefinedError("λ = 0: the population dies out, and (L/λ)^t has no meaning.")
        if self._has_two_drivers:
            if not any(map(is_zero, self._s[:-1])) or not is_zero(self._f[-1]):
                raise UndefinedError(
                    "(L/λ)^t has no limit: the last class and the births each set λ, and one "
                    "feeds the other, so it grows like t."
                )
            births = periodic.birth_wave(self._f, self._s, growth, k)
            return [births, periodic.corner_wave(self._s)]
        if k > 1:
            return [periodic.birth_wave(self._f, self._s, growth, k)]
        numbers = range(1, self.classes + 1)
        return [Wave([[*map(long_run.right, numbers)]], [[*map(long_run.left, numbers)]])]

    def limit_matrix(self, t: int) -> Matrix:
        """Return the P(t), of period k, for which (L/λ)^t - P(t) tends to 0."""
        times = range(t := toolkit.whole(t, "t"), t + 1)

        def compute() -> Matrix:
            founders = map(self._founder, range(1, self.classes + 1))
            columns = (periodic.limit(self._waves, x, times)[0] for x in founders)
            return [list(row) for row in zip(*columns, strict=True)]

        return self._answer(compute, "limit_matrix", t)

    def periodic_limit(self, population: Numbers) -> PeriodicLimit:
        """Return the cycle that the population, divided by λ^t, approaches."""
        x = self._population(population)
        return self._answer(
            lambda: periodic.periodic_limit(self._waves_of(x), x), "periodic_limit", x
        )

    def totals_reveal_cycle(self) -> bool:
        """Say whether the limit totals always determine the cycle."""
        return self._answer(
            lambda: periodic.totals_reveal_cycle(self._waves), "totals_reveal_cycle"
        )

    def cycle_from_totals(self, totals: Numbers) -> Matrix:
        """Return the k limit vectors, from the k limit totals at t = 0, ..., k-1."""
        values = inputs.vector(totals, "totals")
        return self._answer(
            lambda: periodic.cycle_from_totals(self._waves, values), "cycle_from_totals", values
        )
