"""Small operations make few Python calls. Unlike a time, that does not depend on the machine."""

from functools import partial
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fps import O, Series, cos, exp, log, sqrt, symbols, tanh, z
from fps.series import truncated
from tests.fps_tests.probes import python_calls

TERMS = [1, 3, -2, 5, 7, -1, 4, 2, -6, 9, 1, 8]


def operands(ring):
    f, g, h = (ring(Series(terms)) for terms in (TERMS, TERMS[::-1], [0, *TERMS]))
    return {"f": f, "g": g, "h": h, "p": 1 + 2 * z + z**2}


ARITHMETIC = {
    "f + g": lambda f, g, **_: f + g,
    "f - g": lambda f, g, **_: f - g,
    "-f": lambda f, **_: -f,
    "5 * f": lambda f, **_: 5 * f,
    "f / 5": lambda f, **_: f / 5,
    "5 - f": lambda f, **_: 5 - f,
    "z * f": lambda f, **_: z * f,
    "f * g": lambda f, g, **_: f * g,
    "f[7]": lambda f, **_: f[7],
    "derivative": lambda f, **_: f.derivative(),
}


POLYNOMIALS = {
    "3 * z": lambda **_: 3 * z,
    "z ** 9": lambda **_: z**9,
    "1 - z": lambda **_: 1 - z,
    "p * p": lambda p, **_: p * p,
    "O(z ** 9)": lambda **_: O(z**9),
}


FUNCTIONS = {
    "g / f": lambda f, g, **_: g / f,
    "f ** 5": lambda f, **_: f**5,
    "exp": lambda h, **_: exp(h),
    "log": lambda f, **_: log(f),
    "sqrt": lambda f, **_: sqrt(f),
    "cos": lambda h, **_: cos(h),
    "tanh": lambda h, **_: tanh(h),
    "f(h)": lambda f, h, **_: f(h),
    "reversion": lambda h, **_: h.reversion(),
    "integral": lambda f, **_: f.integral(),
    "f + O(z ** 9)": lambda f, **_: f + O(z**9),
}


OTHER_RINGS = {
    "Z/p": lambda f: f % 1009,
    "Q(√2)": lambda f: f * (1 + sqrt(2)),
    "Q[t]": lambda f: f * symbols("t"),
}


@pytest.mark.parametrize("name", ARITHMETIC | POLYNOMIALS)
def test_arithmetic_over_the_rationals(name):
    assert python_calls(partial((ARITHMETIC | POLYNOMIALS)[name], **operands(lambda f: f))) <= 4


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_over_the_rationals(name):
    assert python_calls(partial(FUNCTIONS[name], **operands(lambda f: f))) <= 15


@pytest.mark.parametrize("ring", OTHER_RINGS)
@pytest.mark.parametrize("name", ARITHMETIC)
def test_arithmetic_over_other_rings(ring, name):
    assert python_calls(partial(ARITHMETIC[name], **operands(OTHER_RINGS[ring]))) <= 8


RINGS = OTHER_RINGS | {"Q": lambda f: f / 3, "Z/12": lambda f: f % 12}
shapes = st.tuples(st.lists(st.integers(-3, 3), max_size=6), st.integers(-3, 40), st.integers(0, 8))


@pytest.mark.parametrize("ring", RINGS)
@given(shapes, shapes, st.integers(-2, 12))
def test_small_operations_agree_with_those_on_blocks(ring, first, second, c):
    def results():
        f, g = (RINGS[ring](Series(terms, prec) * z**k) for terms, k, prec in (first, second))
        f, g = -1 * -f, 1 * g  # a block is packed when it is used again
        found = [f + g, f - g, c - f, f + c, f * g, c * f, f / 5, f + O(z**c), (1 + f) * (z - g)]
        found += [
            z**c - f,
            f + z**c,
            (f - g).derivative(),
            (g + z * f) * (c + f),
            z * f * (2 + 3 * z),
        ]
        return [(h.prec, h._valuation_bound(), h[-8:]) for h in found if type(h) is Series]

    expected = results()
    with mock.patch.object(truncated, "SMALL", 0):
        assert results() == expected


@pytest.mark.parametrize("ring", OTHER_RINGS)
def test_a_power_of_z_is_added_directly_over_any_ring(ring):
    f = operands(OTHER_RINGS[ring])["f"] * 1
    assert python_calls(lambda: f + z) <= 8


def test_a_symbolic_monomial_costs_the_same_wherever_it_is_added():
    t = symbols("t")
    counts = [
        python_calls(lambda n=n: Series([t] * n, 2 * n) + t * z**n)
        - python_calls(lambda n=n: Series([t] * n, 2 * n))
        for n in (10, 30)
    ]
    assert counts[0] == counts[1]
