"""A file as rows of texts, which knows where each came from and keeps the account of a reading."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fps.toolkit import brief
from leslie.errors import ModelError
from leslie.files.numerals import (
    NumeralError,
    Numerals,
    Rational,
    is_missing,
    is_number,
    marks_shown,
)
from leslie.files.options import DECIMALS, Options, flag

MAX_BYTES = 32 << 20
MAX_LINES = 200_000
MAX_COLUMNS = 5_000
MAX_CELLS = 4_100_000  # a labelled matrix of 2,000 classes

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
# Full-width forms and the minus sign only: all of NFKC would turn 10² into 102.
_PLAIN = {0x2212: "-"} | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_TOTAL = re.compile(r"(grand |col(umn)?[ ._]?)?(totals?|sums?|Σ|all ages)\W*", re.IGNORECASE)
_REMARK = re.compile(
    r"(data )?(sources?|notes?|references?|citation) ?:|[^0-9<>][^=<>]*= *$"
    r"|(R_?[0o]|λ|lambda|generation time|net reproductive rate|growth rate)\b",
    re.IGNORECASE,
)
# What stands where a number should: NA, a failed formula, ~0.3 or 0.8 ± 0.1.
_ATTEMPT = re.compile(
    r"#?n/?a|nan|<na>|null|\?+|=.*|#\S+[!?]|[~≈<>≤≥]? ?[0-9.][0-9.,%±+/()\[\] -]*", re.IGNORECASE
)


def clean(text: str) -> str:
    """Return a cell's text trimmed, on one line, and safe to print."""
    if not (text.isascii() and text.isprintable()):
        text = _CONTROL.sub(" ", _INVISIBLE.sub("", _COLOUR.sub("", text)))
        text = " ".join(text.translate(_PLAIN).split())
        if len(text) < 1000:  # normalising is quadratic in a run of accents
            text = unicodedata.normalize("NFC", text)
    return text.strip()


def listing(texts: Sequence[str], most: int = 12) -> str:
    """Return a short list of texts, for messages."""
    return ", ".join(map(brief, texts[:most])) + ", ..." * (len(texts) > most)


def is_counting(texts: Sequence[str], first: int = 1) -> bool:
    """Tell whether texts merely number their rows."""
    return all(text == str(k) for k, text in enumerate(texts, first))


class Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[str]:
        return [text for text in self.cells if text]

    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    def width(self) -> int:
        """Return the number of cells up to the last that is not blank."""
        return next((k for k in range(len(self.cells), 0, -1) if self.cells[k - 1]), 0)

    def has_data(self) -> bool:
        """Tell whether some cell is a number, or was probably meant as one."""
        if any(is_number(t) or (t[:1].isdigit() and " " not in t) for t in self.cells):
            return True
        label, *rest = self.filled() or [""]
        return not is_missing(label) and any(map(_ATTEMPT.fullmatch, rest))


