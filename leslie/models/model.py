"""The questions that every model answers."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from fps import PowerSeries, PrecisionError, UndecidedError, toolkit
from fps.toolkit import Scalar, Stored, brief
from leslie import inputs, projection
from leslie.errors import ModelError, UndefinedError
from leslie.growth.finite import FiniteLongRun, InexactLongRun
from leslie.growth.formulas import LongRun
from leslie.inputs import Matrix, Vector
from leslie.kneading import Kneading
from leslie.linear import Sparse, unit

FEW_STEPS = 3  # up to here, stepping beats setting up any series


class Model(Kneading, Stored):
    """The base of all models. Classes are numbered from 1; vectors and matrices are lists."""

    def _entry(self, i: int, j: int) -> Scalar:
        raise NotImplementedError

    def _step(self, population: Vector) -> Vector:
        raise NotImplementedError

    def _has_enclosures(self, classes: int) -> bool:
        """Say whether any rate of the first classes is an enclosure."""
        raise NotImplementedError

    def _leap(self, populations: Matrix, steps: int) -> Matrix:
        """Project exact populations by some faster way than single steps."""
        return [projection.by_steps(self._step, x, steps) for x in populations]

    @property
    def _long_run(self) -> LongRun:
        raise NotImplementedError

    def _class(self, value: Any, name: str) -> int:
        if (number := toolkit.whole(value, name)) < 1:
            raise ModelError(f"{name} is {brief(number)}, but classes are numbered from 1.")
        return number

    def _population(self, population: Any) -> Vector:
        if not (values := inputs.vector(population, "population")):
            raise ModelError("population is empty.")
        return values

    def _classes(self, classes: int | None) -> int:
        if classes is None:
            raise ModelError("An infinite model needs classes=n, to give the first n entries.")
        toolkit.reserve(
            classes := inputs.count(classes, "classes", 1), 32 * classes, "This many classes"
        )
        return classes

    def _project(self, populations: Matrix, steps: int) -> Matrix:
        if (
            steps <= FEW_STEPS
            or inputs.is_inexact(*populations)
            or self._has_enclosures(len(populations[0]) + steps - 1)
        ):
            return [projection.by_steps(self._step, x, steps) for x in populations]
        return self._leap(populations, steps)

    def project(self, population: Any, steps: int) -> Vector:
        """Return the population after `steps`. If infinite, only the classes reached."""
        return self._project([self._population(population)], inputs.count(steps, "steps"))[0]

    def trajectory(self, population: Any, steps: int) -> Iterator[Vector]:
        """Iterate over the populations at 0, 1, ..., `steps`."""
        return projection.stepping(
            self._step, self._population(population), inputs.count(steps, "steps")
        )

    def total_population(self, population: Any) -> PowerSeries:
        """Return the series whose coefficient n is the total after n steps."""
        inputs.require_exact(values := self._population(population))
        return self._totals(values)

    def power_entry(self, n: int, i: int, j: int) -> Scalar:
        """Return entry (i, j) of L**n."""
        n, i, j = inputs.count(n, "n"), self._class(i, "i"), self._class(j, "j")
        if self._is_beyond(i, j, n):
            return toolkit.ZERO
        if not self._has_enclosures(j + n - 1):
            # Lemma 15 reads one class too far, which matters where the rates run out.
            with suppress(PrecisionError):
                return self.generating_function(i, j)[n]
        return self.project(self._founder(j), n)[i - 1]

    def _is_beyond(self, i: int, j: int, steps: int) -> bool:
        """Say whether class i is too old to be reached from class j in an infinite model."""
        return False

    def _founder(self, j: int) -> Vector:
        return unit(j, j - 1)

    def _answer(self, compute: Callable[[], Any], method: str, *arguments: Any) -> Any:
        """Return the result of a public long-run call, whose enclosures pickle as that call."""
        try:
            return toolkit.recorded(compute(), self, method, *arguments)
        except UndecidedError as error:
            raise UndefinedError(f"{method} cannot be proved from these rates. {error}") from None

    def _ask(self, method: str, *arguments: Any) -> Any:
        return self._answer(
            partial(getattr(self._long_run, method), *arguments), method, *arguments
        )

    def _ask_of_births(self, method: str) -> Scalar:
        """Ask something that depends on which entries are births."""
        return self._ask(method)

    def growth_rate(self) -> Scalar:
        """Return λ, the spectral radius of L."""
        return self._ask("growth_rate")

    def net_reproductive_rate(self) -> Scalar:
        """Return R0, the spectral radius of F(I - X)^-1. By age, that is the sum of f_i ℓ_i."""
        return self._ask_of_births("net_reproductive_rate")

    def generation_time(self) -> Scalar:
        """Return T = λ(v·w)/(v·Fw), the mean age of mothers in the stable population."""
        return self._ask_of_births("generation_time")

    def life_expectancy(self) -> Scalar:
        """Return the steps lived from class 1, counting the first whole: the sum of ℓ_i."""
        return self._ask_of_births("life_expectancy")

    def damping_ratio(self) -> Scalar:
        """Return λ over the largest modulus among the other eigenvalues."""
        return self._ask("damping_ratio")

    def imprimitivity_index(self) -> int:
        """Return k, the number of distinct eigenvalues of modulus λ."""
        return int(self._ask("imprimitivity_index"))

    def stable_distribution(self, classes: int | None = None) -> Vector:
        """Return the w with Lw = λw that sums to 1, or its first `classes` entries."""
        return list(self._ask("stable_distribution", self._classes(classes)))

    def reproductive_value(self, classes: int | None = None) -> Vector:
        """Return the v with vL = λv whose first nonzero entry is 1, or `classes` entries."""
        return list(self._ask("reproductive_value", self._classes(classes)))

    def sensitivity(self, i: int, j: int) -> Scalar:
        """Return ∂λ/∂L_ij = v_i w_j/(v·w)."""
        return self._ask("sensitivity", self._class(i, "i"), self._class(j, "j"))

    def elasticity(self, i: int, j: int) -> Scalar:
        """Return (L_ij/λ) ∂λ/∂L_ij."""
        i, j = self._class(i, "i"), self._class(j, "j")
        return self._answer(
            lambda: self._long_run.elasticity(i, j, self._entry(i, j)), "elasticity", i, j
        )

    def fertility_elasticity(self) -> Scalar:
        """Return the elasticity of λ to all fertilities scaled together, which is 1/T."""
        return self._ask_of_births("fertility_elasticity")

    def survival_elasticity(self) -> Scalar:
        """Return the elasticity of λ to all survivals scaled together."""
        return self._ask_of_births("survival_elasticity")


class FiniteModel(Model):
    """A model with finitely many classes."""

    @property
    def classes(self) -> int:
        """The number of classes."""
        return len(self._sparse)

    @property
    def _sparse(self) -> Sparse:
        raise NotImplementedError

    def _characteristic(self) -> Vector:
        return self._sparse.characteristic

    def _spectral_radius(self) -> Scalar:
        return toolkit.dominant_root(self._characteristic())

    def _eigenvectors(self, growth: Scalar) -> tuple[Vector, Vector] | None:
        """Return w and v in any scale, if the shape of the model gives them directly."""
        return None

    @cached_property
    def _rates(self) -> Vector:
        return [value for *_, value in self._sparse.entries()]

    def _rate_name(self, k: int) -> str:
        i, j, _ = list(self._sparse.entries())[k]
        return f"entry ({i + 1}, {j + 1})"

    @cached_property
    def _is_inexact(self) -> bool:
        return inputs.is_inexact(self._rates)

    def _has_enclosures(self, classes: int) -> bool:
        return self._is_inexact

    @cached_property
    def _long_run(self) -> LongRun:
        inputs.require_rates(self._rates, self._rate_name)
        return (InexactLongRun if self._is_inexact else FiniteLongRun)(self)

    def _class(self, value: Any, name: str) -> int:
        if (number := super()._class(value, name)) > self.classes:
            raise ModelError(f"{name} is {brief(number)}, but the last class is {self.classes}.")
        return number

    def _classes(self, classes: int | None) -> int:
        return self.classes if classes is None else self._class(classes, "classes")

    def _population(self, population: Any) -> Vector:
        if len(values := inputs.vector(population, "population")) != self.classes:
            raise ModelError(
                f"population has {len(values)} entries, and the model has {self.classes} classes."
            )
        return values

    def _founder(self, j: int) -> Vector:
        return unit(self.classes, j - 1)

    def _entry(self, i: int, j: int) -> Scalar:
        return next((x for k, x in self._sparse.rows[i - 1] if k == j - 1), toolkit.ZERO)

    def _step(self, population: Vector) -> Vector:
        return self._sparse @ population

    def _leap(self, populations: Matrix, steps: int) -> Matrix:
        if steps <= 2 * self.classes:
            return super()._leap(populations, steps)
        return projection.by_resolvent(self._sparse, populations, steps)

    def matrix(self) -> Matrix:
        """Return L."""
        return self._sparse.dense()

    def power(self, n: int) -> Matrix:
        """Return L**n."""
        toolkit.reserve(self.classes**2, 0, "A matrix of this size")
        columns = self._project(
            [self._founder(j + 1) for j in range(self.classes)], inputs.count(n, "n")
        )
        return [list(row) for row in zip(*columns, strict=True)]

    def _table(self, entry: Callable[[int, int], Scalar]) -> Matrix:
        toolkit.reserve(self.classes**2, 0, "A matrix of this size")
        numbers = range(1, self.classes + 1)
        return [[entry(i, j) for j in numbers] for i in numbers]

    def sensitivities(self) -> Matrix:
        """Return the matrix of `sensitivity(i, j)`."""
        return self._table(self.sensitivity)

    def elasticities(self) -> Matrix:
        """Return the matrix of `elasticity(i, j)`, which sums to 1."""
        return self._table(self.elasticity)
