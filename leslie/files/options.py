"""The options of the reader, which are also the flags of the command line."""

# ruff: noqa: RUF009 (the calls in the defaults return `field`s)

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, runtime_checkable

from fps import FpsError, exact
from fps.toolkit import brief, mpq
from leslie.errors import ModelError


@runtime_checkable
class OpenFile(Protocol):
    def read(self, size: int, /) -> str | bytes: ...


class Frame(Protocol):
    """What is used of a pandas `DataFrame`."""

    @property
    def shape(self) -> tuple[int, int]: ...
    def to_csv(self, *, na_rep: str, header: bool, index: bool) -> str: ...


Readable: TypeAlias = str | os.PathLike[str] | OpenFile | Frame
Choice: TypeAlias = str | int | None  # a column or a sheet, by name or by number from 1

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DECIMALS = {"point": ".", "comma": ","}


def flag(name: str) -> str:
    """Return the command line's spelling of an option."""
    return "--" + name.replace("_", "-")


# Like `field` itself, these stand in for a default of whatever type the option has.
def _option(metavar: str, text: str, **more: object) -> Any:
    return field(default=None, metadata={"metavar": metavar, "help": text, **more})


def _switch(text: str) -> Any:
    return field(default=None, metadata={"action": "store_true", "help": text})


def _column(meaning: str) -> Any:
    return _option("COLUMN", f"the column of {meaning}, by name or by number from 1")


class Keywords(TypedDict, total=False):
    """The options as `read` takes them."""

    census: Literal["post", "pre", "flow"] | None
    radix: int | str | Fraction | Decimal | mpq | None
    female_share: int | str | Fraction | Decimal | mpq | None
    open_ended: bool | None
    closed: bool | None
    births: Readable | None
    where: Mapping[str, object] | Mapping[int, object] | None
    range: str | None
    join: Readable | None
    age: Choice
    survival: Choice
    mortality: Choice
    survivorship: Choice
    person_years: Choice
    fertility: Choice
    maternity: Choice
    total_births: Choice
    population_column: Choice
    sheet: Choice
    encoding: str | None
    delimiter: str | None
    decimal: str | None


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
    radix: mpq | None = _option("N", "the newborns behind the person-years, such as 100000")
    female_share: mpq | None = _option("Q", "multiply the births by this share, such as 20/41")
    open_ended: bool | None = _switch("survivors of the last class stay in it")
    closed: bool | None = _switch("nobody survives the last class")
    births: Readable | None = _option(
        "PART",
        "the part of a stage matrix that is births: first-row, first-row-without-stasis (entry "
        "(1, 1) is survival), or a file with their matrix",
    )
    where: dict[str, str] | None = _option(
        "COLUMN=VALUE", "keep these rows of a long table; may be repeated", action="append"
    )
    range: str | None = _option("B3:E6", "read only these cells, of a sheet or a text file")
    join: Readable | None = _option("FILE", "take further columns from this file, matched by age")
    age: Choice = _column("ages")
    survival: Choice = _column("survivals to the next age (px)")
    mortality: Choice = _column("death probabilities (qx)")
    survivorship: Choice = _column("survivors from birth (lx), on any radix")
    person_years: Choice = _column("person-years (nLx)")
    fertility: Choice = _column("fertilities as they stand in the matrix (Fx)")
    maternity: Choice = _column("births per female of each age (mx)")
    total_births: Choice = _column("the offspring of all survivors together")
    population_column: Choice = _column("the population")
    sheet: Choice = _option("SHEET", "the sheet of a workbook, by name or number from 1")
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
            if option.metadata.get("action") == "store_true":
                choices = True, False
            if choices and value is not None and value not in choices:
                listed = ", ".join(map(str, choices))
                raise ModelError(f"{flag(option.name)} is {brief(value)}. Choose from {listed}.")
        for name in "radix", "female_share":
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _positive(name, getattr(self, name)))
        if self.female_share is not None and self.female_share > 1:
            raise ModelError(f"--female-share is {brief(self.female_share)}, which is above 1.")
        if self.where is not None:
            object.__setattr__(self, "where", _conditions(self.where))
        if self.closed:
            if self.open_ended:
                raise ModelError("--open-ended and --closed contradict each other. Give one.")
            object.__setattr__(self, "open_ended", False)

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, object]) -> "Options":
        """Return the options, with a helpful error for a misspelled one."""
        known = [option.name for option in fields(cls)]
        for name in keywords:
            if name not in known:
                near = get_close_matches(name, known, 1) or known
                raise TypeError(f"There is no option {brief(name)}. Try {', '.join(near)}.")
        return cls(**keywords)  # type: ignore[arg-type]  # __post_init__ converts them


def _conditions(where: object) -> dict[str, str]:
    """Return `where` as texts, from a mapping or from the command line's list."""
    if isinstance(where, Mapping):
        return {str(name): str(value) for name, value in where.items()}
    if not isinstance(where, list):
        raise TypeError(f'where is {brief(where)}. Give a mapping like {{"year": 2015}}.')
    conditions: dict[str, str] = {}
    for text in where:
        name, equals, value = map(str.strip, str(text).partition("="))
        if not (name and equals):
            raise ModelError(f"--where is {brief(text)}. Write COLUMN=VALUE, like year=2015.")
        if conditions.setdefault(name, value) != value:
            raise ModelError(f"--where gives {brief(name)} two values. Give one, or use --by.")
    return conditions


def _positive(name: str, value: object) -> mpq:
    if isinstance(value, float):
        raise TypeError(f'{name} is the float {value}, which is not exact. Write "{value}".')
    try:
        number = exact(value)
        if isinstance(number, mpq) and number > 0:
            return number
    except (FpsError, TypeError):
        pass
    raise ModelError(f"{flag(name)} is {brief(value)}, not a positive number like 0.488 or 20/41.")
