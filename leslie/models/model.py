"""The questions that every model answers."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Literal

from fps import PowerSeries, PrecisionError, UndecidedError, toolkit
from fps.toolkit import Stored, cached
from leslie import inputs, projection
from leslie.errors import ModelError, UndefinedError, brief
from leslie.growth import indices
from leslie.growth.cohorts import CohortStatistics
from leslie.growth.long_run import LongRun
from leslie.inputs import Numbers
from leslie.kneading import Kneading
from leslie.models.origins import Answer, recorded
from leslie.numbers import ONE, ZERO, Matrix, Scalar, Vector, is_inexact
from leslie.projection import FEW_STEPS


class Model(Kneading, Stored):
    """The base of all models. Classes are numbered from 1; vectors and matrices are lists."""

    @abstractmethod
    def _entry(self, i: int, j: int) -> Scalar:
        """Return entry (i, j) of L."""

    @abstractmethod
    def _step(self, population: Vector) -> Vector:
        """Return L times the population."""

    @abstractmethod
    def _has_enclosures(self, classes: int) -> bool:
        """Say whether any rate of the first classes is an enclosure."""

    @abstractmethod
    def _is_beyond(self, i: int, j: int, steps: int) -> bool:
        """Say whether class i lies past the end of the vector that class j grows into."""

    @property
    @abstractmethod
    def _long_run(self) -> LongRun:
        """The source of λ, w and v that suits the rates."""

    @abstractmethod
    def _classes(self, classes: int | None) -> int:
        """Read how many entries of a vector are wanted."""

    @abstractmethod
    def _population(self, population: object, name: str = "population") -> Vector:
        """Read a vector that has a number for each class."""

    @abstractmethod
    def _founder(self, j: int) -> Vector:
        """Return the population that is one member of class j."""

    @property
    @abstractmethod
    def _cohorts(self) -> CohortStatistics:
        """The source of R0 and lifespans."""

    def _project_by_powering(self, populations: Matrix, steps: int) -> Matrix:
        """Project exact populations by some faster way than single steps."""
        return [projection.by_steps(self._step, x, steps) for x in populations]

    @cached
    def _recent(self) -> projection.Recent:
        return projection.Recent()

    def _class(self, value: object, name: str) -> int:
        if (number := toolkit.whole(value, name)) < 1:
            raise ModelError(f"{name} is {brief(number)}, but classes are numbered from 1.")
        return number

    def _project(self, populations: Matrix, steps: int) -> Matrix:
        if (
            steps <= FEW_STEPS
            or is_inexact(*populations)
            or self._has_enclosures(len(populations[0]) + steps - 1)
        ):
            return [projection.by_steps(self._step, x, steps) for x in populations]
        return self._project_by_powering(populations, steps)

    def project(self, population: Numbers, steps: int) -> Vector:
        """Return the number in each class after `steps` steps, starting from `population`.

        An infinite model takes the first classes, and returns those that were reached. Raises
        `ModelError` if the population does not fit the model.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).project([10, 0], 2))
        30 5
        """
        start, steps = self._population(population), inputs.count(steps, "steps")
        found = self._recent.resumed(self._step, start, steps)
        return found or self._recent.kept(start, steps, self._project([start], steps)[0])

    def trajectory(self, population: Numbers, steps: int) -> Iterator[Vector]:
        """Iterate over the populations at steps 0, 1, ..., `steps`, as `project` gives each.

        >>> from leslie import Leslie
        >>> [int(sum(u)) for u in Leslie([1, 4], ["1/2"]).trajectory([10, 0], 2)]
        [10, 15, 35]
        """
        return projection.stepping(
            self._step, self._population(population), inputs.count(steps, "steps")
        )

    def total_population(self, population: Numbers) -> PowerSeries:
        """Return the series whose coefficient n is the size of the whole population after n steps.

        Raises `UndefinedError` if a rate or a size is an enclosure.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).total_population([10, 0])[:3])
        10 15 35
        """
        inputs.require_exact(values := self._population(population))
        return self._totals(values)

    def power_entry(self, n: int, i: int, j: int) -> Scalar:
        """Return entry (i, j) of L**n: those in class i, n steps on, from one member of class j.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).power_entry(10, 1, 1))
        683
        """
        return self._power_entry(inputs.count(n, "n"), self._class(i, "i"), self._class(j, "j"))

    def _power_entry(self, n: int, i: int, j: int) -> Scalar:
        if self._is_beyond(i, j, n):
            return ZERO
        if not self._has_enclosures(j + n - 1):
            # Lemma 15 reads one class too far, which matters where the rates run out.
            with suppress(PrecisionError):
                return self._recent.series(self.generating_function, i, j)[n]
        return self.project(self._founder(j), n)[i - 1]

    def _require_births(self, method: str) -> None:
        """Raise unless it is known which entries are births, and both parts are rates."""

    def _answer(self, compute: Callable[[], Answer], method: str, *arguments: object) -> Answer:
        """Return the result of a public long-run call, whose enclosures pickle as that call."""
        try:
            return recorded(compute(), (self, method, arguments))
        except UndecidedError as error:
            raise UndefinedError(f"{method} cannot be proved from these rates. {error}") from None

    def _of_births(self, compute: Callable[[], Answer], method: str, *arguments: object) -> Answer:
        """Answer something that depends on which entries are births."""
        self._require_births(method)
        return self._answer(compute, method, *arguments)

    def growth_rate(self) -> Scalar:
        """Return λ, the factor by which the population grows each step in the long run.

        It is the largest eigenvalue of L: exact, or an enclosure with proved bounds. Like every
        long-run result it needs non-negative rates, and otherwise raises `UndefinedError`.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).growth_rate())
        2
        """
        return self._answer(lambda: self._long_run.growth_rate(), "growth_rate")

    def intrinsic_rate(self) -> Scalar:
        """Return r = log λ. The population doubles or halves in log 2/|r| steps.

        Raises `UndefinedError` if λ is 0 or holds symbols.

        >>> from leslie import Leslie
        >>> Leslie([1, 4], ["1/2"]).intrinsic_rate()
        Enclosure(0.6931471805599453...)
        """
        return self._answer(lambda: indices.intrinsic_rate(self._long_run), "intrinsic_rate")

    def net_reproductive_rate(self) -> Scalar:
        """Return R0, the offspring that a newborn can expect in its whole life.

        By age it is the sum of fertility times survivorship; in general, the largest eigenvalue of
        R(I - X)^-1. Raises `UndefinedError` if that diverges, or if the births are not known.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).net_reproductive_rate())
        3
        """
        return self._of_births(
            lambda: self._cohorts.net_reproductive_rate(), "net_reproductive_rate"
        )

    def generation_time(self, kind: Literal["stable", "R0", "cohort"] = "stable") -> Scalar:
        """Return the generation time in steps, by one of three definitions.

        - "stable": T = λ(v·w)/(v·Rw), the mean age of mothers in the stable population.
        - "R0": log R0/log λ, the time to grow by the factor R0; T where λ = 1.
        - "cohort": the mean age at which one cohort gives birth.

        Raises `UndefinedError` if the births are not known, or if survival alone sets λ.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).generation_time())
        3/2
        """
        kinds: dict[str, Callable[[], Scalar]] = {
            "stable": lambda: self._long_run.generation_time(),
            "R0": lambda: indices.replacement_time(self._long_run, self._cohorts),
            "cohort": lambda: indices.cohort_time(self._cohorts),
        }
        if not isinstance(kind, str) or kind not in kinds:
            raise ModelError(f'kind must be "stable", "R0" or "cohort", not {brief(kind)}.')
        return self._of_births(kinds[kind], "generation_time", kind)

    def _of_lifespan(
        self,
        index: Callable[[CohortStatistics, dict[int, Scalar]], Scalar],
        method: str,
        start: object,
    ) -> Scalar:
        if isinstance(start, Iterable) and not isinstance(start, str):
            start = self._population(start, "start")
            mix = {j: x for j, x in enumerate(indices.as_mix(start, "start"), 1) if x}
        else:
            start = self._class(start, "start")
            mix = {start: ONE}
        return self._of_births(lambda: index(self._cohorts, mix), method, start)

    def life_expectancy(self, start: int | Numbers = 1) -> Scalar:
        """Return the mean number of steps lived, counting the first step whole.

        `start` is the class to begin in, or a list that is a mix of classes in any scale. Raises
        `UndefinedError` if the survivors do not die out fast enough for a mean.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).life_expectancy())
        3/2
        """
        return self._of_lifespan(indices.life_expectancy, "life_expectancy", start)

    def lifespan_variance(self, start: int | Numbers = 1) -> Scalar:
        """Return the variance of the steps lived. `start` and errors are as in `life_expectancy`.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).lifespan_variance())
        1/4
        """
        return self._of_lifespan(indices.lifespan_variance, "lifespan_variance", start)

    def damping_ratio(self) -> Scalar:
        """Return how fast the population settles: λ over the next largest eigenvalue, in modulus.

        It is 1 if waves never fade. In an infinite model, the limit of survival counts as an
        eigenvalue. Raises `UndefinedError` if all others are 0, or if its bounds do not meet.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).damping_ratio())
        2
        """
        return self._answer(lambda: self._long_run.damping_ratio(), "damping_ratio")

    def imprimitivity_index(self) -> int:
        """Return k, the period of waves that never fade. It is 1 if the age structure settles.

        It counts the distinct eigenvalues of modulus λ. Raises `UndefinedError` if that cannot be
        proved of an infinite model.

        >>> from leslie import Leslie
        >>> Leslie([0, 0, 6], ["1/2", "1/3"]).imprimitivity_index()
        3
        """
        return self._answer(lambda: self._long_run.imprimitivity_index(), "imprimitivity_index")

    def stable_distribution(self, classes: int | None = None) -> Vector:
        """Return w, the share of each class in the long run. It sums to 1, and Lw = λw.

        `classes` asks for the first entries only, and an infinite model needs it. Raises
        `UndefinedError` if w is not unique or has no sum.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).stable_distribution())
        4/5 1/5
        """
        n = self._classes(classes)
        return self._answer(lambda: self._long_run.stable_distribution(n), "stable_distribution", n)

    def reproductive_value(self, classes: int | None = None) -> Vector:
        """Return v, what a member of each class adds to the future population; vL = λv.

        Its first nonzero entry is 1. `classes` and errors are as in `stable_distribution`.

        >>> from leslie import Leslie
        >>> print(*Leslie([1, 4], ["1/2"]).reproductive_value())
        1 2
        """
        n = self._classes(classes)
        return self._answer(lambda: self._long_run.reproductive_value(n), "reproductive_value", n)

    def sensitivity(self, i: int, j: int) -> Scalar:
        """Return the derivative of λ with respect to the entry of L in row i and column j.

        Classes count from 1. Raises `UndefinedError` if λ is a repeated eigenvalue.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).sensitivity(2, 1))
        4/3
        """
        i, j = self._class(i, "i"), self._class(j, "j")
        return self._answer(lambda: self._long_run.sensitivity(i, j), "sensitivity", i, j)

    def elasticity(self, i: int, j: int) -> Scalar:
        """Return the relative change in λ for a relative change in the entry (i, j) of L.

        It is `sensitivity(i, j)` times that entry over λ, so λ = 0 raises `UndefinedError` too.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).elasticity(2, 1))
        1/3
        """
        i, j = self._class(i, "i"), self._class(j, "j")
        return self._answer(
            lambda: self._long_run.elasticity(i, j, self._entry(i, j)), "elasticity", i, j
        )

    def fertility_elasticity(self) -> Scalar:
        """Return the elasticity of λ to all fertilities changed together, which is 1/T.

        Raises `UndefinedError` where `elasticity` does, or if the births are not known.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).fertility_elasticity())
        2/3
        """
        return self._of_births(
            lambda: self._long_run.fertility_elasticity(), "fertility_elasticity"
        )

    def survival_elasticity(self) -> Scalar:
        """Return the elasticity of λ to all survivals together: 1 less `fertility_elasticity()`.

        >>> from leslie import Leslie
        >>> print(Leslie([1, 4], ["1/2"]).survival_elasticity())
        1/3
        """
        return self._of_births(lambda: self._long_run.survival_elasticity(), "survival_elasticity")
