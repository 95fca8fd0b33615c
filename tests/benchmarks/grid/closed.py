"""The cells for closed forms, whose length is their degree. Values at a point are compared."""

import random
from fractions import Fraction
from functools import partial

import flint

import fps
from tests.benchmarks.peers import tools

LENGTHS = (2, 8, 32)
OPERATIONS = {
    "add": "f + g",
    "sub": "f − g",
    "scale": "5·f",
    "rsub": "5 − f",
    "shift": "z·f",
    "mul": "f·g",
    "pow": "f⁵",
    "div": "g/f",
    "derivative": "derivative",
    "binomial": "f·(1 − zⁿ)",
    "terms": "20 terms",
    "reads": "200 terms, one by one",
    "compose": "f(g), for g of degree 2",
    "build": "building",
}
RINGS = {"polynomial": "polynomials", "quotient": "quotients"}
POINT = Fraction(1, 1009)


def operands(ring, n, seed):
    """Return the numerator and denominator of f, and those of g."""
    generator = random.Random(f"{ring} {n} {seed}")

    def dense():
        return [1, *(generator.choice((-1, 1)) * generator.randint(1, 9) for _ in range(n))]

    return [(dense(), dense() if ring == "quotient" else [1]) for _ in range(2)]


def _arithmetic(f, g, z, n):
    return {
        "add": lambda: f + g,
        "sub": lambda: f - g,
        "scale": lambda: 5 * f,
        "rsub": lambda: 5 - f,
        "shift": lambda: z * f,
        "mul": lambda: f * g,
        "pow": lambda: f**5,
        "div": lambda: g / f,
        "binomial": lambda: f * (1 - z**n),
    }


def _ours(n, pairs):
    RationalSeries, (top, bottom) = fps.RationalSeries, pairs[0]
    f, g = (RationalSeries(*pair) for pair in pairs)
    inner = RationalSeries(*(p[:3] for p in pairs[1]))
    calls = _arithmetic(f, g, fps.z, n) | {
        "derivative": lambda: f.derivative(),
        "terms": lambda: (-f)[:20],  # a new series, which remembers no terms
        "reads": lambda: [*map((-f).__getitem__, range(200))],
        "compose": lambda: f(inner),
        "build": lambda: RationalSeries(top, bottom),
    }
    return calls, lambda result: [result(POINT)]


def _pari(n, pairs):
    gp = tools.pari()
    x, (top, bottom), expand = gp("x"), map(gp, pairs[0]), gp("f -> Vec(f + O(x^20), 20)")
    cut = gp("f -> f + O(x^200)")
    f, g = (gp(a).Polrev() / gp(b).Polrev() for a, b in pairs)
    inner = gp(pairs[1][0][:3]).Polrev() / gp(pairs[1][1][:3]).Polrev()
    calls = _arithmetic(f, g, x, n) | {
        "derivative": lambda: f.deriv(),
        "terms": lambda: expand(-f),
        "reads": lambda: [*map(cut(-f).polcoef, range(200))],
        "compose": lambda: f.subst(x, inner),
        "build": lambda: top.Polrev() / bottom.Polrev(),
    }
    return calls, lambda result: [result.subst(x, gp(str(POINT)))]


def _flint(n, pairs):
    poly, (top, _) = flint.fmpz_poly, pairs[0]
    f, g = (poly(a) for a, _ in pairs)
    inner = g.truncate(3)
    calls = _arithmetic(f, g, poly([0, 1]), n) | {
        "derivative": lambda: f.derivative(),
        "compose": lambda: f(inner),
        "build": lambda: poly(top),
    }
    return calls, lambda result: [result(flint.fmpq(*POINT.as_integer_ratio()))]


def _entry(tool, operation, ring, n, seed):
    calls, read = tool(n, operands(ring, n, seed))
    return calls[operation], list if operation in ("terms", "reads") else read


def entries(operation, ring, n, seed):
    """Return our entry for a cell, and those of the peers by name. FLINT has no quotients."""
    peers, cell = {"PARI": _pari}, (operation, ring, n, seed)
    if ring == "polynomial" and operation not in ("div", "terms", "reads"):
        peers["FLINT"] = _flint
    return partial(_entry, _ours, *cell), {w: partial(_entry, t, *cell) for w, t in peers.items()}
