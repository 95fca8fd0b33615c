"""The survivals of a table by age, from whichever column gives them, and how the table ends."""

from itertools import pairwise

from fps import exact
from fps.toolkit import brief
from leslie.files.ages import is_open
from leslie.files.columns import Table
from leslie.files.grid import Grid, Row
from leslie.files.numerals import Rational, is_missing
from leslie.files.options import flag

# Two columns may give survivals that differ by this much, beyond the rounding of survivors.
ROUNDING = exact("1/50")


def survivors(table: Table, column: int) -> list[Rational]:
    """Return a column of survivors or person-years, down to the last that is not 0."""
    values: list[Rational] = []
    for row in table.body:
        (value,) = table.values(column, [row])
        if value < 0 or not (value or values):
            cause = f"{brief(row.at(column))} survivors make no sense. Correct the cell."
            raise table.grid.error(cause, row, column)
        if not value:
            break
        values.append(value)
    for row in table.body[len(values) :]:
        if not is_missing(row.at(column)) and table.grid.number(row, column):
            cause = "there are survivors after an age with none. Correct the cell."
            raise table.grid.error(cause, row, column)
    return values


def ratios(values: list[Rational]) -> list[Rational]:
    return [later / earlier for earlier, later in pairwise(values)]


def read_survival(table: Table, kind: str, column: int, stop: bool) -> list[Rational | None]:
    """Return one survival per age; the last is `None` where the table does not give it.

    With `stop`, the ages that nobody reaches are left out.
    """
    if kind == "survivorship":
        values = survivors(table, column)
        return [*ratios(values), exact(0) if len(values) < len(table.body) else None]
    survival: list[Rational | None] = []
    for row in table.body:
        if row is table.body[-1] and is_missing(row.at(column)):
            return [*survival, None]
        (value,) = table.values(column, [row])
        if kind == "mortality" and value > 1:
            raise table.grid.error(
                f"the death probability {brief(row.at(column))} is above 1. If the column is out "
                'of 100 or 1000, add "%" or "per 1000" to its title.',
                row,
                column,
            )
        survival.append(1 - value if kind == "mortality" else value)
        if stop and not survival[-1]:
            break
    return survival


def check_agreement(table: Table, columns: dict[str, int], survival: list[Rational]) -> None:
    """Refuse a table whose other columns contradict the first, which `survival` came from."""
    (kind, column), *others = columns.items()
    for other_kind, other in others:
        values = table.leading(other)
        if other_kind == "mortality":
            gaps = [p + q - 1 for p, q in zip(survival, values, strict=False)]
        else:
            pairs = zip(survival, pairwise(values), strict=False)
            gaps = [_gap(p, now, later, values[0]) for p, (now, later) in pairs]
        for row, gap in zip(table.body, gaps, strict=False):
            if abs(gap) > ROUNDING:
                raise table.grid.error(
                    f"{table.title(column)} and {table.title(other)} give different survivals. "
                    f"Choose with {flag(kind)} {table.argument(column)} or {flag(other_kind)} "
                    f"{table.argument(other)}.",
                    row,
                    column,
                )


def _gap(survival: Rational, now: Rational, later: Rational, born: Rational) -> Rational:
    """Return by how much two counts of survivors contradict a survival, beyond their rounding."""
    missed = abs(survival * now - later)
    slack = (abs(survival) * _last_place(now) + _last_place(later or now)) / 2
    return max(missed / (born or 1), (missed - slack) / (now or 1))


def _last_place(value: Rational) -> Rational:
    """Return one unit of a decimal's last place. A fraction like 1/3 is not rounded."""
    places = next((k for k in range(40) if not 10**k % value.denominator), None)
    return exact(0 if places is None else f"1e-{places}")


def last_survival(
    grid: Grid, label: str, given: list[Rational | None], row: Row, column: int
) -> Rational:
    """Return the survival within the last class, which is 0 unless it is open-ended."""
    choice, last = grid.options.open_ended, given[-1]
    if choice is None and last and not is_open(label):
        raise grid.error(
            "the last age has a survival that is not 0. Give --open-ended if its survivors stay "
            "in the last class, or --closed if they are dropped.",
            row,
            column,
        )
    if not (is_open(label) if choice is None else choice):
        return exact(0)
    if last is not None:
        return last
    cause = f"the last class, {brief(label)}, is open-ended, but no survival within it is given"
    advice = "Put one in a column of survivals (px), or give --closed."
    if len(given) < 2:
        raise grid.error(f"{cause}. {advice}", row, column)
    grid.warn(f"{cause}, so that of the age before is repeated. {advice}", row, column)
    return given[-2]


def note_end(grid: Grid, open_ended: bool) -> None:
    end = "open-ended: its survivors stay in it" if open_ended else "closed: nobody survives it"
    grid.notes.append(f"The last class is {end}.")


def warn_of_odd(grid: Grid, what: str, cells: list[tuple[Row, int]]) -> None:
    """Warn once of rates that are allowed but suspect."""
    if cells:
        more = f" (and {len(cells) - 1} more)" * (len(cells) > 1)
        grid.warn(f"{what}{more}. It is used as it is.", *cells[0])
