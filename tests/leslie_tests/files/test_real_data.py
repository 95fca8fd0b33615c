"""Other people's files, against figures that were published or computed elsewhere."""

from fractions import Fraction as F

import numpy
import pytest

from leslie.files import load, read

from .samples import read_population, refusal

HUMAN = {"female_share": "20/41", "closed": True}
FLOW = {"census": "flow", "radix": 100000, "female_share": "20/41", "open_ended": True}


def growth(model):
    return max(abs(numpy.linalg.eigvals(numpy.array(model.matrix(), dtype=float))))


@pytest.mark.parametrize(
    ("name", "options", "rate"),
    [
        ("human/sweden_2018", HUMAN, 0.994896091461),
        ("human/sweden_1900", HUMAN, 1.011535399342),
        ("human/usa_2020", HUMAN, 0.991686006966),
        ("life-tables/sweden_1993", FLOW, 1.00111253),
        ("matrices/usa_1966", {}, 1.049753043520),
        ("matrices/whale", {}, 1.025441325530),
        ("matrices/loggerhead_crouse1987", {}, 0.9450309806910),
        ("matrices/astrocaryum_palm", {}, 1.006865440287),
        ("matrices/teasel", {}, 2.334005900240),
        ("matrices/tortoise_med_high", {}, 0.9580592124045),
        ("matrices/polar_bear_2001", {}, 1.059088268154),
        ("matrices/rage_mpm1", {}, 1.121036861895),
        ("matrices/rage_leslie_mpm1", {}, 1.813359769056),
    ],
)
def test_growth_rates(data, name, options, rate):
    reading = load(data / f"{name}.csv", **options)
    assert growth(reading.model) == pytest.approx(rate, abs=1e-8 if options is FLOW else 1e-11)
    assert not reading.warnings


def test_the_published_projection_of_sweden(data):
    path = data / "life-tables/sweden_1993.csv"
    reading = load(path, **FLOW)
    assert reading.population == read_population(path)
    matrix = numpy.array(reading.model.matrix(), dtype=float)
    once = matrix @ numpy.array(reading.population, dtype=float)
    assert [once.sum(), (matrix @ once).sum()] == pytest.approx(
        [4449569.727, 4478712.273], abs=0.01
    )


def test_france_from_two_files(data):
    deaths, births = (
        data / f"life-tables/france_2015_{x}.csv" for x in ("life_table", "fertility")
    )
    reading = load(deaths, join=births, census="flow", female_share="20/41")
    assert growth(reading.model) == pytest.approx(0.997696943, abs=1e-9)
    assert not reading.warnings


def test_births_from_a_second_file(data):
    model = read(data / "matrices/teasel.csv", births=data / "matrices/teasel_F.csv")
    assert float(model.net_reproductive_rate()) == pytest.approx(14.37900046369, abs=1e-10)


def test_files_as_saved_that_are_read(data):
    folder = data / "as-saved"
    homework = load(folder / "soc533_HW5.csv")
    assert (homework.labels[-1], homework.step, homework.model.open_ended) == ("55+", 5, True)
    assert homework.model.fertility[2] == F("6.32559E-05")
    assert read(folder / "soc533_sweden_leslie_matrix_5x5.csv").classes == 23
    bison = read(folder / "esm211_bison_lh.csv")
    assert (bison.classes, bison.fertility[4]) == (30, F("0.9") * F("0.8"))
    course = read(folder / "nres470_life_table.csv")
    assert list(course.fertility) == [F("1.6"), F("1.5"), F("0.25"), 0]
    grouse = read(folder / "reu_sage_grouse_life_table.xlsx", fertility="Bx")
    assert (grouse.classes, grouse.survival[0], grouse.fertility[0]) == (15, F("0.731"), F("0.55"))
    assert read(folder / "popdyn_lifetable.csv", fertility="b").survival[1] == F(2, 5)


@pytest.mark.parametrize(
    ("name", "options", "parts"),
    [
        ("soc533_SWE.csv", {}, ["line 2, column 24", "blank"]),
        ("popdyn_lifetable.csv", {}, ["line 2, column 3", "--fertility b"]),
        ("reu_sage_grouse_life_table.xlsx", {}, ["row 3, column 1", "--fertility Bx"]),
        ("nres470_life_table3.csv", {}, ["line 2, column 5", "two tables", "--survivorship 2"]),
        ("nres470_life_table3.csv", {"survivorship": 2}, ["line 5, column 1", "uneven"]),
        ("eolpop_data_sf.csv", {}, ["line 5, column 4", "second table"]),
    ],
)
def test_files_as_saved_that_are_refused(data, name, options, parts):
    message = refusal(data / "as-saved" / name, **options)
    assert [part for part in parts if part not in message] == []
