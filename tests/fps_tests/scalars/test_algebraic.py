"""Algebraic numbers, against mpmath and SymPy."""

import math
import operator
import pickle
from fractions import Fraction as F
from random import Random

import mpmath
import pytest
import sympy
from gmpy2 import mpq

import fps
from fps import DomainError, I, bounds, exact, exp, minimal_polynomial, root, sqrt, to_decimal


def random_number(rng, atoms, depth):
    """Return one number as ours and as mpmath's."""
    if depth == 0:
        (ours, theirs), p, q = rng.choice(atoms), rng.randint(-3, 3), rng.choice([-2, 1, 3])
        return ours / q + p, theirs / q + p
    a, b = (random_number(rng, atoms, depth - 1) for _ in range(2))
    operations = [operator.add, operator.sub, operator.mul] + [operator.truediv] * (b[0] != 0)
    return tuple(map(rng.choice(operations), a, b))


@pytest.mark.parametrize("seed", range(25))
def test_arithmetic_in_composite_fields(seed):
    rng = Random(seed)
    with mpmath.workdps(150):
        radicals = rng.sample(
            [(2, 2), (3, 2), (6, 2), (-1, 2), (-3, 2), (2, 3), (2, 4), (-2, 4)], 2
        )
        atoms = [(root(x, n), mpmath.root(x, n)) for x, n in radicals]
        (x, u), (y, v) = (random_number(rng, atoms, 2) for _ in range(2))
        assert complex(x) == pytest.approx(complex(u), rel=1e-14, abs=1e-100)
        terms = [c * u**k for k, c in enumerate(minimal_polynomial(x))]
        assert abs(sum(terms)) < 1e-100 * (1 + sum(map(abs, terms)))
        assert (x == y) == (abs(u - v) < 1e-100)
        assert x + y - y == x and hash(x + y - y) == hash(x)
        if abs(mpmath.im(u)) < 1e-100:
            low, high = bounds(x, 40)
            assert 0 <= high - low <= F(1, 10**40)
            assert abs(mpmath.mpf(str(to_decimal(x, 40))) - u) <= 0.5e-40
            assert low <= x <= high


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((sqrt(2) + sqrt(3)) ** 2, 5 + 2 * sqrt(6)),
        (sqrt(5 + 2 * sqrt(6)), sqrt(2) + sqrt(3)),
        (sqrt(2) * root(2, 3), root(32, 6)),
        (sqrt(sqrt(2)), root(2, 4)),
        (sqrt(-2), I * sqrt(2)),
        (sqrt(I), (1 + I) / sqrt(2)),
        (sqrt(-I), (1 - I) / sqrt(2)),
        (root(-4, 4), 1 + I),
        (root(-2, 3), -root(2, 3)),
        (sqrt(I * sqrt(2) * I), I * root(2, 4)),
        (sqrt(2) ** F(-2, 3), 1 / root(2, 3)),
        (sqrt("1/2"), sqrt(2) / 2),
        (abs(1 + I), sqrt(2)),
        (abs(1 - sqrt(2)), sqrt(2) - 1),
        (abs(root(2, 3) + I), sqrt(root(4, 3) + 1)),
    ],
    ids=range(15),
)
def test_equal_numbers_spelled_differently(left, right):
    assert isinstance(left, fps.AlgebraicNumber)
    assert left == right and hash(left) == hash(right)
    assert left != -right and type(left - right) is mpq


def test_a_rational_result_is_mpq():
    results = [sqrt(4), root(-8, 3), sqrt(2) ** 2, I * I, abs(3 + 4 * I), sqrt(2) * 0, I**0]
    results += [root(2 + sqrt(5), 3) + root(2 - sqrt(5), 3), sqrt(2) * sqrt(3) / sqrt(6)]
    assert results == [2, -2, 2, -1, 5, 0, 1, 1, 1]
    assert {type(x) for x in results} == {mpq}


def test_very_close_numbers():
    tiny, n = F(1, 10**700), 10**200
    assert sqrt(2) < sqrt(2) + tiny and sqrt(2) != sqrt(2 + tiny) > sqrt(2)
    assert sqrt(n + 1) + sqrt(n - 1) < 2 * sqrt(n)
    below = F(math.isqrt(2 * 10**2000), 10**1000)
    assert below < sqrt(2) < below + F(1, 10**1000)
    assert sqrt(8) <= 2 * sqrt(2) <= sqrt(8) and not sqrt(8) < 2 * sqrt(2)
    assert sqrt(2) + I * tiny != sqrt(2) - I * tiny
    assert float(sqrt(n + 1) - 10**100) == pytest.approx(0.5e-100, rel=1e-15, abs=0)


