"""R and X of a model by age: a row of fertilities, and survivals from each class to the next."""

from itertools import accumulate
from operator import mul
from typing import Any

from fps import PowerSeries, RationalSeries, Stream, toolkit, z
from fps.toolkit import ONE, Scalar, cached
from leslie.inputs import Matrix, Vector, exactly, is_inexact, is_zero, require_exact
from leslie.models.model import Model
from leslie.projection import follow_founders
from leslie.schedules import Schedule, Walk

_EVERYONE = Schedule("weight", [ONE])


class Ages(Model):
    """A closed finite model is the case where both schedules end in zeros."""

    _newborn = (1,)
    _fertility: Schedule
    _survival: Schedule

    @cached
    def _memo(self) -> dict[Any, Any]:
        return {}

    def _remembered(self, key: Any, make: Any) -> Any:
        return self._memo[key] if key in self._memo else self._memo.setdefault(key, make())

    def _cohort(self, j: int) -> Walk:
        """Return S(j, j + n) by n: the share of class j that is alive n steps later."""
        survival = self._survival
        walk: Walk = self._remembered(
            j, lambda: Walk(ONE, lambda n, alive: alive * survival(j + n), toolkit.size)
        )
        return walk

    def _survivorship(self, i: int, j: int) -> Scalar:
        """Return S(j, i), never as a quotient, since a survival may be 0."""
        head = self._survival.head
        settled = i if head is None else min(i, max(len(head), j))
        alive: Scalar = self._cohort(j)[settled - j]
        if settled == i or is_zero(alive):
            return alive
        return alive * toolkit.integer_power(self._survival(settled), i - settled)

    @cached
    def _is_closed_form(self) -> bool:
        require_exact(self._fertility.constants(), self._survival.constants())
        return self._fertility.is_explicit and self._survival.head is not None

    def _lifelong(self, weights: Schedule, j: int) -> PowerSeries:
        """Return the sum of weights(j + n)·S(j, j + n)·z^n (Propositions 9 and 13)."""
        cohort, head = self._cohort(j), self._survival.head
        if not self._is_closed_form:
            return Stream(lambda n: exactly(weights(j + n) * cohort[n]))
        assert head is not None
        if weights.head is not None and is_zero(weights.head[-1]):
            return self._finite_sum(weights.head[j - 1 : -1], j)
        # From class `settled` on survival is constant, which turns z into survival·z.
        settled = max(len(head), j)
        early = self._finite_sum([weights(i) for i in range(j, settled)], j)
        late = weights.onward(settled)(head[-1] * z)
        return early + cohort[settled - j] * z ** (settled - j) * late  # type: ignore[no-any-return]

    def _finite_sum(self, weights: Vector, j: int) -> RationalSeries:
        survivals = self._survival.first(j + len(weights))[j - 1 :]
        return RationalSeries([*map(mul, weights, accumulate(survivals, mul, initial=ONE))])

    def _offspring(self, j: int) -> list[PowerSeries]:
        return [self._remembered(("offspring", j), lambda: self._lifelong(self._fertility, j))]

    def _survivors(self, j: int) -> PowerSeries:
        return self._lifelong(_EVERYONE, j)

    def _passage(self, i: int, j: int) -> PowerSeries:
        return 0 * z if i < j else exactly(self._survivorship(i, j)) * z ** (i - j)

    def kneading_invariant(self) -> PowerSeries:
        """Return M, the sum of f_(n+1)·ℓ_(n+1)·z^n (Proposition 9)."""
        return self._offspring(1)[0]

    def _first_class(self, population: Vector) -> Any:
        """Return the series of class 1: row 1 of equation 9, times the population."""
        present = [j for j, size in enumerate(population, 1) if size] or [1]
        last = present[-1]
        if (head := self._fertility.head) is not None and is_zero(head[-1]):
            last = min(last, len(head))  # the older founders have no births to come
        classes = range(min(present[0], last), last)
        rows = [(population[i - 1], self._fertility(i), self._survival(i)) for i in classes]
        births, arrivals, _, _ = follow_founders(rows)
        later = (arrivals + population[last - 1]) * self._offspring(last)[0]
        return population[0] + z * (births + later) / self.kneading_determinant()

    def _by_birth_year(
        self, populations: Matrix, firsts: list[Any], steps: int, classes: int
    ) -> Matrix:
        """Return the first classes after `steps`: each is one year's births, or founders, aged."""
        start = max(steps - classes + 1, 1)
        if all(isinstance(first, RationalSeries) for first in firsts):
            births = toolkit.slices(firsts, start, steps + 1)
        else:
            births = [first[start : steps + 1] for first in firsts]
        alive = self._cohort(1)
        alive[min(classes, steps + 1) - 1]  # one long walk, whose size is foretold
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
