"""Which rows are the header and the body, and which are titles, totals and remarks."""

import re
from collections.abc import Callable, Sequence

from leslie.files.grid import Grid, Row, is_counting, listing
from leslie.files.numerals import is_number

MAX_TITLE_ROWS = 100
PROSE = {"and", "of", "for", "the", "by", "matrix"}  # a title, split at its spaces

_TOTAL = re.compile(r"(grand |col(umn)?[ ._]?)?(totals?|sums?|Σ|all ages)\W*", re.IGNORECASE)
_REMARK = re.compile(
    r"(data )?(sources?|notes?|references?|citation) ?:|[^0-9<>][^=<>]*= *$"
    r"|(R_?[0o]|λ|lambda|generation time|net reproductive rate|growth rate)\b",
    re.IGNORECASE,
)


def is_footer(row: Row) -> bool:
    return bool(_TOTAL.fullmatch(first := row.filled()[0]) or _REMARK.match(first))


def header_with(grid: Grid, is_wanted: Callable[[str], bool]) -> int | None:
    """Return the index of the header that has a certain title. A caption may have the word too."""
    rows = grid.rows[: MAX_TITLE_ROWS + 2]

    def oddity(k: int) -> tuple[bool, bool, bool]:
        below = [row for row in rows[k + 1 : k + 3] if row.has_data()]
        fits = any(abs(row.width() - rows[k].width()) <= 1 for row in below)
        return not fits, not PROSE.isdisjoint(rows[k].cells), rows[k].has_data()

    found = [k for k, row in enumerate(rows[:-1]) if any(map(is_wanted, row.filled()))]
    return min(found, key=oddity, default=None)


def body_of(grid: Grid, rows: list[Row], is_sum: Callable[[Row], bool] | None = None) -> list[Row]:
    """Return the rows of a table without the totals and remarks below it."""
    end = len(rows)
    while end and (
        not (last := rows[end - 1]).has_data() or is_footer(last) or (is_sum and is_sum(last))
    ):
        end -= 1
    if 0 < end < len(rows) and rows[end].line == rows[end - 1].line + 1:
        word, *rest = rows[end].filled()  # a lone word here may be meant as the next class
        if not rest and re.fullmatch(r"[>≥]?\w+\+?", word) and not is_footer(rows[end]):
            grid.warn(f"{listing([word])} has no numbers, and is not read as a class.", rows[end])
    grid.note_skipped(rows[end:], "totals or remarks below the table")
    for row in rows[:end]:
        if not row.has_data():
            cause = "interrupts the numbers, as if a second table began. Choose one with --range."
            raise grid.misfit(f"{listing(row.filled(), 4)} {cause}", row)
    return rows[:end]


def aligned(grid: Grid, header: Row, body: Sequence[Row]) -> Row:
    """Return a header moved over its columns: R writes no title above its row names."""
    width, names = header.width(), [row.at(0) for row in body]
    if not (grid.delimiter and header.at(0) and names and all(names)):
        return header
    firsts = (0, 1) if grid.delimiter == " " else (1,)  # pandas prints its rows from 0
    counted = any(is_counting(names, first) for first in firsts)
    wider = max(row.width() for row in body) == width + 1
    full = all(len(row.cells) > width for row in body[:-1])
    if wider and full and (counted or not all(map(is_number, names))):
        return Row(header.line, ["", *header.cells])
    return header
