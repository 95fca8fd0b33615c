import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from .conftest import BEETLE, USA, WHALE


def floats(data):
    return [floats(x) for x in data] if isinstance(data, list) else float(data["decimal"])


def test_published_figures(leslie):
    run = leslie("analyze", USA, "--digits", 9)
    assert (run.code, run.err) == (0, "")
    assert run.row("growth rate")[1] == "1.049753044"
    assert run.row("growth rate")[-1] == "grows"
    assert run.row("net reproductive rate")[1] == "1.289003005"
    assert run.row("generation time")[-1] == "25.935182726"
    assert "Column 'survival' is" in run.out


def test_every_digit_is_right(leslie, herd):
    with mpmath.workdps(80):
        terms = [0, 1800, 960, 192, mpmath.mpf("57.6")]
        root = mpmath.findroot(lambda x: sum(t / x**k for k, t in enumerate(terms, 1)) - 1000, 1.5)
        expected = mpmath.nstr(root, 61, strip_zeros=False)
    assert leslie("analyze", herd, "--digits", 60).row("growth rate")[1] == expected


@pytest.mark.parametrize(
    "text",
    ["0,2,1\n0.5,0,0\n0,0.4,0\n", "0,2,1\n0.5,0,0\n0,0.4,0.3\n", "0,2,1\n0.5,0.1,0.2\n0,0.4,0.3\n"],
)
def test_the_table_by_class_agrees_with_numpy(leslie, file, text):
    a = np.loadtxt(text.splitlines(), delimiter=",")
    w, v = (abs(e[1][:, e[0].real.argmax()]) for e in map(np.linalg.eig, (a, a.T)))
    elastic = a * np.outer(v, w) / (v @ a @ w)
    by_class = [elastic.sum(0)] if a[1, 1] else [elastic[0], elastic[1:].sum(0)]
    expected = np.array([w / w.sum(), v / v[0], *by_class]).T
    table = leslie("analyze", file(text), "--digits", 12).out.split("\n\n")[2].splitlines()
    assert np.loadtxt(table[2:-1])[:, 1:] == pytest.approx(expected, abs=1e-11)
    data = leslie("analyze", file(text), "--digits", 12, "--json").json
    assert floats(data["elasticities"]) == pytest.approx(elastic, abs=1e-11)


@pytest.mark.parametrize(
    ("rate", "verdict"),
    [("1." + "0" * 40 + "1", "grows"), ("1", "is stationary"), ("0." + "9" * 40, "declines")],
)
def test_the_verdict_is_exact(leslie, file, rate, verdict):
    path = file(f"0,{rate}\n1,0\n")
    assert f"1.000000  per step: the population {verdict}" in leslie("analyze", path).out
    assert leslie("analyze", path, "--json").json["verdict"] == verdict


def test_a_cycle(leslie, file):
    assert leslie("analyze", file(BEETLE)).row("period")[1] == "3"


def test_what_is_undefined_gives_its_reason(leslie):
    run = leslie("analyze", WHALE)
    assert run.code == 0
    assert run.row("growth rate")[1] == "1.025441"
    assert {"undefined", "--births"} <= set(run.row("generation time"))
    assert "--births" in leslie("analyze", WHALE, "--json").json["generation_time"]["undefined"]
    assert (
        leslie("analyze", WHALE, "--births", "first-row").row("generation time")[1] == "23.692048"
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [("0,-1\n1,0\n", "non-negative"), ("1,0\n0,1\n", "not unique"), ("0,0\n0,0\n", "λ = 0")],
)
def test_degenerate_models_still_report(leslie, file, text, reason):
    run = leslie("analyze", file(text))
    assert run.code == 0
    assert reason in run.out
    assert "undefined" in leslie("analyze", file(text), "--json").json["elasticities"]


def test_a_bad_file_does_not_stop_the_others(leslie, file):
    paths = USA, file("age,survival,fertility\n0,0.62p,0\n1,0,2\n"), WHALE
    run = leslie("analyze", *paths)
    assert run.code == 2
    assert run.out.count("growth rate") == 2
    assert "0.62p" in run.err
    lines = list(map(json.loads, leslie("analyze", *paths, "--json").out.splitlines()))
    assert [line["file"] for line in lines] == list(map(str, paths))
    assert ["error" in line for line in lines] == [False, True, False]


def test_warnings_go_to_stderr(leslie, file):
    run = leslie("analyze", file("age,survival,fertility\n0,1.2,0\n1,0,2\n"), "--json")
    assert "above 1" in run.err
    assert "above 1" in run.json["warnings"][0]


def test_the_last_survival_must_be_settled(leslie, file):
    path = file("age,survival,fertility\n0,0.5,0\n1,0.5,2\n")
    assert "--open-ended" in leslie("analyze", path).err
    for flags, expected in [
        (["--closed"], 1),
        (["--open-ended"], 2),
        (["--closed", "--female-share", "20/41"], Fraction(20, 41)),
    ]:
        data = leslie("analyze", path, "--json", *flags).json
        assert Fraction(data["net_reproductive_rate"]["exact"]) == expected


def test_a_human_table(leslie, data):
    path = data / "human" / "sweden_2018.csv"
    run = leslie("analyze", path, "--female-share", "20/41", "--closed", "--digits", 12)
    assert run.row("growth rate")[1] == "0.994896091461"
    assert run.row("net reproductive rate")[1] == "0.850333902303"
