"""The long-run formulas, each written once (Gosselin and Lebreton 2009; Caswell 2001)."""

from abc import abstractmethod
from itertools import count

from fps import PowerSeries, RationalSeries, UndecidedError, z
from fps.toolkit import ONE, ZERO, Scalar, cached, growth_of, reals, spectra
from leslie.errors import UndefinedError
from leslie.growth.lives import DIVERGES, Lives
from leslie.inputs import Matrix, Vector, is_zero
from leslie.kneading import Kneading
from leslie.linear import Sparse


class LongRun(Lives):
    """A subclass gives λ, unscaled eigenvectors w and v by class, and sums over them.

    The sums over a cohort's life are here values of the closed forms of a model by age.
    """

    def __init__(self, model: Kneading) -> None:
        self.model = model

    @abstractmethod
    def growth_rate(self) -> Scalar:
        """Return λ."""

    @abstractmethod
    def right(self, i: int) -> Scalar:
        """Return w_i."""

    @abstractmethod
    def left(self, i: int) -> Scalar:
        """Return v_i."""

    @abstractmethod
    def size(self) -> Scalar:
        """Return the sum of w."""

    @abstractmethod
    def overlap(self) -> Scalar:
        """Return v·w."""

    @abstractmethod
    def damping_ratio(self) -> Scalar:
        """Return λ over the largest modulus among the other eigenvalues."""

    @abstractmethod
    def imprimitivity_index(self) -> int:
        """Return the number of distinct eigenvalues of modulus λ."""

    def birth_overlap(self) -> Scalar:
        """Return v·Fw, with F the birth matrix. For v_1 = w_1 = 1 by age, that is λ."""
        return self.growth_rate()

    def stable_distribution(self, classes: int) -> Vector:
        share = 1 / self.size()
        return [self.right(i) * share for i in range(1, classes + 1)]

    def reproductive_value(self, classes: int) -> Vector:
        share = 1 / next(value for i in count(1) if _is_positive(value := self.left(i)))
        return [self.left(i) * share for i in range(1, classes + 1)]

    @cached
    def weight(self) -> Scalar:
        """1/(v·w)."""
        if not _is_positive(overlap := self.overlap()):
            raise UndefinedError(
                "v·w = 0: λ is a repeated eigenvalue, so it has no derivatives and there is no "
                "generation time."
            )
        return 1 / overlap

    def sensitivity(self, i: int, j: int) -> Scalar:
        return self.left(i) * self.right(j) * self.weight

    def elasticity(self, i: int, j: int, entry: Scalar) -> Scalar:
        weight = self._elastic_weight
        return ZERO if is_zero(entry) else entry * self.left(i) * self.right(j) * weight

    @cached
    def _elastic_weight(self) -> Scalar:
        if is_zero(growth := self.growth_rate()):
            raise UndefinedError(
                "λ = 0, so it has no elasticities and there is no generation time."
            )
        return 1 / (growth / self.weight)

    def fertility_elasticity(self) -> Scalar:
        return self._elastic_weight * self.birth_overlap()

    def survival_elasticity(self) -> Scalar:
        return 1 - self.fertility_elasticity()

    def generation_time(self) -> Scalar:
        if not _is_positive(share := self.fertility_elasticity()):
            raise UndefinedError(
                "There is no generation time: λ is set by survival, not by births."
            )
        return 1 / share

    def net_reproductive_rate(self) -> Scalar:
        [[births]] = self.model._invariant()
        if (offspring := converged(births, ONE)) is None:
            raise UndefinedError("R0 diverges: the expected lifetime births have no finite sum.")
        return offspring

    def life_expectancy(self, j: int) -> Scalar:
        return _lifelong(self.model._survivors(j), "Life expectancy")

    def squared_lifespan(self, j: int) -> Scalar:
        alive = self.model._survivors(j)
        return _lifelong(alive + 2 * z * alive.derivative(), "The variance of lifespan")

    def birth_ages(self) -> Scalar:
        [[births]] = self.model._invariant()
        return _lifelong((z * births).derivative(), "The cohort's generation time")


def _lifelong(series: PowerSeries, what: str) -> Scalar:
    if (value := converged(series, ONE)) is None:
        raise UndefinedError(f"{what} {DIVERGES}")
    return value


def _is_positive(value: Scalar) -> bool:
    try:
        return bool(value != 0)
    except UndecidedError:
        raise UndefinedError(
            "With rates that are enclosures, a sum that this quantity divides by cannot "
            "be told from 0."
        ) from None


def spectral_radius(matrix: Matrix) -> Scalar:
    """Return the largest eigenvalue of an exact non-negative matrix."""
    if len(matrix) == 1:
        return matrix[0][0]
    return spectra.dominant_root(Sparse.of(matrix).characteristic)


def converged(series: object, discount: Scalar) -> Scalar | None:
    """Return the sum of term n over discount^n for a non-negative closed form, if it is finite."""
    assert isinstance(series, RationalSeries)
    return series(z**-1)(discount) if growth_of(series) < discount else None


def damping(growth: Scalar, characteristic: Vector, floor: Scalar = ZERO) -> Scalar:
    """Return λ over the largest modulus among the other roots, and `floor`."""
    polynomial = RationalSeries(characteristic)
    polynomial /= z ** polynomial.valuation()
    slope: RationalSeries = polynomial.derivative() / polynomial
    distinct = slope.denominator
    second = floor
    if len(distinct) > 2:
        second = reals.larger(spectra.largest_modulus(distinct, 1), floor)
    return damping_by(growth, second)


def damping_by(growth: Scalar, second: Scalar) -> Scalar:
    if is_zero(second):
        raise UndefinedError("There is no damping ratio: every other eigenvalue is 0.")
    return reals.cheap_quotient(growth, second)
