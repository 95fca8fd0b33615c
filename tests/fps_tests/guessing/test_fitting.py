"""Equations from terms."""

import pickle
import random
from fractions import Fraction
from math import comb, factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fps import (
    DomainError,
    I,
    O,
    RationalSeries,
    Stream,
    cos,
    exp,
    guess_equation,
    sin,
    sqrt,
    symbols,
    tan,
    to_sympy,
    z,
)
from fps.equations.reduction import Reduction
from fps.guessing import fitting
from tests.fps_tests.equations.test_operators import naive, rules

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(60)]
APERY = [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(60)]


def test_catalan_numbers_by_each_kind():
    found = guess_equation(CATALAN[:12])
    assert (found.kind, found.coefficients) == ("algebraic", [[1], [-1], [0, 1]])
    assert str(found) == "z*f^2 - f + 1 = 0" and found == guess_equation(CATALAN)
    assert str(guess_equation(CATALAN, "recurrence")) == "(n + 2)*a(n+1) - (4*n + 2)*a(n) = 0"
    differential = guess_equation(CATALAN, "differential")
    assert str(differential) == "(z - 4*z^2)*f'' + (2 - 10*z)*f' - 2*f = 0"
    assert differential.series()[:60] == found.series()[:60] == CATALAN


def test_four_terms_are_to_spare():
    assert guess_equation(CATALAN[:8], "algebraic") is None
    assert guess_equation(CATALAN[:9], "algebraic").series()[:60] == CATALAN
    assert [guess_equation(terms) for terms in ([], [1], [1, 2, 3])] == [None] * 3


def test_apery_numbers_from_25_terms():
    found = guess_equation(APERY[:25])
    assert found.coefficients == [[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]]
    assert found.kind == "recurrence" and found.series()[:60] == APERY


@pytest.mark.parametrize("kind", ["algebraic", "recurrence", "differential"])
@pytest.mark.parametrize(
    "f",
    [
        0 * z,
        1 + z,
        z / (1 - z - z**2),
        -sqrt(1 + z**2),
        z**3 + sqrt(1 - 4 * z),
        sqrt(1 + z) / z**2,
        z * sqrt(1 + z),
        1 / sqrt(1 - I * z),
        sqrt(2 + z),
        sqrt(1 + symbols("t") * z) / symbols("s"),
    ],
    ids=repr,
)
def test_the_series_of_an_equation_goes_on_as_the_terms_do(f, kind):
    found = guess_equation(f.truncate(40), kind)
    assert found.kind == kind and found.series()[-3:70] == f[-3:70]
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize("f", [tan(z), 1 / cos(z), exp(exp(z**3) - 1), exp(sin(z))], ids=repr)
@pytest.mark.parametrize("count", [12, 17, 30, 45, 64])
def test_gaps_between_terms_are_no_evidence(f, count):
    found = guess_equation(f[:count])
    assert found is None or (count < 20 and f[1:3] == [0, 0])  # six terms that are not 0


@pytest.mark.parametrize("kind", [None, "algebraic", "recurrence", "differential"])
@pytest.mark.parametrize(
    "f",
    [
        exp(z**3),
        sin(z**3),
        1 / (1 - z**5),
        z * sqrt(1 - 4 * z**4),
        Stream.fixpoint(lambda f: 1 + z**5 * f**2),
    ],
    ids=repr,
)
def test_one_more_term_never_loses_a_right_guess(f, kind):
    guesses = (guess_equation(f[:count], kind) for count in range(8, 46))
    right = [found is not None and found.series()[:70] == f[:70] for found in guesses]
    assert right == sorted(right)


def test_a_recurrence_is_kept_past_a_term_that_it_leaves_open():
    found = {str(guess_equation(((z - 16) * exp(z))[:count])) for count in range(12, 25)}
    assert found == {"(n^2 - 15*n - 16)*a(n+1) - (n - 15)*a(n) = 0"}


def test_a_sparse_series_is_found_from_each_length():
    found = {str(guess_equation(exp(z**3)[:count])) for count in (12, 13, 14)}
    assert found == {"f' - 3*z^2*f = 0"}


def test_a_recurrence_whose_coefficients_need_many_primes():
    terms = [sum(comb(n, k) ** 7 for k in range(n + 1)) for n in range(170)]
    found = guess_equation(terms[:150], "recurrence")
    assert len(found.coefficients) == 5  # the order that Franel conjectured
    assert found.series()[:170] == terms
    assert guess_equation([*terms[:149], 1], "recurrence") is None


@pytest.mark.parametrize("draw", [0, 1, 2])
def test_a_multiple_of_a_prime_of_the_search_misleads_no_lift(draw):
    ratio = Reduction(draw).prime + (draw == 0)
    assert guess_equation([ratio**n for n in range(9)]).coefficients == [[-1], [1, -ratio]]
    terms = [ratio**n * sum(comb(n, k) ** 5 for k in range(n + 1)) for n in range(50)]
    assert guess_equation(terms[:40], "recurrence").series()[:50] == terms


