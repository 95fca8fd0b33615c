"""Populations through time: by single steps, or from the generating functions."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from fps import PowerSeries, RationalSeries, toolkit
from fps.toolkit import spectra
from leslie.linear import Sparse
from leslie.numbers import ONE, ZERO, Matrix, Scalar, Vector, is_zero

FOUNDERS_AT_ONCE = 16
FEW_STEPS = 3  # up to here, stepping beats setting up any series
KEPT_RESULTS, KEPT_BITS = 32, 1 << 20
KEPT_SERIES = 4  # a stream holds all its terms


def stepping(step: Callable[[Vector], Vector], population: Vector, steps: int) -> Iterator[Vector]:
    """Yield the vectors at 0, 1, ..., steps; the caller may keep or change each."""
    for _ in range(steps):
        yield list(population)
        population = step(population)
    yield population


def watched(
    vectors: Iterable[Vector], steps: int, kept: Callable[[Iterable[int]], int] = sum
) -> Iterator[Vector]:
    """Pass a trajectory on, refusing early one whose `kept` bits will outgrow the memory."""
    sizes: list[int] = []
    look = 8
    for done, vector in enumerate(vectors):
        if done == look:
            look = toolkit.watch_growth(sizes.__getitem__, done, steps)
        sizes.append(kept(map(toolkit.size, vector)))
        yield vector


def by_steps(step: Callable[[Vector], Vector], population: Vector, steps: int) -> Vector:
    """Return the vector after `steps` single steps, refusing early a run that cannot fit."""
    sizes, look = [0], 8
    for done in range(steps):
        if done == look:
            look = toolkit.watch_growth(sizes.__getitem__, done, steps)
        population = step(population)
        sizes.append(sum(map(toolkit.size, population)))
    return population


class Recent:
    """A model's latest results, from which a loop over the steps or the entries goes on."""

    def __init__(self) -> None:
        self._reached: list[tuple[Vector, int, Vector]] = []
        self._series: dict[tuple[int, int], PowerSeries] = {}

    def resumed(self, step: Callable[[Vector], Vector], start: Vector, steps: int) -> Vector | None:
        """Return the population after `steps`, if one that is kept lies a few steps before it."""
        if steps > FEW_STEPS and self._reached and spectra.are_rational([*start]):
            for first, done, population in reversed(self._reached):
                if 0 <= steps - done <= FEW_STEPS and first == start:
                    later = by_steps(step, [*population], steps - done)
                    return later if steps == done else self.kept(start, steps, later)
        return None

    def kept(self, start: Vector, steps: int, population: Vector) -> Vector:
        if steps > FEW_STEPS and spectra.are_rational([*start, *population]):
            bits = len(population) * toolkit.size(population[0] or population[-1])
            if bits <= KEPT_BITS:
                self._reached = [*self._reached[-KEPT_RESULTS:], ([*start], steps, [*population])]
        return population

    def series(self, make: Callable[[int, int], PowerSeries], i: int, j: int) -> PowerSeries:
        """Return the generating function of an entry, which shares the work among its terms."""
        if (found := self._series.get((i, j))) is None:
            if len(self._series) >= KEPT_SERIES:
                self._series.clear()
            found = self._series[i, j] = make(i, j)
        return found


def follow_founders(classes: Sequence[tuple[Scalar, Scalar, Scalar]]) -> list[RationalSeries]:
    """Follow successive age classes, each (size, fertility, survival), until all have left them.

    Return four polynomials in time: the births and the leavers, first from the founders and then
    from one individual who enters the youngest class. Halving keeps this quasi-linear.
    """
    if len(classes) > FOUNDERS_AT_ONCE:
        middle = len(classes) // 2
        births, leavers, entrant, passage = follow_founders(classes[:middle])
        older = follow_founders(classes[middle:])
        return [
            births + older[0] + leavers * older[2],
            older[1] + leavers * older[3],
            entrant + passage * older[2],
            passage * older[3],
        ]
    born: Vector = []
    moving: Vector = []
    offspring: Vector = []
    alive: Scalar = ONE
    for size, fertility, survival in classes:
        present = [size, *moving]
        born = [a + fertility * b for a, b in zip([*born, ZERO], present, strict=True)]
        moving = [survival * value for value in present]
        offspring.append(fertility * alive)
        alive *= survival
    parts = born, [ZERO, *moving], offspring, [ZERO] * len(classes) + [alive]
    return [RationalSeries(part) for part in parts]


def combined(weights: Vector, series: Sequence[PowerSeries]) -> PowerSeries:
    """Return the sum of the series, each times its weight."""
    terms = [f * weight for weight, f in zip(weights, series, strict=True) if not is_zero(weight)]
    return sum(terms[1:], terms[0]) if terms else RationalSeries([])


def resolvent(matrix: Sparse, x: Vector) -> list[RationalSeries]:
    """Return (I - zA)^-1 x, whose coefficient n is A^n x."""
    characteristic = matrix.characteristic
    return [
        RationalSeries(top, characteristic[::-1])
        for top in matrix.adjugate_times(x, characteristic)
    ]


def by_resolvent(matrix: Sparse, populations: Matrix, steps: int) -> Matrix:
    """Return A^steps x for each x, with one far jump for all of them."""
    forms = [form for x in populations for form in resolvent(matrix, x)]
    entries = iter(toolkit.slices(forms, steps, steps + 1))
    return [[next(entries)[0] for _ in x] for x in populations]
