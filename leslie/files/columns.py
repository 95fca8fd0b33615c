"""Finding a table by age in a grid, and which of its columns means what."""

import re
from dataclasses import dataclass
from itertools import pairwise

from fps.toolkit import brief
from leslie.errors import ModelError
from leslie.files.grid import Grid, Row, clean, listing
from leslie.files.names import BIRTHS, DEATHS, MEANINGS, divisor_of, kind_of
from leslie.files.numerals import Rational, is_number
from leslie.files.options import flag

MAX_TITLE_ROWS = 100

_RATES = {*DEATHS, *BIRTHS, "s", "fecundity"}
_PROSE = {"and", "of", "for", "the", "matrix"}  # a title, split at its spaces


@dataclass
class Table:
    """Named columns of a grid."""

    grid: Grid
    header: Row
    units: Row
    body: list[Row]

    @classmethod
    def under(cls, grid: Grid, index: int) -> "Table":
        """Return the table whose header is the grid's row of this index."""
        header, rest = grid.rows[index], grid.rows[index + 1 :]
        grid.note_skipped(grid.rows[:index], "titles")
        units = Row(header.line, [])
        if len(rest) > 1 and not rest[0].has_data():
            units = rest.pop(0)
            grid.notes.append(f"The header's second row, {listing(units.filled())}, gives units.")
        body = grid.body(rest, lambda row: _is_worked_out(header, row))
        if not body:
            raise grid.error("there are no numbers below the header.", header)
        table = cls(grid, grid.aligned(header, body), units, body)
        table._check_widths()
        return table

    def _check_widths(self) -> None:
        """Refuse rows whose cells may have slipped into other columns."""
        width, spaces = self.header.width(), self.grid.delimiter == " "
        for row in self.body if self.grid.delimiter else []:
            cause = f"the line has {row.width()} cells, but the header has {width}."
            if len(row.cells) > len(self.header.cells) and row.width() > width:
                advice = "Name every column, and quote decimal commas or give --delimiter."
                raise self.grid.error(f"{cause} {advice}", row, width)
            last_survival = row is self.body[-1] and row.width() == width - 1
            if last_survival and kind_of(self.header.at(width - 1)) in (*DEATHS, "s"):
                continue
            if spaces and row.width() < width:
                advice = "Write NA for a missing value, and quote titles that have spaces."
                raise self.grid.error(f"{cause} {advice}", row)

    def title(self, column: int) -> str:
        title = self.header.at(column)
        repeated = self.header.cells.count(title) > 1
        return f"{column + 1} ({brief(title)})" if repeated and title else brief(title)

    def argument(self, column: int) -> str:
        """Return what to type after a flag to choose a column."""
        title = self.header.at(column)
        if self.header.cells.count(title) > 1 or not re.fullmatch(r"[\w() .-]{1,40}", title):
            return str(column + 1)
        return title if title.isidentifier() else f'"{title}"'

    def error(self, cause: str, column: int | None = None) -> ModelError:
        return self.grid.error(cause, self.header, column)

    def find(self, option: str, wanted: str | int) -> int:
        """Return the column that an option names."""
        name, titles = (
            clean(wanted) if isinstance(wanted, str) else brief(wanted),
            self.header.cells,
        )
        found = [k for k, title in enumerate(titles) if title == name]
        found = found or [k for k, t in enumerate(titles) if t.lower() == name.lower()]
        found = found or [k for k in range(len(titles)) if str(k + 1) == name]
        if len(found) != 1:
            raise self.error(
                f"{flag(option)} {brief(wanted)} fits {len(found) or 'no'} columns. Give a number "
                f"from 1, or one of {listing(self.header.filled())}."
            )
        return found[0]

    def values(self, column: int, rows: list[Row]) -> list[Rational]:
        """Return numbers of a column, divided as its title says."""
        divisor = divisor_of(f"{self.header.at(column)} {self.units.at(column)}") or 1
        return [
            self.grid.number(row, column) / (1 if row.at(column).endswith("%") else divisor)
            for row in rows
        ]

    def leading(self, column: int) -> list[Rational]:
        """Return a column down to its first cell that is no number."""
        texts = (row.at(column) for row in self.body)
        end = next((k for k, text in enumerate(texts) if not is_number(text)), len(self.body))
        return self.values(column, self.body[:end])

    def describe(self, columns: dict[str, int]) -> None:
        """Note the meaning of the columns that are used, and name the others."""
        for kind, column in sorted(columns.items(), key=lambda item: item[1]):
            title = f"{self.header.at(column)} {self.units.at(column)}".strip()
            divisor = divisor_of(title) if kind != "age" else 1
            scale = f", out of {divisor}" if divisor not in (1, None) else ""
            self.grid.notes.append(f"Column {self.title(column)} is {MEANINGS[kind]}{scale}.")
            if kind == "survivorship":
                continue  # only its ratios matter
            if divisor is None:
                cause = f"{brief(title)} suggests a scale, but the numbers are taken as they are."
                self.grid.warn(cause, self.header, column)
            elif divisor > 1 and 0 < max(self.leading(column), default=0) * divisor <= 1:
                cause = f"{brief(title)} is divided by {divisor}, though no number is above 1."
                self.grid.warn(cause, self.header, column)
        used = set(columns.values())
        if others := [t for k, t in enumerate(self.header.cells) if t and k not in used]:
            self.grid.notes.append(f"Columns not used: {listing(others)}.")


