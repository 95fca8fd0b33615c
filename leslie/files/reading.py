"""What comes of reading a file."""

from dataclasses import dataclass

from leslie.files.numerals import Rational
from leslie.models import Model


@dataclass(frozen=True)
class Reading:
    """A model, with all else that its file says, and an account of how it was read."""

    model: Model
    labels: list[str]  # one per class
    population: list[Rational] | None  # one per class
    notes: list[str]
    warnings: list[str]
    step: Rational | None  # the width of an age class, in the file's unit of age
