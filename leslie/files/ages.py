"""Ages as tables label them: 5, 5-9, <1, A5, "5 years", [5,10) and 85+."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fps.toolkit import brief
from leslie.files.grid import Grid, Row
from leslie.files.numerals import NumeralError, Numerals, Rational, is_number

_AGE = re.compile(
    r"(?:ages?[ _]?|a|x)?(?P<sign><|under |>=?|≥)? ?(?P<start>[0-9]+(?:[.,][0-9]+)?)"
    r"(?: ?(?:--?|–|—|to) ?[0-9]+(?:[.,][0-9]+)?)?"
    r"(?: ?(?:y|yrs?|years?|months?|weeks?|days?))?"
    r"(?P<open> ?(?:\+|plus|(?:and|or|&) (?:over|older|above|more|up)))?(?: ?(?:yrs?|years?))?",
    re.IGNORECASE,
)
_OPEN = re.compile(r"\+$|^(>|≥)")
_INTERVAL = re.compile(r"[(\[] ?([0-9.]+) ?[,;] ?(?:([0-9.]+)|inf|∞) ?[)\]\[]", re.IGNORECASE)
_REMARKED = re.compile(r"([^()]+?) ?\(([^()]+)\)")


class Ages(NamedTuple):
    first: Rational | None = None
    step: Rational | None = None


def _plain(label: str) -> str:
    """Return the age within a label like [5,10), "0 (calf)" or "adult (2+)", or else the label."""
    if len(label) > 80:
        return label
    if match := _INTERVAL.fullmatch(label):
        return f"{match[1]}-{match[2]}" if match[2] else f"{match[1]}+"
    parts = match.groups() if (match := _REMARKED.fullmatch(label)) else ()
    return next(filter(_AGE.fullmatch, parts), label)


def is_open(label: str) -> bool:
    """Tell whether a label takes in all later ages, as 85+ does."""
    match = _AGE.fullmatch(label := _plain(label))
    return bool(_OPEN.search(label) or (match and match["open"]))


def start_of(label: str, numerals: Numerals) -> Rational | None:
    """Return the age at which a class starts, or `None` if the label is no age."""
    if not is_number(label):
        match = _AGE.fullmatch(_plain(label))
        if not match:
            return None
        if match["sign"] == ">":  # ">4" may start at 4 or at 5
            return None
        label = "0" if (match["sign"] or "").lower() in ("<", "under ") else match["start"]
    try:
        return numerals.parse(label)
    except NumeralError:
        return None


def rising(labels: Sequence[str]) -> list[Rational] | None:
    """Return the ages of labels that are whole ages in rising order, and otherwise `None`."""
    numerals, starts = Numerals("."), list[Rational]()
    for label in labels:
        start = start_of(label, numerals)
        if start is None or start.denominator != 1 or (starts and start <= starts[-1]):
            return None
        starts.append(start)
    return starts


def even_step(starts: Sequence[Rational]) -> Rational | None:
    steps = {later - earlier for earlier, later in pairwise(starts)}
    return steps.pop() if len(steps) == 1 else None


def read_ages(grid: Grid, body: Sequence[Row], column: int, titled: bool = True) -> Ages:
    """Check that a column rises in equal steps, or else holds distinct names.

    Unless it is `titled` as ages, the numbers in "small (<10)" may be sizes, and give no ages.
    """
    labels = [row.at(column) for row in body]
    starts = [start_of(label, grid.numerals) for label in labels]
    if len(body) > 2 and _plain(labels[-1]).startswith(">") and None not in starts[:-1]:
        earlier, later = starts[-3:-1]
        starts[-1] = later + (later - earlier)  # type: ignore[operator]
    # A name with an age in brackets still is a name, if others have none.
    names = [
        s is None or not any(map(str.isdigit, t.partition(" (")[0]))
        for s, t in zip(starts, labels, strict=True)
    ]
    named = None in starts and 2 * sum(names) > len(starts)
    seen: set[str] = set()
    ages: list[Rational] = []
    for row, label, start in zip(body, labels, starts, strict=True):
        shown, cause = brief(label), None
        if not label or (start is None and not named):
            cause = f"{shown} is not an age like 5, 5-9 or 85+. Correct it, or give --age."
        elif label in seen or (ages and start <= ages[-1]):
            cause = (
                f"the ages repeat or go back at {shown}, as if a second table began. Keep one "
                "table in each file or sheet, youngest first."
            )
        elif is_open(label) and row is not body[-1]:
            cause = f"{shown} is open-ended, but is not the last age. Remove the rows below it."
        elif len(ages) > 1 and start - ages[-1] != ages[1] - ages[0]:
            cause = (
                f"the ages are uneven: {shown} comes {brief(start - ages[-1])} after the age "
                f"before, but the first step is {brief(ages[1] - ages[0])}. A Leslie model needs "
                "classes of one width, so regroup the table."
            )
        if cause:
            raise grid.error(cause, row, column)
        seen.add(label)
        if not named:
            ages.append(start)
    if named and len(body) > 2 and body[-1].line - body[-2].line > body[1].line - body[0].line:
        cause = f"{brief(labels[-1])} stands apart from the other rows, but is read as a class."
        grid.warn(cause, body[-1], column)
    return Ages(ages[0], even_step(ages)) if ages and (titled or not all(names)) else Ages()
