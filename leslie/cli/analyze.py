"""`leslie analyze`: the long run of a model."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from fps import Enclosure, UndecidedError
from fps.toolkit import ZERO, Scalar, brief
from leslie.cli import arguments, console, output
from leslie.cli.figure import Panels, Picture
from leslie.cli.numerals import Undefined, readable, rounded, to_json
from leslie.cli.source import Source, open_source, reading_options
from leslie.errors import LeslieError, UndefinedError
from leslie.models import FiniteModel, Leslie

SUMMARY = "growth rate, R0, generation time, stable structure and elasticities"
USAGE = "FILE... [--digits D] [--json] [--plot OUT] [options]"
EXAMPLES = """\
examples:
  leslie analyze table.csv
  leslie analyze table.csv --female-share 20/41 --closed --digits 30
  leslie analyze stages.xlsx --births first-row --plot stages.png
  leslie analyze *.csv --json > results.jsonl"""

# By method: the name, the symbol and the unit.
HEADLINES = {
    "growth_rate": ("growth rate", "λ", "per step"),
    "net_reproductive_rate": ("net reproductive rate", "R0", "offspring per lifetime"),
    "generation_time": ("generation time", "T", "steps"),
    "life_expectancy": ("life expectancy", "", "steps lived in these classes"),
    "damping_ratio": ("damping ratio", "", "λ over the next largest modulus"),
    "imprimitivity_index": ("period", "k", ""),
}
VECTORS = {
    "stable_distribution": ("stable", "share w"),
    "reproductive_value": ("reproductive", "value v"),
}
TOTALS = "fertility_elasticity", "survival_elasticity"
VERDICTS = {1: "grows", 0: "is stationary", -1: "declines"}

Results = dict[str, Any]
Entries = dict[tuple[int, int], Scalar]  # by row and column from 1, where the matrix is not 0


def add_flags(parser: arguments.Parser) -> None:
    arguments.add_file(parser, nargs="+")
    arguments.add_digits(parser)
    arguments.add_json(parser)
    arguments.add_plot(parser, "the structure, the eigenvalues and the truncations")


def run(args: Namespace) -> int:
    options = reading_options(args)
    picture = None if args.plot is None else Picture(args.plot, len(args.file))
    code, reported = 0, False
    for path in args.file:
        try:
            source = open_source(path, options)
            results = _results(source, args.digits)
            if args.json:
                output.write_json(source, _json(source, results, args.digits))
            else:
                sections = _report(source, results, args.digits)
                console.write([""] * reported)
                output.write_report(source, *sections)
            reported = True
            if picture:
                picture.add(source, _panels(source))
        except output.REFUSALS as error:
            code = output.refuse(error, path, args.json)
    if picture:
        picture.save()
    return code


def _results(source: Source, places: int) -> Results:
    """Return each quantity, or why it has no value, under the name of its method."""
    model = source.model
    questions = {name: getattr(model, name) for name in (*HEADLINES, *VECTORS, *TOTALS)}
    questions["elasticities"] = partial(_elasticities, model)
    try:
        with console.progress(questions.items(), "analyzing") as items:
            return {name: _attempt(question, places) for name, question in items}
    except output.REFUSALS as error:
        raise LeslieError(f"{source.name}: {str(error) or 'out of memory.'}") from None


def _attempt(question: Callable[[], Any], places: int) -> Any:
    try:
        if isinstance(value := question(), Enclosure):
            rounded(value, places)
    except (UndefinedError, UndecidedError) as error:
        if "--births" in str(error):  # the rest of that message is about Python
            return Undefined("Say which entries are births: --births first-row, or --births FILE.")
        return Undefined(str(error))
    return value


def _elasticities(model: FiniteModel) -> Entries:
    rows = enumerate(model.matrix(), 1)
    places = [(i, j) for i, row in rows for j, entry in enumerate(row, 1) if entry]
    # Of a matrix of zeros, one entry is asked for the reason.
    return {place: model.elasticity(*place) for place in places or [(1, 1)]}


def _verdict(growth: Any) -> str | Undefined:
    return growth if isinstance(growth, Undefined) else VERDICTS[(growth > 1) - (growth < 1)]


def _json(source: Source, results: Results, places: int) -> dict[str, Any]:
    verdict, entries = _verdict(results["growth_rate"]), results["elasticities"]
    data = {name: to_json(x, places) for name, x in results.items() if not isinstance(x, dict)}
    if isinstance(entries, dict):
        zero, numbers = to_json(ZERO, places), range(1, source.model.classes + 1)
        data["elasticities"] = [
            [to_json(entries[i, j], places) if (i, j) in entries else zero for j in numbers]
            for i in numbers
        ]
    step = Undefined("The file gives no even ages.") if source.step is None else source.step
    return data | {
        "verdict": verdict if isinstance(verdict, str) else to_json(verdict, places),
        "age_step": to_json(step, places),
    }


def _report(source: Source, results: Results, places: int) -> list[list[str]]:
    show = partial(readable, places=places)
    sections = [_headlines(source, results, show), _by_class(source, results, show)]
    if isinstance(entries := results["elasticities"], dict) and not _is_by_age(source.model):
        body = [
            (source.labels[j - 1], source.labels[i - 1], show(entries[i, j]))
            for i, j in sorted(entries, key=lambda place: place[::-1])
        ]
        sections.append(output.table([("from", "to", "elasticity")], body, "<<."))
    missing: dict[str, list[str]] = {}
    for name in *VECTORS, "elasticities":
        if isinstance(value := results[name], Undefined):
            missing.setdefault(value.reason, []).append(name.replace("_", " "))
    sections.append(f"{', '.join(names)}: undefined. {why}" for why, names in missing.items())
    return [lines for lines in map(list, sections) if lines]


def _headlines(source: Source, results: Results, show: Callable[[Scalar], str]) -> Iterator[str]:
    rows = []
    for method, (name, symbol, remark) in HEADLINES.items():
        if isinstance(value := results[method], Undefined):
            rows.append((name, symbol, "undefined", value.reason))
        elif method == "imprimitivity_index":
            remark = (
                "no lasting cycle" if value == 1 else f"the structure cycles every {value} steps"
            )
            rows.append((name, symbol, str(value), remark))
        else:
            if method == "growth_rate":
                remark += f": the population {_verdict(value)}"
            elif method == "generation_time" and source.step not in (None, 1):
                remark += f" of {brief(source.step)}, or an age of {show(value * source.step)}"
            rows.append((name, symbol, show(value), remark))
    return output.table([], rows, "<<.<")


def _is_by_age(model: FiniteModel) -> bool:
    """Say whether each entry of the matrix is either a fertility or a survival."""
    return isinstance(model, Leslie) and model.classes > 1


def _by_class(source: Source, results: Results, show: Callable[[Scalar], str]) -> Iterator[str]:
    n, entries = source.model.classes, results["elasticities"]
    columns = {t: results[x] for x, t in VECTORS.items() if not isinstance(results[x], Undefined)}
    if isinstance(entries, dict) and _is_by_age(source.model):
        numbers = range(1, n + 1)
        columns["elasticity", "to fertility"] = [entries.get((1, j), ZERO) for j in numbers]
        columns["elasticity", "to survival"] = [
            entries.get((min(j + 1, n), j), ZERO) for j in numbers
        ]
    elif isinstance(entries, dict):
        sums = columns["elasticity", "to its rates"] = [ZERO] * n
        for (_, j), value in entries.items():
            sums[j - 1] += value
    if not columns:
        return iter(())
    with console.progress(
        zip(source.labels, *columns.values(), strict=True), "rounding", n
    ) as rows:
        body = [[label, *map(show, values)] for label, *values in rows]
    totals = ("" if "reproductive" in t else show(sum(x, ZERO)) for t, x in columns.items())
    header = list(zip(("", "class"), *columns, strict=True))
    return output.table(header, [*body, ["total", *totals]], "<" + "." * len(columns))


def _panels(source: Source) -> Panels:
    panels: Panels = {"structure": {"labels": source.labels}, "eigenvalues": {}}
    if _is_by_age(source.model):
        panels["truncations"] = {}
    if source.population is not None:
        steps = max(source.model.classes, 20)
        panels["projection"] = {
            "population": source.population,
            "steps": steps,
            "labels": source.labels,
        }
    return panels