@pytest.mark.parametrize(("order", "degree"), [(1, 40), (2, 25), (7, 8), (20, 2)])
def test_a_planted_polynomial_of_any_shape_is_found(order, degree):
    r = random.Random(order)
    rows = [[r.randint(1, 9) for _ in range(degree)] for _ in range(order + 1)]

    def right_side(f):
        return z * sum(RationalSeries(row) * f**i for i, row in enumerate(rows))

    rows_of_equation = [[-(i == 1), *row] for i, row in enumerate(rows)]
    found = guess_equation(Stream.fixpoint(right_side, [0])[:100], "algebraic")
    assert found.coefficients in (rows_of_equation, [[-c for c in p] for p in rows_of_equation])


def test_an_error_beyond_the_terms_that_are_searched_is_noticed():
    for f in (z * sqrt(1 + z), sqrt(1 + z) / z**2, 1 + z**3 * sqrt(1 + z)):
        assert guess_equation(f.truncate(620), "algebraic") is not None
        assert guess_equation(f.truncate(620) + z**619, "algebraic") is None


@pytest.mark.parametrize("count", [30, 50, 100])
def test_the_zeros_of_a_sparse_series_alone_confirm_nothing(count):
    assert guess_equation(exp(exp(z**5) - 1)[:count]) is None


def test_nothing_fits_noise_or_a_late_error():
    choice = random.Random(1)
    assert guess_equation([choice.randrange(10**6) for _ in range(100)]) is None
    assert guess_equation([*CATALAN[:40], 0]) is None
    assert guess_equation([*(z * sqrt(1 + z))[:30], 5], "algebraic") is None
    assert guess_equation([1] * 700 + [2], "algebraic") is None


def test_a_recurrence_that_starts_late_is_shifted():
    found = guess_equation([5, 7, *(factorial(n) for n in range(2, 20))], "recurrence")
    assert str(found) == "a(n+3) - (n + 3)*a(n+2) = 0"
    assert found.coefficients == [[0], [0], [-3, -1], [1]]


def test_symbols_keep_their_names_and_lose_their_denominators():
    a, n = symbols("a n")
    assert str(guess_equation(exp(a * z / n)[:10])) == "(n*k + n)*u(k+1) - a*u(k) = 0"
    t = symbols("t")
    narayana = Stream.fixpoint(lambda f: 1 + z * f * (f + t - 1))
    assert guess_equation(narayana[:12]).coefficients == [[1], [-1, t - 1], [0, 1]]


def test_a_large_recurrence_with_a_symbol():
    t = symbols("t")
    terms = [
        sum((comb(n, k) * comb(n + k, k)) ** 2 * t**k for k in range(n + 1)) for n in range(62)
    ]
    polynomials = guess_equation(terms[:55], "recurrence").coefficients
    n = len(terms) - len(polynomials)
    assert not sum(
        c * n**j * terms[n + i] for i, p in enumerate(polynomials) for j, c in enumerate(p)
    )


@pytest.mark.parametrize("kind", ["recurrence", "differential"])
def test_interpolation_and_elimination_give_one_equation(kind, monkeypatch):
    a, b = symbols("a b")
    terms = (exp(a * z) * (1 + z) ** b * sqrt(1 - 2 * z))[:24]
    found = guess_equation(terms, kind)
    monkeypatch.setattr("fps.guessing.fitting.FEW_SYMBOLIC", 1000)
    assert found is not None and found == guess_equation(terms, kind)


def test_latex_and_sympy():
    sympy = pytest.importorskip("sympy")
    found = guess_equation(sin(z + O(z**20)), "differential")
    assert found._repr_latex_() == "$f'' + f = 0$"
    x, f = sympy.Symbol("z"), sympy.Function("f")
    assert sympy.checkodesol(to_sympy(found), sympy.Eq(f(x), sympy.sin(x)))[0]
    n, a = sympy.Symbol("n"), sympy.Function("a")
    halves = to_sympy(guess_equation([Fraction(1, 2**k) for k in range(9)], "recurrence"))
    assert halves == sympy.Eq(2 * a(n + 1) - a(n), 0)
    assert to_sympy(guess_equation(CATALAN)).lhs == sympy.sympify("z*f**2 - f + 1")


def test_bad_arguments():
    with pytest.raises(DomainError, match="kind must be"):
        guess_equation(CATALAN, "linear")
    with pytest.raises(TypeError, match="float"):
        guess_equation([1, 0.5])
    with pytest.raises(TypeError, match="must be a list"):
        guess_equation(exp(z))


@settings(max_examples=40)
@given(rules, st.sampled_from(["recurrence", "differential"]))
def test_a_planted_recurrence_is_found(rule, kind):
    terms = naive(*rule, 130)
    assert guess_equation(terms[:90], kind).series()[:130] == terms


@pytest.mark.parametrize("constant", [0, 3])
@pytest.mark.parametrize("order", [9, 15, 29])
def test_exchanging_the_variables_changes_no_search(order, constant, monkeypatch):
    def found():
        f = constant + Stream.fixpoint(lambda f: z * (1 + f + 2 * f**order), [0])
        return [guess_equation(f[:count], "algebraic") for count in range(2 * order + 3, 70, 4)]

    expected = found()
    assert expected[0] is None and expected[-1] is not None
    monkeypatch.setattr(fitting._Search, "_reverted", None)
    assert found() == expected
