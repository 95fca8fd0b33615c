"""Populations through time: by single steps, or from the generating functions."""

from collections.abc import Callable, Iterator

from fps import RationalSeries, toolkit
from leslie.inputs import Matrix, Vector
from leslie.linear import Sparse


def stepping(step: Callable[[Vector], Vector], population: Vector, steps: int) -> Iterator[Vector]:
    """Yield the vectors at 0, 1, ..., steps; the caller may keep or change each."""
    for _ in range(steps):
        yield list(population)
        population = step(population)
    yield population


def by_steps(step: Callable[[Vector], Vector], population: Vector, steps: int) -> Vector:
    """Return the vector after `steps` single steps, refusing early a run that cannot fit."""
    sizes, look = [0], 8
    for done in range(steps):
        if done == look:
            look = toolkit.watch_growth(sizes.__getitem__, done, steps)
        population = step(population)
        sizes.append(sum(map(toolkit.size, population)))
    return population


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
