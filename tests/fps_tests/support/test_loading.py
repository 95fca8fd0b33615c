"""Parts load on first use, whichever is used first."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import fps
from fps import I, Series, exp, prove, symbols, z


def output(script, given=b""):
    root = Path(__file__).parents[3]
    return subprocess.check_output([sys.executable, "-c", script], input=given, cwd=root).decode()


def test_series_alone_load_no_prover():
    script = "import sys; from fps import z, O, exp; exp(z + O(z**9)); print(*sys.modules)"
    loaded = output(script).split()
    assert "fps.kernels" in loaded
    assert not {"fps.proofs", "fps.formulas", "fps.text", "fps.series.streams"} & set(loaded)
    assert not {"fps.scalars.symbolic", "fps.scalars.algebraic"} & set(loaded)


@pytest.mark.parametrize(
    ("names", "expression", "expected"),
    [
        ("z", "((1 + z) ** '1/2')[2]", "-1/8"),
        ("z", "(1 / (1 - z)).equation('algebraic').kind", "algebraic"),
        ("Series", "(Series([1, 2, 3]) ** 70 - 1)[1]", "140"),
        ("O", "O(1) * 2", "O(1)"),
        ("Stream", "Stream.from_formula(lambda n: 2**n)[5]", "32"),
        ("symbols, sqrt", "symbols('a') * sqrt(2) * sqrt(2)", "2*a"),
        ("symbols, I, z", "((symbols('a') + z) * (I + z))[0]", "I*a"),
        ("symbols, I, Series", "(Series([symbols('a'), 1]) + Series([0, I]))[1]", "1 + I"),
        ("Series", "(Series([2, 1]) ** '1/2')[0]", "sqrt(2)"),
        ("exp", "exp(1) > 2", "True"),
    ],
)
def test_a_lower_part_loads_the_higher_one_that_it_needs(names, expression, expected):
    assert output(f"from fps import {names}; print({expression})").strip() == expected


@pytest.mark.parametrize("kind", ["closed", "lazy", "truncated"])
def test_each_kind_is_found_from_their_base_alone(kind):
    script = f"from fps.series.base import Kinds, PowerSeries; print(Kinds.{kind}.__base__)"
    assert "PowerSeries" in output(script)


@pytest.mark.parametrize(
    "value",
    [Series([1, I * symbols("a")]), (1 / (1 - 2 * z)).general_term(), prove(exp(z), exp(z))],
    ids=["series", "general term", "verdict"],
)
def test_a_pickle_loads_its_own_class(value):
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    assert output(script, pickle.dumps(value)).strip() == str(value)


def test_every_public_name_is_found_and_listed():
    assert all(hasattr(fps, name) for name in fps.__all__) and set(fps.__all__) <= set(dir(fps))
    with pytest.raises(AttributeError, match="no attribute 'sec'"):
        _ = fps.sec
