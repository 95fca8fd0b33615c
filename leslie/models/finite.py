"""What a model with finitely many classes adds: a matrix, and closed forms throughout."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, cast

from fps import PowerSeries, RationalSeries, toolkit, z
from fps.toolkit import cached, spectra
from leslie import inputs, projection
from leslie.errors import ModelError, UndefinedError, brief
from leslie.growth import dense, dispatch, indices
from leslie.growth.cohorts import CohortStatistics, FiniteCohorts
from leslie.growth.long_run import LongRun
from leslie.inputs import Numbers
from leslie.linear import Sparse, transposed, unit
from leslie.models.model import Model
from leslie.numbers import Matrix, Scalar, Vector, is_symbolic

ClosedMatrix = Sequence[Sequence[RationalSeries]]


class FiniteModel(Model):
    """A model with finitely many classes."""

    _knows_births = True

    @property
    def classes(self) -> int:
        """The number of classes."""
        return len(self._sparse)

    @property
    @abstractmethod
    def _sparse(self) -> Sparse:
        """L."""

    @property
    @abstractmethod
    def _births(self) -> Sparse:
        """R, the births in L."""

    @property
    @abstractmethod
    def _transitions(self) -> Sparse:
        """X = L - R."""

    if TYPE_CHECKING:  # N is rational in z, so the inherited formulas give closed forms

        def kneading_invariant(self) -> RationalSeries | ClosedMatrix: ...
        def kneading_matrix(self, i: int, j: int) -> ClosedMatrix: ...
        def total_population(self, population: Numbers) -> RationalSeries: ...

    @abstractmethod
    def _determinant(self) -> PowerSeries:
        """Return Δ, by whatever way suits the shape of the matrix."""

    @abstractmethod
    def _resolvent(self, i: int, j: int) -> PowerSeries:
        """Return entry (i, j) of (I - zL)^-1, sharing the work among the entries."""

    def generating_function(self, i: int, j: int) -> RationalSeries:
        """Return the closed form G_ij, whose coefficient n is entry (i, j) of L**n.

        That entry counts the descendants in class i, after n steps, of one member of class j.
        Raises `UndefinedError` if a rate is an enclosure.

        >>> from leslie import Leslie
        >>> Leslie([1, 2], ["1/2"]).generating_function(1, 1)
        1/(1 - z - z^2)
        """
        return cast("RationalSeries", self._resolvent(self._class(i, "i"), self._class(j, "j")))

    def kneading_determinant(self, i: int | None = None, j: int | None = None) -> RationalSeries:
        """Return the closed form Δ = det(I - zM), or with two classes Δ_ij = det(I - z·M_ij).

        Δ(1/λ) = 0 is the Euler-Lotka equation. Raises `UndefinedError` if a rate is an enclosure.

        >>> from leslie import Leslie
        >>> Leslie([1, 2], ["1/2"]).kneading_determinant()
        1 - z - z^2
        """
        determinant = self._determinant()
        if i is not None or j is not None:  # Lemma 15, solved for Δ_ij
            determinant *= 1 - z * self._resolvent(self._class(i, "i"), self._class(j, "j"))
        return cast("RationalSeries", determinant)

    def _characteristic(self) -> Vector:
        return self._sparse.characteristic

    @property
    def _is_inexact(self) -> bool:
        return self._sparse.is_inexact

    def _has_enclosures(self, classes: int) -> bool:
        return self._is_inexact

    @cached
    def _long_run(self) -> LongRun:
        inputs.require_rates(self._sparse.rates, self._sparse.rate_name)
        return dispatch.finite_long_run(self._sparse, self._births)

    @property
    def _cohorts(self) -> CohortStatistics:
        return self._finite_cohorts

    @cached
    def _finite_cohorts(self) -> FiniteCohorts:
        inputs.require_rates(self._sparse.rates, self._sparse.rate_name)
        return dispatch.finite_cohorts(self._sparse, self._births, self._transitions)

    def _class(self, value: object, name: str) -> int:
        if type(value) is int and 0 < value <= len(self._sparse):
            return value
        if (number := super()._class(value, name)) > self.classes:
            raise ModelError(f"{name} is {brief(number)}, but the last class is {self.classes}.")
        return number

    def _classes(self, classes: int | None) -> int:
        return self.classes if classes is None else self._class(classes, "classes")

    def _population(self, population: object, name: str = "population") -> Vector:
        if len(values := inputs.vector(population, name)) != self.classes:
            raise ModelError(
                f"{name} has {len(values)} entries, and the model has {self.classes} classes."
            )
        return values

    def _is_beyond(self, i: int, j: int, steps: int) -> bool:
        return False

    def _founder(self, j: int) -> Vector:
        return unit(self.classes, j - 1)

    def _entry(self, i: int, j: int) -> Scalar:
        return self._sparse[i - 1, j - 1]

    def _step(self, population: Vector) -> Vector:
        return self._sparse @ population

    def _power_entry(self, n: int, i: int, j: int) -> Scalar:
        if near := self._recent.resumed(self._step, founder := self._founder(j), n):
            return near[i - 1]
        if small := self._sparse.powered([founder], n):
            return self._recent.kept(founder, n, small[0])[i - 1]
        return super()._power_entry(n, i, j)

    def _project(self, populations: Matrix, steps: int) -> Matrix:
        small = self._sparse.powered(populations, steps) if steps > projection.FEW_STEPS else None
        return small or super()._project(populations, steps)

    def _project_by_powering(self, populations: Matrix, steps: int) -> Matrix:
        if steps <= 2 * self.classes:
            return super()._project_by_powering(populations, steps)
        return projection.by_resolvent(self._sparse, populations, steps)

    def matrix(self) -> Matrix:
        """Return the projection matrix L as a list of rows. Column j feeds row i.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).matrix()[1])
        1/2 0
        """
        return self._sparse.dense()

    def power(self, n: int) -> Matrix:
        """Return L**n, the matrix that projects n steps at once, as a list of rows.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).power(2)[0])
        3 4
        """
        toolkit.reserve(self.classes**2, 0, "A matrix of this size")
        columns = self._project(
            [self._founder(j + 1) for j in range(self.classes)], inputs.count(n, "n")
        )
        return transposed(columns)

    def _table(self, entry: Callable[[int, int], Scalar]) -> Matrix:
        toolkit.reserve(self.classes**2, 0, "A matrix of this size")
        numbers = range(1, self.classes + 1)
        return [[entry(i, j) for j in numbers] for i in numbers]

    def sensitivities(self) -> Matrix:
        """Return `sensitivity(i, j)` for every entry of L, zeros included, as a list of rows.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).sensitivities()[0])
        2/3 1/6
        """
        if isinstance(self._long_run, dense.DenseLongRun):
            return self._long_run.sensitivities()
        return self._table(self.sensitivity)

    def elasticities(self) -> Matrix:
        """Return `elasticity(i, j)` for every entry of L, as a list of rows. They sum to 1.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).elasticities()[0])
        1/3 1/3
        """
        if isinstance(self._long_run, dense.DenseLongRun):
            return self._long_run.elasticities()
        return self._table(self.elasticity)

    def _nonzero_elasticities(self) -> dict[tuple[int, int], Scalar]:
        """Return them by row and column where L is not 0, which by age is far from everywhere."""
        places = [(i + 1, j + 1) for i, j, _ in self._sparse.entries()]
        if isinstance(self._long_run, dense.DenseLongRun):
            table = self.elasticities()
            return {(i, j): table[i - 1][j - 1] for i, j in places}
        # Of a matrix of zeros, one entry is asked for the reason.
        return {place: self.elasticity(*place) for place in places or [(1, 1)]}

    def eigenvalues(self) -> Vector:
        """Return all eigenvalues exactly, with repeats: λ first, then by falling modulus.

        Raises `UndefinedError` if a rate holds a symbol or is an enclosure.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).eigenvalues())
        2 -1
        """
        if self._is_inexact or is_symbolic(self._sparse.rates):
            raise UndefinedError(
                "Exact eigenvalues need rates that are exact numbers, not symbols or enclosures."
            )
        return spectra.roots_by_modulus(self._characteristic())

    def is_irreducible(self) -> bool:
        """Say whether every class leads to every other, through survival or births.

        >>> from leslie import Leslie
        >>> Leslie([1, 0], ["1/2"]).is_irreducible()  # the second class no longer breeds
        False
        """
        return self._answer(
            lambda: len(self._sparse.without_zeros().components()) == 1, "is_irreducible"
        )

    def fundamental_matrix(self) -> Matrix:
        """Return N = (I - X)^-1: entry (i, j) is the steps that class j will spend in class i.

        Raises `UndefinedError` if some class never dies out, or if the births are not known.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).fundamental_matrix()[1])
        1/2 1
        """
        toolkit.reserve(self.classes**2, 0, "A matrix of this size")
        return self._of_births(
            lambda: self._finite_cohorts.fundamental_matrix(), "fundamental_matrix"
        )

    def _newborn_life_expectancy(self) -> Scalar:
        """Return the life expectancy of the mix of newborns that the generations settle on."""
        self._require_births("life_expectancy")
        if not (mix := {j: x for j, x in enumerate(self._finite_cohorts.cohort, 1) if x}):
            raise UndefinedError("Nobody is born.")
        return indices.life_expectancy(self._finite_cohorts, mix)

    def _transient(
        self, index: Callable[[Vector], Scalar], method: str, population: Numbers
    ) -> Scalar:
        mix = indices.as_mix(sizes := self._population(population), "population")
        return self._answer(lambda: index(mix), method, sizes)

    def reactivity(self, population: Numbers) -> Scalar:
        """Return the growth of this population's total in its first step, divided by λ.

        `population` may have any scale. Raises `UndefinedError` if λ = 0.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).reactivity([0, 10]))
        2
        """
        return self._transient(
            lambda n: indices.reactivity(self._long_run, self._step(n)), "reactivity", population
        )

    def inertia(self, population: Numbers) -> Scalar:
        """Return this population's long-run size, over that of a stable one with the same total.

        In a periodic model, that is the mean over a cycle. Raises `UndefinedError` if λ is 0 or a
        repeated eigenvalue.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).inertia([0, 10]))
        5/3
        """
        return self._transient(lambda n: indices.inertia(self._long_run, n), "inertia", population)

    def keyfitz_delta(self, population: Numbers) -> Scalar:
        """Return the share of this population that must change class to make it the stable one.

        That is half the sum of |n_i - w_i|. Raises `UndefinedError` if w is not unique.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).keyfitz_delta([0, 10]))
        4/5
        """
        return self._transient(
            lambda n: indices.keyfitz_delta(self._long_run, n), "keyfitz_delta", population
        )

    def momentum(self, population: Numbers) -> Scalar:
        """Return the factor by which this population would still grow at replacement fertility.

        All births are divided by R0 from now on. Raises `UndefinedError` if R0 is 0 or diverges, or
        if the births are not known.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).momentum([80, 20]))
        24/25
        """
        self._require_births("momentum")
        return self._transient(lambda n: self._finite_cohorts.momentum(n), "momentum", population)
