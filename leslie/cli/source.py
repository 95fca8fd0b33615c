"""A model and its population, from the files and flags that were given."""

import argparse
import os
import re
from dataclasses import dataclass, fields, replace

from fps import DomainError, exact
from fps.toolkit import Scalar, brief
from leslie.cli import console
from leslie.errors import ModelError
from leslie.files import Options, Reader, Reading, load_population
from leslie.files.grid import clean
from leslie.files.options import flag
from leslie.models import FiniteModel


@dataclass
class Source:
    """A `Reading`, with the path as given, and the population that the flags chose."""

    path: str
    model: FiniteModel
    labels: list[str]
    population: list[Scalar] | None
    step: Scalar | None
    notes: list[str]
    warnings: list[str]
    group: str | None = None  # its values in the columns of --by

    @classmethod
    def of(cls, path: str, reading: Reading, group: str | None = None) -> "Source":
        """Return the source, and tell the reading's warnings."""
        population: list[Scalar] | None = [*reading.population] if reading.population else None
        model, labels, step = reading.model, reading.labels, reading.step
        source = cls(path, model, labels, population, step, reading.notes, [], group)
        for message in reading.warnings:
            source.warn(message)
        return source

    @property
    def name(self) -> str:
        return clean(self.path if self.group is None else f"{self.path} ({self.group})")

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        console.tell(f"warning: {message}")


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    for option in fields(Options):
        group.add_argument(flag(option.name), default=None, **option.metadata)


def reading_options(args: argparse.Namespace) -> Options:
    """Return the reader's options, checked once for all files."""
    return Options(**{option.name: getattr(args, option.name) for option in fields(Options)})


def split_list(text: str) -> list[str]:
    """Split 1,2,3 or 1 2 3, with or without brackets. An empty entry is kept, to be refused."""
    return re.split(r"\s*,\s*|\s+", text.strip().removeprefix("[").removesuffix("]").strip())


def open_source(path: str, options: Options, population: str | None = None) -> Source:
    """Read a model. `population` is a list of numbers or a path, and replaces the file's own."""
    numbers = None if population is None else _typed(population)
    elsewhere = population if numbers is None else None
    reader = Reader(path, replace(options, population_column=None) if elsewhere else options)
    source = Source.of(path, reading := reader.load())
    model = source.model
    if elsewhere:
        numbers = _from_file(source, reading, elsewhere, options)
    if numbers is not None:
        if len(numbers) != model.classes:
            raise ModelError(
                f"the population has {len(numbers)} numbers, but the model has {model.classes} "
                f"classes ({source.labels[0]} to {source.labels[-1]}). Give one for each class, "
                "with 0 for an empty one."
            )
        source.population = numbers
        origin = f"read from {clean(elsewhere)}" if elsewhere else "the one on the command line"
        if elsewhere or reading.population is not None:
            source.notes.append(f"The starting population is {origin}.")
        if min(numbers) < 0:
            source.warn("the population has a negative number.")
    return source


def _typed(text: str) -> list[Scalar] | None:
    """Return the numbers in a text, or `None` if it names a file."""
    numbers: list[Scalar] = []
    for entry in split_list(text):
        try:
            numbers.append(exact(entry))
        except DomainError:
            if os.path.exists(text):
                return None
            if numbers:
                raise ModelError(
                    f"entry {len(numbers) + 1} of the population is {brief(entry)}, which is not "
                    "a number like 120, 0.35 or 3/4."
                ) from None
            raise ModelError(
                f"the population {brief(text)} is neither numbers like 10,20,30 nor a file that "
                "exists. A column is named with --population-column."
            ) from None
    return numbers


def _from_file(source: Source, model: Reading, path: str, options: Options) -> list[Scalar]:
    shared = ["population_column", "encoding", "decimal", "where"]
    if os.path.samefile(path, source.path):
        shared += ["sheet", "delimiter"]
    options = Options(**{name: getattr(options, name) for name in shared})
    numbers, warnings = load_population(path, options, model)
    for message in warnings:
        source.warn(message)
    return [*numbers]