def test_floor_and_ceiling_do_not_pass_through_a_float():
    assert math.floor(sqrt(10**40 - 1)) == 10**20 - 1
    assert math.ceil(sqrt(10**40 + 1)) == 10**20 + 1
    assert math.floor(-sqrt(2)) == -2


def test_rounding_next_to_a_tie():
    quarter, tiny = F(1, 4), F(1, 10**300)
    assert [to_decimal(sqrt(quarter + e), 0) for e in (-tiny, 0, tiny)] == [0, 0, 1]


@pytest.mark.parametrize(
    "text", ["sqrt(2) + sqrt(3)", "root(2, 3)/3 + I", "sqrt(1 + sqrt(5))/2", "1/(1 + root(3, 5))"]
)
def test_minimal_polynomials(text):
    expected = sympy.minimal_polynomial(sympy.sympify(text), polys=True).all_coeffs()
    assert minimal_polynomial(eval(text)) == expected[::-1]


def test_the_minimal_polynomial_of_a_rational():
    assert minimal_polynomial("-6/4") == [3, 2]


def test_only_real_numbers_have_an_order():
    assert (1 + I) * (sqrt(2) - sqrt(2) * I) > 2
    for call in (lambda: I < 1, lambda: sqrt(2) < I, lambda: bounds(I, 2), lambda: float(I)):
        with pytest.raises(DomainError):
            call()
    with pytest.raises(DomainError):
        bounds(1 + I / 10**500, 2)


def test_the_degree_is_limited_but_comparison_is_not():
    x, y = root(2, 23), root(3, 29)
    with pytest.raises(fps.LimitError, match="degree"):
        x + y
    assert x < y


def test_division_by_a_hidden_zero():
    with pytest.raises(ZeroDivisionError):
        I / (sqrt(2) * sqrt(3) - sqrt(6))


def test_a_root_with_a_very_close_conjugate():
    x = 1 + sqrt(2) / 10**500
    assert 1 < sqrt(x) < x == sqrt(x) ** 2


def test_a_long_surd_is_still_written_as_one():
    assert str((10**70 + 1) * sqrt(8) / 3 - 1) == f"-1 + {2 * 10**70 + 2}*sqrt(2)/3"
    assert str(-(3**200) * I) == f"-{3**200}*I"


@pytest.mark.parametrize("generator", [sqrt("5/3"), root(2, 3), I, sqrt(2) + sqrt(3)], ids=repr)
def test_the_direct_way_in_a_small_field_agrees_with_the_general_one(generator):
    def results(x, y):
        return [x + y, x - y, x * y, x / y, -x, x + F(2, 3), 3 * x, 0 * x, x / 7, x**-3, x * x / x]

    x, y = generator**3 / 7 - generator + 1, 2 - generator
    restored = pickle.loads(pickle.dumps(y))  # its field is equal, but another object
    large = mpq(2) ** 70_000
    assert results(x, y) == results(x, restored)
    assert (x * large) * (y * large) / large**2 == x * y == (x + large) * y - large * y


def test_repeated_squaring_meets_the_limit():
    x = 1 + sqrt(2)
    with fps.limits(memory=1 << 20), pytest.raises(fps.LimitError):
        for _ in range(40):
            x = x * x


@pytest.mark.parametrize("sign", [1, -1])
def test_a_real_number_of_a_complex_field_has_an_order(sign):
    x = (sqrt(2) + I) - I + sign * exact("1e-300") * sqrt(5)
    assert x > 0
    assert (x > sqrt(2)) == (sign > 0)


@pytest.mark.parametrize("small", [exp(-100), exact("1e-60") * root(2, 3)], ids=["ball", "root"])
def test_a_float_is_rounded_once(small):
    tie = 1 + F(1, 2**53)
    assert float(tie + small) == math.nextafter(1, 2)
    assert float(tie - small) == 1


@pytest.mark.parametrize("x", [sqrt(2), I, (1 + sqrt(5)) / 2, root(2, 3) / 7 - 1, 10**30 + I])
def test_powers_are_repeated_products(x):
    product = exact(1)
    for n in range(400):
        if n < 9 or n % 133 == 0:
            assert x**n == product and type(x**n) is type(product) and x**-n * product == 1
        product *= x
