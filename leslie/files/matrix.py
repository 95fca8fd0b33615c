"""A square matrix as a model, with its births if they are given."""

from dataclasses import replace
from typing import TypeAlias

from fps import exact
from fps.toolkit import brief
from leslie.files.ages import even_step, is_open, rising
from leslie.files.grid import Grid, listing
from leslie.files.numerals import Rational
from leslie.files.reading import Reading
from leslie.files.source import open_grid
from leslie.files.square import Square, find_square
from leslie.files.survival import note_end, warn_of_odd
from leslie.inputs import stray_entry
from leslie.models import Leslie, MatrixModel, Model

Matrix: TypeAlias = list[list[Rational]]


def read_matrix(grid: Grid) -> Reading:
    square = find_square(grid)
    matrix, size = square.entries(grid), len(square.rows)
    grid.notes.append(f"It is a matrix of size {size}, in which column j feeds row i.")
    grid.warn_of_unused(["census", "radix", "age"], "the file is a matrix")
    shaped = stray_entry(matrix) is None
    if not shaped and stray_entry([*map(list, zip(*matrix, strict=True))]) is None:
        grid.warn("this looks like a transposed Leslie matrix, but is read as it stands.")
    first_row = [matrix[0]] + [[exact(0)] * size] * (size - 1)
    births = _births(grid, square, matrix, first_row) or (first_row if shaped else None)
    _warn_of_entries(grid, square, matrix, births)
    is_leslie = shaped and births == first_row
    if (share := grid.options.female_share) is not None:
        if births is None:
            raise grid.error("--female-share needs to know the births. Give --births.")
        pairs = zip(matrix, births, strict=True)
        matrix = [[a - (1 - share) * f for a, f in zip(*pair, strict=True)] for pair in pairs]
        births = [[share * f for f in row] for row in births]
        grid.notes.append(f"Births are multiplied by {brief(share)}.")
    labels = square.labels or [str(k + 1) for k in range(size)]
    model: Model
    if is_leslie:
        model = _leslie(grid, matrix, labels[-1])
    else:
        switch = "closed" if grid.options.closed else "open_ended"
        grid.warn_of_unused([switch], "the matrix is not a Leslie matrix")
        if births is None:
            grid.notes.append("It is not a Leslie matrix, and no --births are given.")
        model = MatrixModel(matrix, fertility=births)
    population = None
    if square.population is not None:
        population = [grid.number(row, square.population) for row in square.rows]
        grid.notes.append(f"Column {square.population + 1} is the population.")
    step = _step(grid, square) if is_leslie else None
    return Reading(model, labels, population, grid.notes, grid.warnings, step)


def _leslie(grid: Grid, matrix: Matrix, label: str) -> Leslie:
    grid.notes.append("It is a Leslie matrix, with the births in its first row.")
    if len(matrix) > 1 and grid.options.open_ended is False:
        matrix[-1][-1] = exact(0)
    model = Leslie.from_matrix(matrix)
    if not model.open_ended and grid.options.open_ended:
        grid.warn("--open-ended has no effect, because the matrix has no survival in its corner.")
    elif not model.open_ended and is_open(label):
        grid.notes.append(f"The corner of the matrix is 0, despite the label {brief(label)}.")
    note_end(grid, model.open_ended)
    return model


def _births(grid: Grid, square: Square, matrix: Matrix, first_row: Matrix) -> Matrix | None:
    path = grid.options.births
    if path is None:
        return None
    if path == "first-row":
        grid.notes.append("The births are the first row.")
        return first_row
    other = open_grid(path, replace(grid.options, sheet=None, population_column=None))
    part = find_square(other)
    births = part.entries(other)
    if len(births) != len(matrix):
        raise other.error(f"--births has {len(births)} classes, but the matrix has {len(matrix)}.")
    ours, theirs = square.labels or [], part.labels or []
    if ours != theirs and sorted(ours) == sorted(theirs):
        raise other.error(f"--births must have its classes in the order {listing(ours)}.")
    for row, whole, values in zip(part.rows, matrix, births, strict=True):
        for column, entry, value in zip(part.columns, whole, values, strict=True):
            if value > max(entry, 0):
                cause = "the births exceed the matrix's entry, of which --births must be a part."
                raise other.error(cause, row, column)
    grid.notes.append(f"The births are the matrix in {other.name}.")
    grid.warnings += other.warnings
    return births


def _warn_of_entries(grid: Grid, square: Square, matrix: Matrix, births: Matrix | None) -> None:
    negative, above = [], []
    for i, row in enumerate(square.rows):
        for j, entry in enumerate(matrix[i]):
            if entry < 0:
                negative.append((row, square.columns[j]))
            elif births and entry > 1 and entry - births[i][j] > 1:
                above.append((row, square.columns[j]))
    warn_of_odd(grid, "the entry is negative", negative)
    warn_of_odd(grid, "the survival is above 1", above)


def _step(grid: Grid, square: Square) -> Rational | None:
    starts = rising(square.labels or []) or []
    step = even_step(starts)
    if len(starts) > 2 and step is None:
        grid.warn(
            f"the ages {listing(square.labels or [], 4)} are uneven, but each step of a Leslie "
            "matrix moves the survivors on by one class."
        )
    return step
