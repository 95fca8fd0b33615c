"""From an xlsx workbook to a grid. openpyxl is imported only here, and only on use."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import repeat
from typing import Any

from fps.toolkit import brief
from leslie.errors import ModelError
from leslie.files.grid import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, Grid, Row, clean, listing
from leslie.files.numerals import Stored
from leslie.files.options import Options


def workbook_grid(name: str, content: bytes, options: Options) -> Grid:
    try:
        import openpyxl
    except ImportError:
        raise ModelError(
            f"{name}: reading xlsx needs openpyxl. Run `pip install openpyxl`, or save as CSV."
        ) from None
    try:
        archive, has_formulas = _unpack(name, content)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            books = [
                openpyxl.load_workbook(
                    io.BytesIO(archive), read_only=True, data_only=values, keep_links=False
                )
                for values in [True, False][: 1 + has_formulas]
            ]
            grid = _choose(name, books, options)
    except ModelError:
        raise
    except Exception as error:  # a damaged archive fails in openpyxl in any number of ways
        raise ModelError(
            f"{name}: it is not a readable xlsx workbook ({brief(error)}). Save it as xlsx or CSV."
        ) from None
    grid.warn_of_unused(["encoding", "delimiter"], "the file is a workbook")
    return grid


def _unpack(name: str, content: bytes) -> tuple[bytes, bool]:
    """Return the archive without compression, so that nothing in it can grow any further."""
    result, room, has_formulas = io.BytesIO(), MAX_BYTES, False
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for member in {member.filename: member for member in source.infolist()}.values():
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unusual compression")
            with source.open(member) as file:
                part = file.read(room + 1)
            room -= len(part)
            if room < 0:
                raise ModelError(f"{name}: unpacked, it passes the limit of {MAX_BYTES >> 20} MiB.")
            if b"<!ENTITY" in part.replace(b"\0", b""):
                raise ValueError("XML entities")
            has_formulas |= b"</f>" in part or b":f>" in part
            target.writestr(member.filename, part)
    return result.getvalue(), has_formulas


def _choose(name: str, books: list[Any], options: Options) -> Grid:
    """Return the sheet that was asked for, or else the only one that holds a table."""
    sheets = books[0].worksheets
    titles = [clean(sheet.title) for sheet in sheets]
    if options.sheet is None:
        chosen = [k for k, sheet in enumerate(sheets) if sheet.sheet_state == "visible"]
    else:
        wanted = clean(str(options.sheet)).casefold()
        chosen = [k for k, title in enumerate(titles) if title.casefold() == wanted]
        chosen = chosen or [k for k in range(len(titles)) if str(k + 1) == wanted]
    if not chosen:
        raise ModelError(f"{name}: --sheet must name one of {listing(titles)}.")
    grids, room = {}, [MAX_BYTES]
    for k in chosen:
        grids[k] = grid = Grid(f"{name}, sheet {brief(titles[k])}", options)
        grid.notes.append(f"Read sheet {brief(titles[k])} of an xlsx workbook.")
        grid.fill(_rows(grid, room, *(book.worksheets[k] for book in books)))
    numbers = {k: sum(row.numbers() for row in grid.rows) for k, grid in grids.items()}
    tables = [k for k in chosen if numbers[k] >= 4]  # a sheet of notes may give a year or two
    if len(tables) > 1:
        raise ModelError(
            f"{name}: the sheets {listing([titles[k] for k in tables])} all hold numbers. "
            "Choose one with --sheet."
        )
    return grids[max(chosen, key=numbers.__getitem__)]


def _rows(grid: Grid, room: list[int], values: Any, formulas: Any = None) -> Iterator[Row]:
    """Yield a sheet's rows. `room` is what all sheets may still spend on cells and their texts."""
    for sheet in filter(None, (values, formulas)):
        sheet.reset_dimensions()  # the declared size is often wrong
    written = formulas.iter_rows(values_only=True) if formulas else repeat(())
    for line, (cells, sources) in enumerate(zip(values.iter_rows(), written, strict=False), 1):
        texts = []
        room[0] -= MAX_BYTES // MAX_CELLS * (len(cells) + 1)
        for cell, source in zip(cells[: MAX_COLUMNS + 1], sources or repeat(None), strict=False):
            texts.append(_text(cell, source))
            room[0] -= len(cell.value) if isinstance(cell.value, str) else 0
            if room[0] < 0:
                break
        if room[0] < 0:
            raise grid.error("the workbook's cells pass the limit on size. Save the table alone.")
        yield Row(line, texts)


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that no spreadsheet has computed yet must not pass for a blank.
        return "=<formula with no saved value>" if source and cell.data_type == "n" else ""
    if type(value) not in (int, float):
        return clean(str(value))
    text = repr(value).removesuffix(".0")
    if cell.number_format.endswith("0%"):
        sign, digits, exponent = Decimal(text).as_tuple()
        if isinstance(exponent, int):
            text = f"{Decimal((sign, digits, exponent + 2)):f}%"
    return Stored(text)
