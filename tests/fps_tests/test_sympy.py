"""Conversion to and from SymPy, and SymPy as a second opinion."""

from fractions import Fraction as F
from random import Random

import pytest
import sympy
from gmpy2 import mpq
from sympy.polys import ring_series

import fps
from fps import DomainError, I, O, exp, from_sympy, root, sqrt, to_sympy, z
from tests.fps_tests.naive import polynomial, random_terms

a, b = fps.symbols("a b")
A, B, Z = sympy.symbols("a b z")
NAMES = "exp log sin cos tan asin atan sinh cosh tanh atanh".split()


@pytest.mark.parametrize("name", [*NAMES, "reversion", "cube root"])
def test_against_ring_series(name):
    ring, x, y = sympy.ring("x, y", sympy.QQ)
    for rng in map(Random, range(3)):
        terms, stop = random_terms(rng, 1, 6), rng.randint(2, 24)
        terms |= {0: F(1)} if name in ("log", "cube root") else {}
        theirs = sum(
            (sympy.QQ(c.numerator, c.denominator) * x**n for n, c in terms.items()), ring(0)
        )
        if name == "reversion":
            expected = ring_series.rs_series_reversion(theirs, x, stop, y).compose(y, x)
        elif name == "cube root":
            expected = ring_series.rs_nth_root(theirs, 3, x, stop)
        else:
            expected = getattr(ring_series, f"rs_{name}")(theirs, x, stop)
        others = {"reversion": lambda f: f.reversion(), "cube root": lambda f: root(f, 3)}
        function = others.get(name) or getattr(fps, name)
        for f in (polynomial(terms), polynomial(terms) + O(z**stop)):
            assert function(f)[:stop] == [F(str(expected.get((n, 0), 0))) for n in range(stop)]


@pytest.mark.parametrize(
    "text", ["1/sin(z)**2", "asinh(z/(1 - z))", "sqrt(2 + z)", "exp(a*z)/(b - z)", "log(1 + I*z)"]
)
def test_against_series(text):
    expression = sympy.sympify(text)
    expected = from_sympy(sympy.series(expression, Z, 0, 4))
    assert expected.prec == 4
    assert from_sympy(expression)[-3:4] == expected[-3:]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (mpq(1, 3), sympy.Rational(1, 3)),
        ((1 + sqrt(5)) / 2, (1 + sympy.sqrt(5)) / 2),
        (2 - sqrt(-3), 2 - sympy.sqrt(-3)),
        (a / (b + 1), A / (B + 1)),
        (z / (1 - a * z), Z / (1 - A * Z)),
        (1 / z + I * z + O(z**3), 1 / Z + sympy.I * Z + sympy.O(Z**3)),
        (1 / z**3 + O(1 / z), Z**-3 + sympy.O(1 / Z)),
        ([[mpq(1, 2)], [z]], [[sympy.S.Half], [Z]]),
    ],
    ids=range(8),
)
def test_across_and_back(ours, theirs):
    assert to_sympy(ours) == theirs
    assert repr(from_sympy(theirs)) == repr(ours)


@pytest.mark.parametrize("x", [root(2, 3), 1 / (1 - root(3, 4)), sqrt(2) - sqrt(3), sqrt(-I)])
def test_roots_of_higher_degree(x):
    assert complex(to_sympy(x).n(5)) == pytest.approx(complex(x), rel=1e-4)
    assert from_sympy(to_sympy(x)) == x


def test_sympys_odd_roots_are_principal():
    assert from_sympy(sympy.cbrt(-8)) == 1 + sqrt(-3)
    assert from_sympy(sympy.cbrt(Z - 8))[0] == 1 + sqrt(-3)


def test_enclosures():
    assert to_sympy(exp(2) / 3 + fps.log(sqrt(2))) == sympy.exp(2) / 3 + sympy.log(sympy.sqrt(2))
    assert str(fps.to_decimal(from_sympy(sympy.pi + sympy.E), 8)) == "5.85987448"


def test_sympy_makes_no_floats_of_our_types():
    for value in (sqrt(2) / 3, a / 3, z / 3, z / 3 + O(z**2), exp(1) / 3):
        assert sympy.sympify(value) == to_sympy(value)
        assert not (B * value).atoms(sympy.Float)


