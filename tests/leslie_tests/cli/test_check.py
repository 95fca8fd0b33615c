import io
import json

import pytest
from gmpy2 import mpz

from leslie import Leslie
from leslie.crosscheck import check

from .conftest import BEETLE, START, USA


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        ("--growth-rate 1.0", 0),
        ("--growth-rate 1.02", 1),
        ("--growth-rate nan", 1),
        ("--growth-rate -1.00", 1),
        ("--growth-rate 1.0 --generation-time 3.50", 1),
        ("--imprimitivity-index 3", 0),
        ("--imprimitivity-index 2", 1),
        ("--stable-distribution -0.600,-0.300,-0.100", 0),
        ("--stable-distribution 0.600,0.100,0.300", 1),
        ("--elasticity 2 1 0.333", 0),
        ("--elasticity 1 2 0.333", 1),
        ("--project 6,0,0 4 0.0,3.0,0.0", 0),
        ("--project 6,0,0 5 0.0,3.0,0.0", 1),
    ],
)
def test_the_exit_code_is_the_verdict(leslie, file, flags, code):
    run = leslie("check", file(BEETLE), *flags.split())
    assert (run.code, run.err) == (code, "")
    assert leslie("check", file(BEETLE), *flags.split(), "--json").json["passed"] is (code == 0)


def test_claims_as_text_file_or_stdin(leslie, herd, file, monkeypatch):
    project = [[10, 20, 30, 40, 50], 2, [74, 126, 4.8, 6.4, 3.6]]
    text = json.dumps({"growth_rate": "1.5807", "project": project})
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16"))))
    for claims in text, file(text, "claims.json"), "-":
        data = leslie("check", herd, "--claims", claims, "--json").json
        assert data["passed"] is data["project"]["passed"] is True
        assert data["growth_rate"]["value"]["decimal"] == "1.58073812549506050208"


def test_an_unquoted_number_is_a_float(leslie):
    words = "check", USA, "--claims", '{"growth_rate": 1.0498}'
    assert leslie(*words).code == 1
    assert leslie(*words, "--tolerance", "1e-4").code == 0


def test_a_claim_of_very_many_digits(leslie, file):
    claims = '{"project": [[1, 0], 5000, [1' + "0" * 5000 + ", 0]]}"
    assert leslie("check", file("0,100\n1,0\n"), "--claims", claims).code == 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "nothing to check"),
        (["--growth-rate", "big"], "big"),
        (["--growth-rate", "1", "--growth-rate", "2"], "twice"),
        (["--growth-rate", "1", "--tolerance", "some"], "tolerance"),
        (["--elasticity", "0", "1", "0.5"], "--elasticity"),
        (["--project", START, "x", START], "--project"),
        (["--claims", '{"growth_rate": 1, "growth_rate": 2}'], "twice"),
        (["--claims", '{"model": 1}'], "growth_rate"),
        (["--claims", '{"growth_rate": null}'], "growth_rate"),
        (["--claims", '{"project": 3}'], "project"),
        (["--claims", "{growth_rate: 1}"], "not valid JSON"),
        (["--claims", "[1]"], "one object"),
        (["--claims", "absent.json"], "cannot be opened"),
    ],
)
def test_refusals(leslie, herd, flags, cause):
    run = leslie("check", herd, *flags)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_gmp_integers_are_claims_too():
    assert check(Leslie([0, 1], [1]), project=([mpz(1), 0], 2, [mpz(1), 0]))
