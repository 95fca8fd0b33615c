"""R and X of a model by age: a row of fertilities, and survivals from each class to the next."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul

from fps import PowerSeries, RationalSeries, Stream, toolkit, z
from fps.toolkit import ONE, Scalar, cached
from leslie.inputs import Matrix, Vector, exactly, is_inexact, is_zero, require_exact
from leslie.models.model import Model
from leslie.projection import follow_founders
from leslie.schedules import Formula, Schedule, Walk, horner

_ONE, _EVERYONE = Formula([ONE]), Schedule("weight", [ONE])


class Ages(Model):
    """A closed finite model is the case where both schedules end in zeros."""

    _newborn = (1,)
    _fertility: Schedule
    _survival: Schedule

    @cached
    def _cohorts(self) -> dict[int, Walk[Scalar]]:
        return {}

    @cached
    def _lifelong_births(self) -> dict[int, PowerSeries]:
        return {}

    def _cohort(self, j: int) -> Walk[Scalar]:
        """Return S(j, j + n) by n: the share of class j that is alive n steps later."""
        if j not in self._cohorts:
            survival = self._survival
            walk: Walk[Scalar] = Walk(ONE, lambda n, alive: alive * survival(j + n), toolkit.size)
            self._cohorts.setdefault(j, walk)
        return self._cohorts[j]

    def _survivorship(self, i: int, j: int) -> Scalar:
        """Return S(j, i), never as a quotient, since a survival may be 0."""
        late = self._survival.late
        settled = i if late is None else min(i, max(self._survival.settled, j))
        alive = self._cohort(j)[settled - j]
        if late is None or settled == i or is_zero(alive):
            return alive
        if self._survival.has_formula:
            return alive * _hypergeometric(_ONE, late, settled)[i - settled]
        return alive * toolkit.integer_power(self._survival(settled), i - settled)

    def _lifelong(self, weights: Schedule, j: int) -> PowerSeries:
        """Return the sum of weights(j + n)·S(j, j + n)·z^n (Propositions 9 and 13)."""
        cohort, survival = self._cohort(j), self._survival
        if not self._is_explicit or survival.late is None:
            return Stream(lambda n: exactly(weights(j + n) * cohort[n]))
        if weights.ends:
            return self._finite_sum(weights.early[j - 1 :], j)
        settled = max(survival.settled, j)
        if survival.ends:
            return self._finite_sum([weights(i) for i in range(j, settled + 1)], j)
        late: PowerSeries
        if survival.head is not None and weights.series is not None:
            late = weights.onward(settled)(survival.head[-1] * z)
        elif weights.late is None:
            late = _hypergeometric(_ONE, survival.late, settled)
            late = late.hadamard(weights.onward(settled))
        else:
            settled = max(settled, weights.settled)
            late = _hypergeometric(weights.late, survival.late, settled)
        early = self._finite_sum([weights(i) for i in range(j, settled)], j)
        return early + cohort[settled - j] * z ** (settled - j) * late

    @cached
    def _is_explicit(self) -> bool:
        require_exact(self._fertility.constants(), self._survival.constants())
        return self._fertility.is_explicit

    def _finite_sum(self, weights: Vector, j: int) -> RationalSeries:
        survivals = [self._survival(i) for i in range(j, j + len(weights))]
        return RationalSeries([*map(mul, weights, accumulate(survivals, mul, initial=ONE))])

    def _offspring(self, j: int) -> list[PowerSeries]:
        if j not in self._lifelong_births:
            self._lifelong_births.setdefault(j, self._lifelong(self._fertility, j))
        return [self._lifelong_births[j]]

    def _survivors(self, j: int) -> PowerSeries:
        return self._lifelong(_EVERYONE, j)

    def _passage(self, i: int, j: int) -> PowerSeries:
        return 0 * z if i < j else exactly(self._survivorship(i, j)) * z ** (i - j)

    def kneading_invariant(self) -> PowerSeries:
        """Return M, the sum of f_(n+1)·ℓ_(n+1)·z^n (Proposition 9)."""
        return self._offspring(1)[0]

    def _first_class(self, population: Vector) -> PowerSeries:
        """Return the series of class 1: row 1 of equation 9, times the population."""
        present = [j for j, size in enumerate(population, 1) if size] or [1]
        last = present[-1]
        if self._fertility.ends:
            last = min(last, self._fertility.settled)  # the older founders have no births to come
        classes = range(min(present[0], last), last)
        rows = [(population[i - 1], self._fertility(i), self._survival(i)) for i in classes]
        earlier, arrivals, _, _ = follow_founders(rows)
        births = earlier + (arrivals + population[last - 1]) * self._offspring(last)[0]
        return population[0] + z * births / self.kneading_determinant()

    def _by_birth_year(
        self, populations: Matrix, firsts: Sequence[PowerSeries], steps: int, classes: int
    ) -> Matrix:
        """Return the first classes after `steps`: each is one year's births, or founders, aged."""
        alive = self._cohort(1)
        alive[min(classes, steps + 1) - 1]  # one long walk, whose size is foretold
        births = toolkit.slices(firsts, max(steps - classes + 1, 1), steps + 1)
        return [
            [alive[age] * born for age, born in enumerate(reversed(recent))]
            + [x[j - 1] * self._survivorship(j + steps, j) for j in range(1, classes - steps + 1)]
            for x, recent in zip(populations, births, strict=True)
        ]

    def _has_enclosures(self, classes: int) -> bool:
        return any(
            is_inexact(schedule.constants() if schedule.is_explicit else schedule.first(classes))
            for schedule in (self._fertility, self._survival)
        )


def _hypergeometric(weight: Formula, survival: Formula, j: int) -> Stream:
    """Return the sum of weight(j + n)·S(j, j + n)·z^n, as a stream that has a formula.

    A weight may be 0, so its numerator is no part of the ratio of two terms. It acts afterwards,
    as a polynomial in j + z·d/dz.
    """
    terms = Stream.from_recurrence(
        lambda n: {
            1: horner(survival.bottom, n + j) * horner(weight.bottom, n + j + 1),
            0: -horner(survival.top, n + j) * horner(weight.bottom, n + j),
        },
        [1 / horner(weight.bottom, j)],
    )
    total = weight.top[-1] * terms
    for c in weight.top[-2::-1]:
        total = j * total + z * total.derivative() + c * terms
    return total
