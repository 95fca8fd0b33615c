"""The cells for streams: build one and read its first terms. Peers work at a fixed precision."""

import random
from functools import partial

import flint

from fps import Stream, cos, exp, log, sin, sqrt, tan, z
from tests.benchmarks.grid.series import PRIME
from tests.benchmarks.peers import tools

LENGTHS = (15, 500)
OPERATIONS = {
    "exp": "exp(cz)/(1 − z)",
    "sqrt": "sqrt(1 − cz − z²)",
    "log": "log(1 + cz + z³)·cos z",
    "tan": "tan(cz) + 1/cos z",
    "compose": "exp(c·sin z)",
    "pole": "(1 − sqrt(1 − 4cz))/(2z)",
    "modular": "cz/(exp(cz) − 1) modulo 998,244,353",
    "surd": "exp(√2·sin z)",
    "revert": "the reversion of z − cz² − z³",
    "fixpoint": "f = 1 + z·f + cz·f²",
    "mul": "the product of two functions of n",
    "product": "Π 1/(1 − c·zᵏ)",
    "sum": "Σ c·zᵏ/(1 − zᵏ)",
}
RINGS = {"slice": "as a slice", "single": "one by one"}


def _ours(c):
    root = sqrt(2)
    return {
        "exp": lambda: exp(c * z) / (1 - z),
        "sqrt": lambda: sqrt(1 - c * z - z**2),
        "log": lambda: log(1 + c * z + z**3) * cos(z),
        "tan": lambda: tan(c * z) + 1 / cos(z),
        "compose": lambda: exp(c * sin(z)),
        "pole": lambda: (1 - sqrt(1 - 4 * c * z)) / (2 * z),
        "modular": lambda: c * z / (exp(c * z % PRIME) - 1),
        "surd": lambda: exp(root * sin(z)),
        "revert": lambda: (z - c * z**2 - z**3).reversion(),
        "fixpoint": lambda: Stream.fixpoint(lambda f: 1 + z * f + c * z * f**2),
        "mul": lambda: Stream(lambda k: k * k % 17 + c) * Stream(lambda k: k**3 % 11 + 1),
        "product": lambda: Stream.product(lambda k: 1 / (1 - c * z**k)),
        "sum": lambda: Stream.sum(lambda k: c * z**k / (1 - z**k), start=1),
    }


def _flint(c, n):
    def dense(term):
        return flint.fmpz_series([term(k) for k in range(n)])

    def root():
        return ((1 - x) ** 2 - 4 * c * x).sqrt()

    flint.ctx.cap = n + 1
    x, whole = flint.fmpq_series([0, 1]), flint.fmpz_series([0, 1])
    return {
        "exp": lambda: (c * x).exp() / (1 - x),
        "sqrt": lambda: (1 - c * x - x**2).sqrt(),
        "log": lambda: (1 + c * x + x**3).log() * x.cos(),
        "tan": lambda: (c * x).tan() + x.cos().inv(),
        "compose": lambda: (c * x.sin()).exp(),
        "pole": lambda: (1 - (1 - 4 * c * x).sqrt()) / (2 * x),
        "revert": lambda: (whole - c * whole**2 - whole**3).reversion(),
        "fixpoint": lambda: (1 - x - root()) / (2 * c * x),
        "mul": lambda: dense(lambda k: k * k % 17 + c) * dense(lambda k: k**3 % 11 + 1),
    }


# Here x stands for z + O(z^(n + 1)).
_PARI = {
    "exp": "exp(c*x)/(1 - z)",
    "sqrt": "sqrt(1 - c*x - x^2)",
    "log": "log(1 + c*x + x^3)*cos(x)",
    "tan": "tan(c*x) + 1/cos(x)",
    "compose": "exp(c*sin(x))",
    "pole": "(1 - sqrt(1 - 4*c*x))/(2*z)",
    "modular": f"c*z/(exp(Mod(c, {PRIME})*x) - 1)",
    "surd": "exp(quadgen(8)*sin(x))",
    "revert": "serreverse(x - c*x^2 - x^3)",
    "fixpoint": "(1 - z - sqrt((1 - x)^2 - 4*c*x))/(2*c*z)",
    "mul": "Ser([k^2 % 17 + c | k <- [0..n]], z)*Ser([k^3 % 11 + 1 | k <- [0..n]], z)",
    "product": "1/prod(k = 1, n, 1 - c*z^k, 1 + O(z^n))",
    "sum": "sum(k = 1, n - 1, c*z^k/(1 - z^k + O(z^(n - k))))",
}


def _our_entry(operation, ring, n, c):
    build = _ours(c)[operation]

    def one_by_one():
        f = build()
        return [f[k] for k in range(n)]

    return one_by_one if ring == "single" else lambda: build()[:n]


def _flint_entry(operation, n, c):
    build = _flint(c, n)[operation]
    return lambda: build().coeffs(), lambda terms: [*terms, *[0] * n][:n]


def _pari_entry(operation, n, c):
    given = f"my(c = {c}, n = {n}, x = z + O(z^(n + 1)))"
    return tools.pari_script(f"{given}; Vecrev(truncate({_PARI[operation]} + O(z^n)), n)")


def entries(operation, ring, n, seed):
    """Return our entry for a cell, and those of the peers by name."""
    c = random.Random(seed).randint(2, 9)
    peers = (
        {"FLINT": _flint_entry} if operation not in ("product", "sum", "modular", "surd") else {}
    )
    peers["PARI"] = _pari_entry
    ours = partial(_our_entry, operation, ring, n, c)
    return ours, {who: partial(entry, operation, n, c) for who, entry in peers.items()}
