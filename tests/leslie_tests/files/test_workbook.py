import datetime
import io
import sys
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest

from leslie.files import load, read

from .samples import EXPECTED, refusal

ROWS = [["age", "survival", "fertility"], [0, 0.5, 0], [1, 0.25, 1.5], [2, None, 6]]


def workbook(changes=(), formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets or {"rates": ROWS}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for place, value in dict(changes).items():
        sheet[place] = value
    for place, pattern in dict(formats).items():
        sheet[place].number_format = pattern
    book.save(content := io.BytesIO())
    return content.getvalue()


def with_sheet_text(old, new):
    with zipfile.ZipFile(io.BytesIO(workbook())) as source:
        with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                part = source.read(name)
                target.writestr(name, part.replace(old, new, 1) if "sheet1" in name else part)
        return content.getvalue()


def test_numbers_are_read_as_typed(save):
    assert read(save(workbook())).matrix() == EXPECTED
    model = read(save(workbook({"B2": 0.1, "B3": "0,25", "C3": 1.234, "C4": 6.3e-5})))
    assert list(model.fertility) == [0, F(617, 500), F(63, 10**6)]
    assert list(model.survival)[:2] == [F(1, 10), F(1, 4)]


def test_a_percentage_is_divided_once(save):
    content = workbook({"B1": "survival (%)", "B3": 25}, formats={"B2": "0.0%"})
    assert read(save(content)).matrix() == EXPECTED


def test_sheets(save):
    notes = save(workbook(notes=[["Counted in", 1990]], rates=ROWS))
    assert "'rates'" in load(notes).notes[0]
    two = save(workbook(north=[[0, 1], [1, 0]], south=ROWS))
    assert "--sheet" in refusal(two)
    assert "'north', 'south'" in refusal(two, sheet="west")
    assert read(two, sheet="South").matrix() == read(two, sheet=2).matrix() == EXPECTED


@pytest.mark.parametrize(
    ("changes", "part"),
    [
        ({"B4": "=B3/2"}, "row 4, column 2: '=<formula"),
        ({"A3": datetime.date(2020, 1, 4)}, "row 3, column 1"),
        ({"C3": True}, "row 3, column 3"),
        ({"XFD1": 1}, "5,000 columns"),
    ],
)
def test_cells_that_are_no_numbers(save, changes, part):
    assert part in refusal(save(workbook(changes)))


def test_archives_that_grow_are_refused(save):
    assert "32 MiB" in refusal(save(with_sheet_text(b"<row", b" " * (33 << 20) + b"<row")))
    entity = b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'
    assert "entities" in refusal(save(with_sheet_text(b"<worksheet", entity)))
    assert "limit" in refusal(save(with_sheet_text(b'<row r="4"', b'<row r="4000000000"')))


def test_a_damaged_workbook(save):
    assert "not a readable xlsx" in refusal(save(workbook()[:500]))
    assert "not a readable xlsx" in refusal(save(with_sheet_text(b"</row>", b"")))


def test_without_openpyxl(save, monkeypatch):
    path = save(workbook())
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "pip install openpyxl" in refusal(path)