def _is_worked_out(header: Row, row: Row) -> bool:
    """Tell whether a row has nothing under the ages or any rate, like a sum of lx·mx."""
    kinds = {kind_of(title) for title in header.cells}
    filled = {kind_of(header.at(column)) for column, text in enumerate(row.cells) if text}
    return "age" in kinds and not row.at(0) and filled == {None}


def _names_rates(titles: list[str]) -> bool:
    kinds = {title: kind_of(title) for title in titles}
    rates = [title for title, kind in kinds.items() if kind in _RATES]
    # S, M and L alone are likelier to be sizes than rates.
    evident = any(len(title) > 1 for title in rates) or "age" in kinds.values()
    return len(titles) > 1 and bool(rates) and evident and not _PROSE & set(map(str.lower, titles))


def find_table(grid: Grid) -> Table | None:
    """Return the grid's table by age, or `None` if no header names rates."""
    rows = grid.rows[:MAX_TITLE_ROWS]
    named = any(getattr(grid.options, kind) is not None for kind in DEATHS + BIRTHS)
    first_cells = [row.filled()[0] for row in rows]
    words = [len(row.filled()) - row.numbers() for row in rows]
    for k, row in enumerate(rows):
        if words[k] < 2 or not _names_rates(row.filled()):
            continue
        below = rows[k + 1 : k + 3]
        if below and not below[0].has_data() and _names_rates(below[0].filled()):
            symbols = [kind_of(title) for title in row.cells], map(kind_of, below[0].cells)
            if not all(a == b for a, b in zip(*symbols, strict=False) if a and b):
                continue  # a title that mentions rates
        if len({text for text in first_cells[k + 1 :] if kind_of(text)} & set(row.cells)) > 1:
            return None  # the labels of a matrix, across and down
        if len(below) < 2 or any(other.has_data() for other in below):
            if any(other.numbers() > 2 and words[j] < 2 for j, other in enumerate(rows[:k])):
                raise grid.error("a second table starts here. Keep one in each file or sheet.", row)
            return Table.under(grid, k)
    across = [text for text, row in zip(first_cells, rows, strict=True) if row.numbers() > 1]
    if _names_rates(across) and sum(kind_of(text) in _RATES for text in across) > 1:
        raise grid.error(
            f"the rates {listing(across)} run across the rows. Transpose the table, so that each "
            "age has a row."
        )
    if named:
        start = next((k for k, row in enumerate(rows) if row.numbers() > 1), 0)
        if not start:
            raise grid.error("columns were chosen, but there is no header. Add one.", rows[0])
        return Table.under(grid, start - 1)
    return None


def candidates(table: Table) -> dict[str, list[int]]:
    """Return the columns that may be of each kind. An option leaves one, and ousts its rivals."""
    options = table.grid.options
    named = {k: table.find(k, v) for k in MEANINGS if (v := getattr(options, k)) is not None}
    for group in DEATHS[:3], BIRTHS:
        if len(both := [flag(kind) for kind in group if kind in named]) > 1:
            raise table.error(f"{' and '.join(both)} exclude each other. Give one.")
    if len(set(named.values())) < len(named):
        raise table.error("two options name the same column.")
    ousted = set(named)
    for rivals in {*DEATHS[:3], "s", "count"}, {*BIRTHS, "fecundity"}:
        ousted |= rivals if rivals & set(named) else set()
    found = {kind: [column] for kind, column in named.items()}
    titles = table.header.cells
    filled = {column for row in table.body for column, text in enumerate(row.cells) if text}
    for column, title in enumerate(titles):
        kind = kind_of(title)
        if column not in filled and kind not in BIRTHS and len(table.body) > 1:
            continue  # a column left for the student to work out
        # Only the capital tells person-years from survivorship, and only beside it or in a flow.
        if kind == "survivorship" and re.fullmatch(r"L[(_]?x\)?", title):
            beside = any(re.fullmatch(r"l[(_]?x\)?", other) for other in titles)
            kind = "person_years" if beside or options.census == "flow" else kind
        if kind and kind not in ousted and column not in named.values():
            found.setdefault(kind, []).append(column)
    return found