@pytest.mark.parametrize(
    "expression",
    [
        sympy.oo,
        sympy.gamma(Z),
        Z**A,
        sympy.sqrt(Z),
        sympy.O(A**2),
        sympy.O(Z, (Z, sympy.oo)),
        sympy.Symbol("a b"),
        sympy.Dummy("a") - A,
        sympy.Symbol("a", positive=True) - A,
    ],
    ids=lambda expression: type(expression).__name__,
)
def test_what_has_no_counterpart(expression):
    with pytest.raises(DomainError):
        from_sympy(expression)


def test_streams_and_floats_do_not_cross():
    with pytest.raises(DomainError, match="truncate"):
        to_sympy(exp(z))
    with pytest.raises(TypeError, match="float"):
        from_sympy(0.5 * Z)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sum(binomial(2*n, n) * z**n, (n, 0, oo))", 1 / sqrt(1 - 4 * z)),
        ("Sum(binomial(n, k)**2 * z**n, (k, 0, n), (n, 0, oo))", 1 / sqrt(1 - 4 * z)),
        ("Sum((-1)**n * z**(2*n + 1) / factorial(2*n + 1), (n, 0, oo))", fps.sin(z)),
        ("Sum((z/(1 + z))**n / n, (n, 1, oo))", fps.log(1 + z)),
        ("Sum(z**n / factorial(n + 2), (n, -4, oo))", exp(z) / z**2),
        ("Sum(catalan(n) * (z/2)**n * 2**n, (n, 0, oo))", (1 - sqrt(1 - 4 * z)) / (2 * z)),
        ("Sum(rf(a, n) * z**n / n!, (n, 0, oo))", (1 - z) ** -fps.symbols("a")),
        ("Sum(floor(n/2) * z**n, (n, 0, oo))", z**2 / (1 - z) / (1 - z**2)),
        ("Sum(z**k / k, (k, 1, 3))", z + z**2 / 2 + z**3 / 3),
        ("besseli(0, 2*z)", exp(z).borel()(z * z)),
        ("LambertW(z) * exp(LambertW(z))", z),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_sums_and_special_functions_can_be_proved(text, expected):
    assert fps.prove(from_sympy(sympy.sympify(text)), expected)


@pytest.mark.parametrize(
    "text",
    [
        "Sum(k**2, (k, 5, 1))",
        "Sum(1/k, (k, 1, 9))",
        "Sum(z, (z, 1, 4))",
        "Sum(Sum(j*k, (j, 3, k)), (k, 0, 6))",
        "Sum(k*Sum(k, (k, 0, 2)), (k, 0, 3))",
        "Sum(binomial(1/2, k) * ff(7, k) * Mod(k, 3), (k, 0, 5))",
    ],
)
def test_a_finite_sum_has_the_value_that_sympy_gives_it(text):
    assert to_sympy(from_sympy(sympy.sympify(text))) == sympy.sympify(text).doit()


def test_a_sum_of_other_series_is_read():
    assert from_sympy(sympy.sympify("Sum(z**n/(1 - z**n), (n, 1, oo))"))[12] == 6


def test_a_formula_in_a_symbol_can_take_an_index():
    term = from_sympy(sympy.sympify("Sum(binomial(n, k), (k, 0, n))"))
    assert fps.subs(term, n=5) == 32
    assert fps.prove(fps.Stream.from_formula(lambda n: fps.subs(term, n=n)), 1 / (1 - 2 * z))


def test_no_argument_is_dropped():
    assert from_sympy(sympy.log(8, 2, evaluate=False)) == 3
    assert from_sympy(sympy.LambertW(Z, 0, evaluate=False))[2] == -1
    assert from_sympy(sympy.hyper([-2, -3], [1], 4)) == 73
    for expression in (
        sympy.log(1 + Z, 2, evaluate=False),
        sympy.LambertW(Z, -1),
        sympy.harmonic(A, 2),
        sympy.fibonacci(A, B),
        sympy.Function("sin")(Z),
        sympy.besseli(A, Z),
        sympy.factorial(Z),
        sympy.Sum(1 / A**2, (A, 1, sympy.oo)),
        sympy.Sum((-1) ** (A / 3), (A, 0, 2)),
        2**A * Z,
    ):
        with pytest.raises(DomainError):
            from_sympy(expression)
