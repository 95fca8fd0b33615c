"""A table by age as a Leslie model."""

import re
from collections.abc import Callable

from fps.toolkit import brief
from leslie.errors import ModelError
from leslie.files.ages import Ages, is_open, read_ages
from leslie.files.columns import Table, candidates, choose_births, missing, settle_deaths, single
from leslie.files.grid import is_counting
from leslie.files.names import BIRTHS, DEATHS
from leslie.files.numerals import Rational
from leslie.files.options import flag
from leslie.files.reading import Reading
from leslie.files.survival import (
    check_agreement,
    last_survival,
    note_end,
    ratios,
    read_survival,
    survivors,
    warn_of_odd,
)
from leslie.models import Leslie

_CENSUSES = {
    "post": "just after the births (--census post), so class 1 is age 0",
    "pre": "just before the births (--census pre), so class 1 is the second age",
    "flow": "amid births that go on all year (--census flow)",
}


def read_table(table: Table) -> Reading:
    return _LifeTable(table).read()


class _LifeTable:
    """One reading of a table. `used` gathers the columns that enter the model, by kind."""

    def __init__(self, table: Table) -> None:
        self.table, self.grid, self.options = table, table.grid, table.grid.options
        self.found = candidates(table)
        settle_deaths(table, self.found)
        self.deaths = {k: c for k in DEATHS if (c := single(table, self.found, k)) is not None}
        self.used: dict[str, int] = {}
        self.ages, self.labels = self._ages()
        self.kind, self.column = choose_births(table, self.found)
        self.used[self.kind] = self.column
        self.census = self.options.census or "post"

    def read(self) -> Reading:
        grid, is_maternity = self.grid, self.kind == "maternity"
        grid.warn_of_unused(["births"], "the file is a table by age")
        if is_maternity:
            self._check_maternity()
        else:
            grid.warn_of_unused(["census"], "the fertilities are already entries of the matrix")
        if is_maternity and self.census == "flow":
            model = self._flow()
        else:
            grid.warn_of_unused(["radix"], "only maternity with --census flow needs it")
            model = self._pulse()
        first = int(is_maternity and self.census == "pre")
        classes = slice(first, first + model.classes)
        population = self._population(classes)
        self.table.describe(self.used)
        if is_maternity:
            grid.notes.append(f"The census is {_CENSUSES[self.census]}.")
        if self.options.female_share is not None:
            grid.notes.append(f"Births are multiplied by {brief(self.options.female_share)}.")
        grid.note_skipped(self.table.body[classes.stop :], "ages that nobody reaches")
        note_end(grid, model.open_ended)
        labels = self.labels[classes]
        return Reading(model, labels, population, grid.notes, grid.warnings, self.ages.step)

    def _ages(self) -> tuple[Ages, list[str]]:
        table, found = self.table, self.found
        columns = found.get("age") or found.get("stage")
        if not columns:
            cause = "no column is named as the age, so the rows are taken as ages 0, 1, 2, ..."
            if table.header.width() > sum(map(len, found.values())):
                self.grid.warn(f"{cause} If one is, give --age.", table.header)
            self.grid.notes.append(cause.capitalize())
            return Ages(), [str(age) for age in range(len(table.body))]
        # R's column X only numbers the rows.
        columns = [k for k in columns if not is_counting([r.at(k) for r in table.body])] or columns
        # Of a start and an end the first will do; of tables side by side, that with the births.
        births = min((k for kind in BIRTHS for k in found.get(kind, [])), default=0)
        firsts = [k for k in columns if k - 1 not in columns and k < births]
        self.used["age"] = column = max(firsts, default=columns[0])
        ages = read_ages(self.grid, table.body, column, "age" in found)
        if ages.first is None and table.units.at(column):
            cause = f"{brief(table.units.at(column))} has no numbers, and is not read as a class."
            self.grid.warn(cause, table.units, column)
        return ages, [str(row.at(column)) for row in table.body]

    def _births(self, count: int) -> list[Rational]:
        births = self.table.values(self.column, self.table.body[:count])
        self._check_signs("birth rate", births, self.column)
        title = self.table.header.at(self.column)
        if self.options.female_share is None and re.search("(?i)asfr|both.?sexes", title):
            cause = f"{brief(title)} seems to count sons too. If so, give --female-share."
            self.grid.warn(cause, self.table.header, self.column)
        return [rate * (self.options.female_share or 1) for rate in births]

    def _check_maternity(self) -> None:
        table, row = self.table, self.table.body[0]
        other = (
            f"give --fertility {table.argument(self.column)} if {table.title(self.column)} is "
            "already the matrix's first row."
        )
        if self.ages.first:
            raise self.grid.error(
                f"the ages start at {brief(self.labels[0])}, but maternity needs the survival of "
                f"newborns. Add the rows from age 0, or {other}",
                row,
                self.used["age"],
            )
        if not self.grid.number(row, self.column):
            return
        if self.census != "flow":
            raise self.grid.error(
                f"there are births at age 0, which --census {self.census} has no place for. "
                f"Correct the cell, or {other}",
                row,
                self.column,
            )
        cause = "there are births in the first age group. Is this column a death rate?"
        self.grid.warn(cause, row, self.column)

    def _pulse(self) -> Leslie:
        """Return the model of a table that gives survivals, in any of their three forms."""
        table, grid, is_maternity = self.table, self.grid, self.kind == "maternity"
        columns = {kind: column for kind, column in self.deaths.items() if kind != "person_years"}
        if not columns and self.deaths:
            column = self.deaths["person_years"]
            needs = {
                "--census flow": self.census != "flow",
                "--radix (the number of newborns, such as 100000)": self.options.radix is None,
                f"--maternity {table.argument(self.column)}": not is_maternity,
            }
            advice = "Give " + " and ".join(filter(needs.get, needs))
            cause = f"{table.title(column)} holds person-years, which suit births all year."
            raise table.error(f"{cause} {advice}.", column)
        if not columns:
            raise missing(table, "survival", DEATHS)
        kind, column = next(iter(columns.items()))
        self.used[kind] = column
        for other in self.found.get("stasis", []) if getattr(self.options, kind) is None else []:
            if set(table.leading(other)) - {1, self.ages.step}:
                raise table.error(
                    f"{table.title(other)} suggests stages that last several steps, which need a "
                    f"matrix. If survivors move on, give {flag(kind)} {table.argument(column)}.",
                    other,
                )
        given = read_survival(table, kind, column, is_maternity or "survivorship" in columns)
        end = len(given) - 1
        check_agreement(table, columns, given[:end])
        last = last_survival(grid, self.labels[end], given, table.body[end], column)
        survival, open_ended = [*given[:end], last], bool(last)
        self._check_survivals(survival, column, kind == "survivorship")
        births = self._births(len(survival))
        first, step = self.ages
        if not is_maternity:
            if first and step and first > step:
                cause = f"the ages start at {brief(first)}, so the newborns enter at that age."
                grid.warn(cause, table.body[0], self.used["age"])
            return self._build(lambda: Leslie(births, survival, open_ended=open_ended))
        if step not in (None, 1):
            cause = f"maternity is taken as births per step of {brief(step)}, not per unit of age."
            grid.warn(cause, table.header, self.column)
        return self._build(
            lambda: Leslie.from_life_table(
                births, survival=survival, census=self.census, open_ended=open_ended
            )
        )

    def _flow(self) -> Leslie:
        """Return the model of a table of person-years."""
        table, grid, radix = self.table, self.grid, self.options.radix
        if "person_years" not in self.deaths:
            raise missing(table, "the person-years that --census flow needs", ("person_years",))
        self.used["person_years"] = column = self.deaths["person_years"]
        if radix is None and "survivorship" in self.deaths:
            self.used["survivorship"] = self.deaths["survivorship"]
            radix = survivors(table, self.deaths["survivorship"])[0]
        if radix is None:
            cause = "person-years need the number of newborns. Give --radix, such as 100000."
            raise table.error(cause, column)
        years = survivors(table, column)
        grid.notes.append(f"The radix is {brief(radix)}.")
        if self.ages.step and not self.ages.step / 20 <= years[0] / radix <= self.ages.step:
            cause = f"these person-years hardly fit {brief(radix)} newborns. Check --radix."
            grid.warn(cause, table.body[0], column)
        end, choice = len(years) - 1, self.options.open_ended
        open_ended = is_open(self.labels[end]) if choice is None else choice
        open_ended &= len(years) == len(table.body)  # a row of 0 closes the table
        for k, ratio in enumerate(ratios(years), 1):
            if ratio > 1 and not (k == end and open_ended):
                advice = "If it takes in all later ages, give --open-ended."
                raise grid.error(
                    "this age has more person-years than the one before. "
                    + (advice if k == end else "Correct the cell."),
                    table.body[k],
                    column,
                )
        births = self._births(len(years))
        return self._build(
            lambda: Leslie.from_life_table(
                births, person_years=years, radix=radix, census="flow", open_ended=open_ended
            )
        )

    def _build(self, make: Callable[[], Leslie]) -> Leslie:
        try:
            return make()
        except ModelError as error:
            raise self.grid.error(str(error)) from None

    def _check_survivals(self, survival: list[Rational], column: int, derived: bool) -> None:
        rows = zip(self.table.body[derived:], survival, strict=False)
        above = "the survivors increase, so a survival is" if derived else "the survival is"
        warn_of_odd(self.grid, f"{above} above 1", [(row, column) for row, p in rows if p > 1])
        self._check_signs("survival", survival, column)

    def _check_signs(self, what: str, rates: list[Rational], column: int) -> None:
        """A matrix may have negative entries, but a life table may not."""
        rows = zip(self.table.body, rates, strict=False)
        negative = [(row, column) for row, rate in rows if rate < 0]
        if negative and self.kind == "maternity":
            raise self.grid.error(f"the {what} is negative. Correct the cell.", *negative[0])
        warn_of_odd(self.grid, f"the {what} is negative", negative)

    def _population(self, classes: slice) -> list[Rational] | None:
        """Return the population. One that nobody asked for never costs the model."""
        table = self.table
        try:
            column = single(table, self.found, "population_column")
            if column is None or self._is_width(column, counts := table.leading(column)):
                return None
            population = table.values(column, table.body[classes])
        except ModelError as error:
            if self.options.population_column is not None:
                raise
            self.grid.warnings.append(f"{error} The population is not read.")
            return None
        self.used["population_column"] = column
        for k, count in enumerate(counts):
            if count and not classes.start <= k < classes.stop:
                cause = "this age is no class of the model, so its population is left out."
                self.grid.warn(cause, table.body[k], column)
                break
        return population

    def _is_width(self, column: int, values: list[Rational]) -> bool:
        """Tell whether a column n holds the widths of the ages, as in a standard life table."""
        guessed = self.options.population_column is None and self.table.header.at(column) == "n"
        return guessed and set(values[: len(self.table.body) - 1]) == {self.ages.step}