def single(table: Table, found: dict[str, list[int]], kind: str) -> int | None:
    """Return the one column of a kind, if there is any."""
    columns = found.get(kind, [])
    if len(columns) > 1:
        first, second = columns[:2]
        titles = listing([table.header.at(first), table.header.at(second)])
        raise table.error(
            f"columns {first + 1} and {second + 1} ({titles}) are both {MEANINGS[kind]}, "
            "as if two tables stood side by side. Choose with "
            f"{flag(kind)} {table.argument(first)} or {flag(kind)} {table.argument(second)}.",
            second,
        )
    return columns[0] if columns else None


def settle_deaths(table: Table, found: dict[str, list[int]]) -> None:
    """Give a meaning to Sx, nx and a lone Lx, which books use in several ways."""
    for column in found.get("survivorship", []):
        if table.header.at(column) == "Lx" and table.grid.options.survivorship is None:
            first = table.leading(column)[:1]
            if first and first[0] not in [10**k for k in range(7)]:
                cause = "'Lx' is read as survivorship. For person-years, give --census flow."
                table.grid.warn(cause, table.header, column)
        in_words = not re.search(r"(?i)(?<![a-z])l[(_]?x", table.header.at(column))
        guessed = in_words and table.grid.options.survivorship is None
        if guessed and "survival" not in found and any(x < 1 for x in table.leading(column)[:1]):
            raise _either_survival(table, column)
    for column in found.get("survival", []) if table.grid.options.survival is None else []:
        values = table.leading(column)
        if len(values) > 3 and values[0] == 1 and all(a > b for a, b in pairwise(values)):
            cause = "this falls from 1, but is read as survival to the next age. If it is survival"
            advice = f"from birth, give --survivorship {table.argument(column)}."
            table.grid.warn(f"{cause} {advice}", table.header, column)
    known = any(kind in found for kind in DEATHS[:3])
    for column in found.get("s", []):
        values = table.leading(column)
        falling = len(values) > 1 and all(a >= b for a, b in pairwise(values))
        if max(values, default=0) < 2 and not (falling and values[0] == 1):
            found.setdefault("survival", []).append(column)
        elif known:
            continue
        elif falling and values[0] >= 100:  # less might be a survival in percent
            found.setdefault("survivorship", []).append(column)
        else:
            raise _either_survival(table, column)
    hinted = any(re.search("(?i)surviv|mortal", title) for title in table.header.cells)
    if "count" in found and not hinted and not any(kind in found for kind in DEATHS):
        found["survivorship"] = found["count"]


def _either_survival(table: Table, column: int) -> ModelError:
    name = table.argument(column)
    return table.error(
        f"{table.title(column)} may be survival to the next age, or survivors from birth. "
        f"Give --survival {name} or --survivorship {name}.",
        column,
    )


def choose_births(table: Table, found: dict[str, list[int]]) -> tuple[str, int]:
    """Return the kind and the column of the births."""
    chosen = {k: column for k in BIRTHS if (column := single(table, found, k)) is not None}
    if len(chosen) == 1:
        return chosen.popitem()
    if chosen:
        fertility, maternity = chosen.values()
        cause = f"both {table.title(fertility)} and {table.title(maternity)} give births"
    elif "fecundity" in found:
        fertility = maternity = found["fecundity"][0]
        cause = f"{table.title(fertility)} has two meanings"
    else:
        raise missing(table, "births", BIRTHS)
    raise table.error(
        f"{cause}. Give --fertility {table.argument(fertility)} for the matrix's first row, or "
        f"--maternity {table.argument(maternity)} for births per female, not yet multiplied by a "
        "survival.",
        maternity,
    )


def missing(table: Table, what: str, kinds: tuple[str, ...]) -> ModelError:
    return table.error(
        f"none of {listing(table.header.filled())} is a known name for {what}. Name the column "
        f"with {' or '.join(map(flag, kinds))}."
    )
