import csv
from fractions import Fraction

import pytest
from gmpy2 import mpq, mpz

from .conftest import BEETLE, START


def loop(fertility, survival, x, steps):
    for _ in range(steps):
        births = sum(f * n for f, n in zip(fertility, x, strict=True))
        x = [births, *(s * n for s, n in zip(survival, x[:-1], strict=False))]
    return x


def test_the_vector_and_its_total(leslie, herd):
    words = "project", herd, "--population", START, "--steps", 2
    exact = leslie(*words, "--exact").out.split("after 2 steps")[1].split()[1::2]
    assert exact == ["74", "126", "24/5", "32/5", "18/5", "1074/5"]
    assert leslie(*words, "--digits", 2).row("total") == ["214.80"]


def test_every_step_in_every_form(leslie, herd):
    words = "project", herd, "--population", START, "--steps", 20, "--all", "--exact"
    survival = [Fraction(s, 10) for s in (6, 8, 4, 3)]
    vectors = [loop([0, 3, 2, 1, 1], survival, [10, 20, 30, 40, 50], t) for t in range(21)]
    rows = [list(map(str, [t, *x, sum(x)])) for t, x in enumerate(vectors)]
    run = leslie(*words, "--csv")
    assert list(csv.reader(run.out.splitlines())) == [["step", *"01234", "total"], *rows]
    assert "Column 'age'" in run.err
    assert [line.split() for line in leslie(*words).out.splitlines()[-21:]] == rows
    data = leslie(*words, "--json").json
    assert [[x["exact"] for x in row] for row in data["trajectory"]] == [r[1:-1] for r in rows]
    assert [x["exact"] for x in data["total_population"]] == [row[-1] for row in rows]


def test_a_population_from_a_column_or_a_file(leslie, file):
    model = file("age,survival,fertility,population,later\n0,0.5,0,8,80\n1,0,3,1,10\n")
    census = file("age,north,south\n0,2,4\n1,100,200\n", "census.csv")
    for flags, total in [
        ([], "7"),
        (["--population-column", "later"], "70"),
        (["--population", "[2 0]"], "1"),
        (["--population", file("6\n5\n", "plain.txt")], "18"),
        (["--population", census, "--population-column", "south"], "602"),
    ]:
        assert leslie("project", model, "--steps", 1, "--exact", *flags).row("total") == [total]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--steps 1", "no population column"),
        ("--steps 1 --population 10,20,30", "3 numbers, but the model has 5"),
        ("--steps 1 --population 10,,30,40,50", "entry 2"),
        ("--steps 1 --population absent.csv", "nor a file"),
        (f"--population {START}", "--steps"),
        (f"--population {START} --steps -1", "--steps"),
        (f"--population {START} --steps 1.5", "--steps"),
        (f"--population {START} --steps 1 --exact --digits 6", "--exact"),
        (f"--population {START} --steps 1 --csv --json", "--csv"),
        (f"--population {START} --steps 1e12", "limit"),
        (f"--population {START} --steps 1e12 --all", "limit"),
        (f"--population {START} --steps 1e6 --all", "limit"),
        (f"--population {START} --steps 1 --digits 1e12", "limit"),
    ],
)
def test_refusals(leslie, herd, flags, cause):
    run = leslie("project", herd, *flags.split())
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_a_far_step_with_a_small_answer(leslie, file):
    run = leslie("project", file(BEETLE), "--population", "6,0,0", "--steps", "1e18", "--json")
    assert [x["exact"] for x in run.json["project"]] == ["0", "3", "0"]
    assert run.json["steps"]["exact"] == "1" + "0" * 18


def test_numbers_beyond_pythons_limit_on_digits(leslie, file):
    words = "project", file("0,3\n3,0\n"), "--population", "1/2,0", "--steps", 20000
    top = mpz(3) ** 20000
    expected = {"decimal": f"{top // 2}.500000", "exact": f"{top}/2"}
    assert leslie(*words, "--json").json["total"] == expected
    assert leslie(*words).row("total") == [expected["decimal"]]
    assert leslie(*words, "--exact").row("total") == [expected["exact"]]
    again = leslie(*words[:3], f"{top},0", "--steps", 0, "--exact", "--csv")
    assert again.out.endswith(f"0,{top},0,{top}\n")


def test_labels_stay_text(leslie, file):
    path = file('stage,=1+1,"@a;b",\x1b[31mc\n=1+1,0,1,1\n"@a;b",1,0,0\n\x1b[31mc,0,1,0\n')
    words = "project", path, "--population", "1,2,3", "--steps", 1
    header = next(csv.reader(leslie(*words, "--csv").out.splitlines()))
    assert header == ["step", "'=1+1", "'@a;b", "c", "total"]
    assert "\x1b" not in leslie(*words).out


def test_a_human_table_equals_a_plain_loop(leslie, data):
    path = data / "human" / "sweden_2018.csv"
    rows = list(csv.DictReader(path.read_text().splitlines()))
    fertility = [mpq(Fraction(row["fertility"])) * 20 / 41 for row in rows]
    survival = [mpq(Fraction(row["survival"])) for row in rows]
    start = list(range(1, 102))
    flags = "--female-share", "20/41", "--closed", "--steps", 500, "--json"
    run = leslie("project", path, "--population", str(start), *flags)
    assert [mpq(x["exact"]) for x in run.json["project"]] == loop(fertility, survival, start, 500)


def test_a_population_file_is_matched_by_its_labels(leslie, file):
    model = file("stage,survival,fertility\ncalf,0.5,0\njuv,0.4,2\nadult,0,3\n")
    start = file("stage,N\nadult,30\ncalf,10\njuv,20\n", "n.csv")
    run = leslie("project", model, "--population", start, "--steps", 0, "--exact")
    assert [run.row(name) for name in ("calf", "juv", "adult")] == [["10"], ["20"], ["30"]]
    assert "by its labels" in run.out
