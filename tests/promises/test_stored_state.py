"""Pickles written by a release open in every later one. Files in pickles/ are never rewritten."""

import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest

import fps
from fps import I, O, exp, root, sqrt, symbols, to_decimal, verify, z
from fps.support import storage
from leslie import InfiniteLeslie, Leslie, MatrixModel, MultisiteLeslie, check

FORMAT_1 = Path(__file__).with_name("pickles") / "format-1.pickle"


def values():
    a, b = symbols("a b")
    herd = Leslie([0, 3, 2, 1, 1], ["0.6", "0.8", "0.4", "0.3"])
    return {
        "symbolic": (a + 2) / (3 * b - a),
        "surd": 1 + sqrt(2) / 3,
        "complex": root(2, 3) + I,
        "enclosure": exp(1) / sqrt(2) + root(exp(2), 3),
        "series": 1 / z + a * z**2 / 7 + O(z**4),
        "closed form": sqrt(2) * z / (1 - z - z**2),
        "verdict": verify(exp(z), 1 + z),
        "comparison": fps.compare("1/3", "0.333"),
        "leslie": herd,
        "open-ended": Leslie([0, "1.5"], ["0.5", 1], open_ended=True),
        "infinite": InfiniteLeslie(a / (1 - b * z), ["1/2", "1/3"]),
        "matrix": MatrixModel([[0, 1], ["1/4", 1]], [[0, 1], [0, "1/2"]]),
        "multisite": MultisiteLeslie([[[0, 1], [1, 0]], [[2, 0], [0, 3]]], [[[1, 0], [0, "1/2"]]]),
        "growth rate": herd.growth_rate(),
        "generation time": herd.generation_time(),
        "damping ratio": herd.damping_ratio(),
        "periodic limit": Leslie([0, 0, 6], ["1/2", "1/3"]).periodic_limit([1, 0, 0]),
        "report": check(herd, growth_rate="1.5807", generation_time=3.0),
    }


def fingerprint(value):
    if isinstance(value, fps.Enclosure):
        return to_decimal(value, 60)
    if hasattr(value, "kneading_invariant"):
        return (
            type(value),
            value.kneading_invariant(),
            value.project([1] * getattr(value, "classes", 2), 3),
        )
    if hasattr(value, "items"):
        return {name: (r.passed, r.digits, r.exact, r.claimed) for name, r in value.items()}
    return value, getattr(value, "prec", None)


@pytest.mark.parametrize("name", values())
def test_pickles_of_format_1_open(name):
    stored = pickle.loads(FORMAT_1.read_bytes())[name]
    assert fingerprint(stored) == fingerprint(values()[name])


def test_pickles_name_no_code_but_the_restoring_function():
    opcodes = pickletools.genops(pickle.dumps(values(), protocol=0))
    named = {argument for opcode, argument, _ in opcodes if opcode.name == "GLOBAL"}
    assert named == {"fps.support.storage restore"}


def test_a_pickle_opens_where_nothing_was_imported():
    script = "import pickle, sys; print(len(pickle.load(sys.stdin.buffer)))"
    done = subprocess.run(
        [sys.executable, "-c", script], input=FORMAT_1.read_bytes(), capture_output=True, check=True
    )
    assert int(done.stdout) == len(values())


def test_a_pickle_from_a_later_release_is_refused():
    with pytest.raises(fps.DomainError, match="Upgrade"):
        storage.restore(storage.FORMAT + 1, "fps.Series", [])
