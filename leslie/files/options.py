"""The options of the reader, which are also the flags of the command line."""

# ruff: noqa: RUF009 (the calls in the defaults return `field`s)

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any, TypeAlias

from fps import FpsError, exact
from fps.toolkit import brief
from leslie.errors import ModelError

FilePath: TypeAlias = str | os.PathLike[str]

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DECIMALS = {"point": ".", "comma": ","}


def flag(name: str) -> str:
    """Return the command line's spelling of an option."""
    return "--" + name.replace("_", "-")


def _option(metavar: str, text: str, **more: Any) -> Any:
    return field(default=None, metadata={"metavar": metavar, "help": text, **more})


def _switch(text: str) -> Any:
    return field(default=None, metadata={"action": "store_true", "help": text})


def _column(meaning: str) -> Any:
    return _option("COLUMN", f"the column of {meaning}, by name or by number from 1")


@dataclass(frozen=True)
class Options:
    """How to read a file. `None` leaves a choice to the reader.

    The metadata of each field are keywords for `argparse`'s `add_argument`.
    """

    census: str | None = _option(
        "WHEN",
        "when a life table's population is counted: post (just after the births; the default), "
        "pre (just before them) or flow (births all year; needs person-years)",
        choices=("post", "pre", "flow"),
    )
    radix: Any = _option("N", "the number of newborns behind the person-years, such as 100000")
    female_share: Any = _option("Q", "multiply the births by this share, such as 20/41")
    open_ended: bool | None = _switch("survivors of the last class stay in it")
    closed: bool | None = _switch("nobody survives the last class")
    births: FilePath | None = _option(
        "FILE|first-row", "the part of a stage matrix that is births: a matrix, or its first row"
    )
    age: str | int | None = _column("ages")
    survival: str | int | None = _column("survivals to the next age (px)")
    mortality: str | int | None = _column("death probabilities (qx)")
    survivorship: str | int | None = _column("survivors from birth (lx), on any radix")
    person_years: str | int | None = _column("person-years (nLx)")
    fertility: str | int | None = _column("fertilities as they stand in the matrix (Fx)")
    maternity: str | int | None = _column("births per female of each age (mx)")
    population_column: str | int | None = _column("the population")
    sheet: str | int | None = _option("SHEET", "the sheet of a workbook, by name or number from 1")
    encoding: str | None = _option("NAME", "the encoding of a text file, such as cp1251")
    delimiter: str | None = _option(
        "NAME", f"what separates cells: {', '.join(DELIMITERS)}", choices=tuple(DELIMITERS)
    )
    decimal: str | None = _option("MARK", "the decimal mark: point or comma", choices=(*DECIMALS,))

    def __post_init__(self) -> None:
        for name, marks in ("delimiter", DELIMITERS), ("decimal", DECIMALS):
            for word, mark in marks.items():
                if getattr(self, name) == mark:
                    object.__setattr__(self, name, word)
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata.get("choices")
            if "action" in option.metadata:
                choices = True, False
            if choices and value is not None and value not in choices:
                listed = ", ".join(map(str, choices))
                raise ModelError(f"{flag(option.name)} is {brief(value)}. Choose from {listed}.")
        for name in "radix", "female_share":
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _positive(name, getattr(self, name)))
        if self.female_share is not None and self.female_share > 1:
            raise ModelError(f"--female-share is {brief(self.female_share)}, which is above 1.")
        if self.closed:
            if self.open_ended:
                raise ModelError("--open-ended and --closed contradict each other. Give one.")
            object.__setattr__(self, "open_ended", False)

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "Options":
        """Return the options, with a helpful error for a misspelled one."""
        known = [option.name for option in fields(cls)]
        for name in keywords:
            if name not in known:
                near = get_close_matches(name, known, 1) or known
                raise TypeError(f"There is no option {brief(name)}. Try {', '.join(near)}.")
        return cls(**keywords)


def _positive(name: str, value: Any) -> Any:
    if isinstance(value, float):
        raise TypeError(f'{name} is the float {value}, which is not exact. Write "{value}".')
    try:
        number = exact(value)
        if number > 0:
            return number
    except (FpsError, TypeError):
        pass
    raise ModelError(f"{flag(name)} is {brief(value)}, not a positive number like 0.488 or 20/41.")
