"""Format 2 adds residues, equations, general terms, proofs, and rates that are formulas in age."""

import pickle
import pickletools
from pathlib import Path

import pytest

import fps
from fps import O, Residue, asin, cos, exp, guess_equation, prove, sin, sqrt, symbols, to_decimal, z
from leslie import InfiniteLeslie, Leslie, MatrixModel, check
from tests.promises import test_stored_state as format_1

FORMAT_2 = Path(__file__).with_name("pickles") / "format-2.pickle"


def values():
    i, t = symbols("i t")
    ageing = InfiniteLeslie([0, 3], 1 / i, age=i)
    herd = Leslie([0, 3, 2], ["0.6", "0.8"])
    rows = [[f"{1 + (7 * j + k * k) % 23}/97" for k in range(40)] for j in range(40)]
    return format_1.values() | {
        "residue": Residue(5, 2**70),
        "modular series": (1 / z + 3 * z + O(z**5)) % 7,
        "modular zero": O(z**3) % 6,
        "modular closed form": z / (1 - z - z**2) % 10,
        "sparse": 1 - sqrt(2) * z**1000,
        "algebraic equation": guess_equation([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796]),
        "recurrence": exp(t * z).equation("recurrence"),
        "differential equation": (asin(z) ** 2).equation("differential"),
        "general term": (z**3 + z / (1 - z - z**2)).general_term(),
        "proof": prove(sin(z) ** 2 + cos(z) ** 2, 1),
        "ageing": ageing,
        "ageing growth rate": ageing.growth_rate(),
        "ageing variance": ageing.lifespan_variance(2),
        "intrinsic rate": herd.intrinsic_rate(),
        "generation time by R0": herd.generation_time("R0"),
        "eigenvalues": herd.eigenvalues(),
        "dense growth rate": MatrixModel(rows).growth_rate(),
        "report with indices": check(herd, intrinsic_rate="0.4"),
    }


def fingerprint(value):
    if isinstance(value, InfiniteLeslie):
        return repr(value), value.kneading_invariant()[:9]
    if isinstance(value, fps.Equation):
        return value.kind, value.coefficients, value.series()[:20]
    if hasattr(value, "start"):
        return value.start, value.terms, value(30)
    if hasattr(value, "items"):
        return {name: (r.passed, r.digits, to_decimal(r.exact, 30)) for name, r in value.items()}
    if hasattr(value, "proof"):
        return value, bool(value.proof)
    if isinstance(value, fps.PowerSeries):
        return repr(value), getattr(value[0], "modulus", None), format_1.fingerprint(value)
    return format_1.fingerprint(value), getattr(value, "modulus", None)


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(FORMAT_2.read_bytes())


@pytest.mark.parametrize(("name", "value"), values().items(), ids=values())
def test_pickles_of_format_2_open(stored, name, value):
    assert fingerprint(stored[name]) == fingerprint(value)
    assert fingerprint(pickle.loads(pickle.dumps(value))) == fingerprint(value)


def test_they_name_no_code_but_the_restoring_function():
    opcodes = pickletools.genops(pickle.dumps(values(), protocol=0))
    named = {argument for opcode, argument, _ in opcodes if opcode.name == "GLOBAL"}
    assert named == {"fps.support.storage restore"}