@dataclass
class Grid:
    """The rows of a file or sheet that are not blank."""

    name: str
    options: Options
    delimiter: str | None = None  # None for a sheet
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def fill(self, rows: Iterable[Row]) -> None:
        """Take rows in, stopping at the first that passes a limit."""
        cells = 0
        for row in rows:
            cells += len(row.cells)
            for count, most, what in (
                (row.line, MAX_LINES, "lines"),
                (len(row.cells), MAX_COLUMNS, "columns"),
                (cells, MAX_CELLS, "cells"),
            ):
                if count > most:
                    raise self.error(f"the file passes the limit of {most:,} {what}.", row)
            if any(row.cells):
                self.rows.append(row)

    def place(self, row: Row | None = None, column: int | None = None) -> str:
        parts = [self.name]
        if row is not None:
            parts.append(f"{'line' if self.delimiter else 'row'} {row.line}")
        if column is not None:
            parts.append(f"column {column + 1}")
        return ", ".join(parts)

    def error(self, cause: str, row: Row | None = None, column: int | None = None) -> ModelError:
        return ModelError(f"{self.place(row, column)}: {cause}")

    def warn(self, cause: str, row: Row | None = None, column: int | None = None) -> None:
        self.warnings.append(f"{self.place(row, column)}: {cause}")

    def warn_of_unused(self, names: Iterable[str], reason: str) -> None:
        for name in names:
            if getattr(self.options, name) is not None:
                self.warn(f"{flag(name)} has no effect, because {reason}.")

    def note_skipped(self, rows: Sequence[Row], what: str) -> None:
        if rows:
            lines = ", ".join(str(row.line) for row in rows[:6]) + ", ..." * (len(rows) > 6)
            unit = ("line" if self.delimiter else "row") + "s" * (len(rows) > 1)
            self.notes.append(f"Skipped {what}: {unit} {lines}.")

    @cached_property
    def numerals(self) -> Numerals:
        if self.options.decimal:
            return Numerals(DECIMALS[self.options.decimal])
        shown = marks_shown(text for row in self.rows for text in row.cells)
        if "," in shown:
            self.notes.append("Numbers have decimal commas.")
        if shown:
            return Numerals(shown.pop() if len(shown) == 1 else None)
        # With no evidence a point is a decimal point, except where semicolons suggest otherwise.
        commas = any("," in text and is_number(text) for row in self.rows for text in row.cells)
        return Numerals(None if commas or self.delimiter == ";" else ".")

    def number(self, row: Row, column: int) -> Rational:
        text, numerals = row.at(column), self.numerals
        if not text:
            raise self.error("the cell is blank. Write 0 if that is meant.", row, column)
        grouped = numerals.grouped
        try:
            value = numerals.parse(text)
        except NumeralError as error:
            raise self.error(f"{brief(text)} {error}", row, column) from None
        if numerals.grouped != grouped and not self.options.decimal:
            self.warn(
                f"{brief(text)} is read as {brief(value)}, going by the file's other numbers, and "
                "so are those like it. --decimal settles this.",
                row,
                column,
            )
        return value

    def body(self, rows: list[Row], is_sum: Callable[[Row], bool] = lambda row: False) -> list[Row]:
        """Return the rows of a table without the totals and remarks below it."""
        end = len(rows)
        while end and (not (last := rows[end - 1]).has_data() or _is_footer(last) or is_sum(last)):
            end -= 1
        if 0 < end < len(rows) and _is_bare_label(rows[end], rows[end - 1]):
            cause = f"{listing(rows[end].filled())} has no numbers, and is not read as a class."
            self.warn(cause, rows[end])
        self.note_skipped(rows[end:], "totals or remarks below the table")
        for row in rows[:end]:
            if not row.has_data():
                raise self.error(
                    f"{listing(row.filled(), 4)} interrupts the numbers, as if a second table "
                    "began. Keep one table in each file or sheet.",
                    row,
                )
        return rows[:end]

    def aligned(self, header: Row, body: Sequence[Row]) -> Row:
        """Return a header moved over its columns: R writes no title above its row names."""
        width, names = header.width(), [row.at(0) for row in body]
        if not (self.delimiter and header.at(0) and all(names)):
            return header
        firsts = (0, 1) if self.delimiter == " " else (1,)  # pandas prints its rows from 0
        counted = any(is_counting(names, first) for first in firsts)
        wider = max(row.width() for row in body) == width + 1
        full = all(len(row.cells) > width for row in body[:-1])
        if wider and full and (counted or not all(map(is_number, names))):
            return Row(header.line, ["", *header.cells])
        return header


def _is_footer(row: Row) -> bool:
    return bool(_TOTAL.fullmatch(first := row.filled()[0]) or _REMARK.match(first))


def _is_bare_label(row: Row, above: Row) -> bool:
    """Tell whether one word stands right below the table, where the next class would."""
    word, *rest = row.filled()
    adjacent = row.line == above.line + 1 and not _is_footer(row)
    return adjacent and not rest and bool(re.fullmatch(r"[>≥]?\w+\+?", word))
