from fractions import Fraction

import pytest
import sympy

from .conftest import BEETLE


def test_the_beetle(leslie, file):
    run = leslie("kneading", file(BEETLE), "--entry", 1, 2, "--terms", 6)
    lines = run.out.splitlines()
    assert {"M(z) = z^2", "Δ(z) = 1 - z^3", "G_1,2(z) = 2*z^2 + 2*z^5 + O(z^6)"} <= set(lines)
    assert "Δ_1,2(z) = 1 - 3*z^3" in lines


@pytest.mark.parametrize("text", ["0,3,2\n1/2,0,0\n0,1/3,1/5\n", "0,3,2\n1/2,1/7,1\n1/9,1/3,0\n"])
def test_the_generating_function_holds_the_powers(leslie, file, text):
    a = sympy.Matrix([[sympy.Rational(x) for x in row.split(",")] for row in text.split()])
    words = "kneading", file(text), "--entry", 3, 2
    terms = leslie(*words, "--terms", 8, "--json").json["generating_function"]["terms"]
    assert [Fraction(x["exact"]) for x in terms] == [(a**n)[2, 1] for n in range(8)]
    printed = sympy.sympify(leslie(*words).out.split("G_3,2(z) = ")[1])
    assert sympy.cancel(printed - (sympy.eye(3) - sympy.Symbol("z") * a).inv()[2, 1]) == 0


def test_latex_is_bare_and_whole(leslie, file):
    table = "age,survival,fertility\n" + "".join(f"{k},1,1/2\n" for k in range(30))
    run = leslie("kneading", file(table), "--closed", "--latex")
    invariant, determinant = run.out.splitlines()
    assert invariant.count(r"\frac") == 30
    assert determinant.startswith(r"\[ \Delta(z) = 1 - \frac{z}{2}")
    assert "Column 'age'" in run.err


@pytest.mark.parametrize(
    "flags", ["--entry 0 1", "--entry 1 6", "--terms 0", "--entry 1 1 --terms 1e12"]
)
def test_refusals(leslie, herd, flags):
    run = leslie("kneading", herd, *flags.split())
    assert (run.code, run.out) == (2, "")
    assert ("limit" if "1e12" in flags else flags.split()[0]) in run.err
