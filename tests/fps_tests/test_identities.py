"""Ring laws and functional identities, in every kind and over every ring of coefficients."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fps
from fps import I, O, RationalSeries, Stream, cos, cosh, exp, log, root, sin, sinh, sqrt, z

a, b = fps.symbols("a b")
RINGS = {
    "rational": (F(2, 3), -3),
    "symbolic": (a, 1 / b),
    "quadratic": (sqrt(2), 1 - sqrt(2)),
    "complex": (I, sqrt(3)),
    "cubic": (root(2, 3), F(1, 2)),
}
KINDS = {
    "closed": lambda f: f,
    "stream": lambda f: Stream(lambda n: f[n]),
    "series": lambda f: f + O(z**8),
}
IDENTITIES = {
    "exp of a sum": lambda f, g: (exp(f + g), exp(f) * exp(g)),
    "log of exp": lambda f, g: (log(exp(f)), f),
    "log of a quotient": lambda f, g: (log((1 + f) / (1 + g)), log(1 + f) - log(1 + g)),
    "sin of a sum": lambda f, g: (sin(f + g), sin(f) * cos(g) + cos(f) * sin(g)),
    "hyperbola": lambda f, g: (cosh(f) ** 2 - sinh(f) ** 2, 1),
    "asin": lambda f, g: (fps.asin(sin(f)), f),
    "atan": lambda f, g: (fps.tan(fps.atan(f)), f),
    "asinh": lambda f, g: (fps.asinh(f), log(f + sqrt(1 + f * f))),
    "atanh": lambda f, g: (fps.atanh(fps.tanh(f)), f),
    "power": lambda f, g: ((1 + f) ** F(-2, 3), exp(log(1 + f) * F(-2, 3))),
    "root": lambda f, g: (root(f**3 * (1 + g), 3) ** 3, f**3 * (1 + g)),
    "reversion": lambda f, g: (f(f.reversion()), z),
    "reversion of a composition": lambda f, g: (f(g).reversion(), g.reversion()(f.reversion())),
    "chain rule": lambda f, g: ((1 / f)(g).derivative(), (1 / f).derivative()(g) * g.derivative()),
    "parts": lambda f, g: ((f * g.derivative() + g * f.derivative()).integral(), f * g),
    "hadamard": lambda f, g: (f.hadamard(1 / (1 - g[1] * z)), f(g[1] * z)),
}


@pytest.mark.parametrize("ring", RINGS)
@pytest.mark.parametrize("name", IDENTITIES)
def test_identities(name, ring):
    p, q = RINGS[ring]
    for kind in KINDS.values():
        left, right = IDENTITIES[name](kind(p * z + q * z**2), kind(q * z / (1 - p * z)))
        assert (left - right)[-3:5] == [0] * 8


def test_euler():
    assert exp(I * z)[:20] == (cos(z) + I * sin(z))[:20]


@st.composite
def series(draw):
    """A series of any kind, valuation and precision, whose first term is known."""
    numbers = st.sampled_from([0, 1, -1, 2, F(-1, 3)])
    terms = [draw(numbers.filter(bool)), *draw(st.lists(numbers, max_size=5))]
    f = RationalSeries(terms, [1, draw(numbers)])
    f = draw(st.sampled_from([f, KINDS["stream"](f), f + O(z ** len(terms))]))
    return f * z ** draw(st.integers(-3, 3))


def same(left, right):
    difference = left - right
    return not any(difference[-20 : getattr(difference, "prec", 12)])


@given(series(), series(), series())
def test_field_laws(f, g, h):
    assert same(f + g, g + f) and same(f * g, g * f)
    assert same((f + g) + h, f + (g + h)) and same((f * g) * h, f * (g * h))
    assert same(f / g * g, f) and same(f * f.inverse(), 1) and same(f**-2 * f**3, +f)
    assert same(f - g, -(g - f))
    assert not same(f * g, 0)
    assert (f * g).valuation() == f.valuation() + g.valuation()


@given(series(), series(), series())
def test_distributive_law(f, g, h):
    g *= z ** (h.valuation() - g.valuation() + 1)  # a stream that is all zeros has no valuation
    assert same(f * (g + h), f * g + f * h)
