import json
import sys

import pytest

LONG = "pop,age,lx,mx\nB,0,1,0\nB,1,.5,2\nbad,0,1,0\nbad,1,x,2\nA,0,1,0\nA,1,.5,4\n"


@pytest.fixture
def long(file):
    return file(LONG)


def test_a_table_compares_the_groups_and_a_bad_one_stops_nothing(leslie, long):
    run = leslie("analyze", long, "--by", "pop", "--digits", 1)
    table = [line.split() for line in run.out.split("\n\n")[0].splitlines()]
    assert [row[0] for row in table] == ["pop", "B", "bad", "A"]
    assert ([*map(float, table[3][1:])], table[2][1:]) == ([2, 2, 1], ["refused"])
    assert run.out.index("(B): 2 classes") < run.out.index("(A): 2 classes")
    assert run.code == 2 and "(pop=bad), line 5, column 3" in run.err


def test_json_names_the_group(leslie, long):
    lines = [*map(json.loads, leslie("analyze", long, "--by", "pop", "--json").out.splitlines())]
    assert [(x["group"], "error" in x) for x in lines] == [("B", 0), ("bad", 1), ("A", 0)]


def test_progress_is_shown_on_a_terminal(leslie, long, monkeypatch):
    assert "0/3" not in leslie("analyze", long, "--by", "pop").err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    err = leslie("analyze", long, "--by", "pop").err
    assert "comparing" in err and "groups" in err and "0/3" in err


def test_a_file_without_the_column_stops_no_other(leslie, long, herd):
    run = leslie("analyze", herd, long, "--by", "pop", "--where", "pop=A")
    assert "--by 'pop' fits no column" in run.err
    assert "(A): 2 classes" in run.out and "(B)" not in run.out
