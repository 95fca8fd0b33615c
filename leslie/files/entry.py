"""The three ways into the reader."""

import warnings
from typing import Any

from leslie.files.columns import find_table
from leslie.files.matrix import read_matrix
from leslie.files.numerals import Rational
from leslie.files.options import FilePath, Options
from leslie.files.reading import Reading
from leslie.files.source import open_grid
from leslie.files.table import read_table
from leslie.files.vector import by_class, read_vector
from leslie.models import Model


def load(path: FilePath, **options: Any) -> Reading:
    """Return a file's model, with its labels, its population and notes on how it was read."""
    grid = open_grid(path, Options.from_keywords(options))
    table = find_table(grid)
    return read_table(table) if table else read_matrix(grid)


def read(path: FilePath, **options: Any) -> Model:
    """Return the model in a CSV, TSV, text or xlsx file: a square matrix, or a table by age.

    The options are the command line's, as keywords: `census`, `radix`, `female_share`,
    `open_ended`, `births`, `sheet` and the rest of `leslie.files.Options`. A file that is wrong or
    ambiguous raises `ModelError`, and one that is only suspect gives a `UserWarning`.
    """
    reading = load(path, **options)
    _issue(reading.warnings)
    return reading.model


def read_population(
    path: FilePath, column: str | int | None = None, model: Reading | None = None, **options: Any
) -> list[Rational]:
    """Return the vector in a file: its one row, its one column, or the column that is named.

    If it has labels, they are held against those of `model`.
    """
    if column is not None:
        options["population_column"] = column
    grid = open_grid(path, Options.from_keywords(options))
    population, labels = read_vector(grid)
    if model is not None:
        population = by_class(grid, population, labels, model)
    _issue(grid.warnings)
    return population


def _issue(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)
