"""Peers for series over number fields, symbols and Z/m."""

from tests.benchmarks import inputs
from tests.benchmarks.peers import tools


def _quadratic(generator, terms):
    gp = tools.pari()
    unit = gp(generator)
    return gp.Ser([a + b * unit for a, b in inputs.pairs(terms)], "z", terms)


def gauss_pari():
    f = _quadratic("I", 1000)
    return lambda: (f * f).Vec()


def surd_pari():
    f = _quadratic("quadgen(8)", 500)
    return lambda: (1 / f).Vec()


def narayana_sage():
    sage = tools.sage()
    from sage.rings.lazy_series_ring import LazyPowerSeriesRing

    t = sage.QQ["t"].gen()
    ring = LazyPowerSeriesRing(t.parent(), "z")
    f = ring.undefined()
    f.define(1 + ring.gen() * f * (f + t - 1))
    return lambda: [f[n] for n in range(200)]


def narayana_pari():
    # PARI ranks its variables, and x comes before t.
    root = "sqrt((1 - (t - 1) * x)^2 - 4 * x + O(x^201))"
    return tools.pari_script(f"Vec((1 - (t - 1) * x - {root}) / (2 * x))")


def bernoulli_pari():
    return tools.pari_script("Vec(x * exp(t * x + O(x^200)) / (exp(x + O(x^201)) - 1))")


def modular_flint():
    from flint import nmod_poly

    f = nmod_poly(inputs.unit(200_000), inputs.PRIME)
    return lambda: [f.inverse_series_trunc(200_000)[199_999]]
