"""The other tools' entries, named workload_peer. Each imports its tool, so it can be missing."""

from fractions import Fraction

from tests.benchmarks import inputs


def _endless(terms=1500):
    classes = range(1, terms)
    rates = (
        [inputs.endless_fertility(i) for i in classes],
        [inputs.endless_survival(i) for i in classes],
    )
    return inputs.determinant(*rates)


def _table():
    return inputs.determinant(*inputs.table())


def _flint(values, terms):
    import flint

    flint.ctx.cap = terms
    return flint.fmpq_series([flint.fmpq(c.numerator, c.denominator) for c in values], prec=terms)


def _sage():
    import passagemath_combinat  # noqa: F401
    import passagemath_flint

    return passagemath_flint


def _sage_series(values, terms):
    sage = _sage()
    return sage.PowerSeriesRing(sage.QQ, "z")([sage.QQ(c) for c in values], prec=terms)


def _pari(values=None, terms=None):
    import cypari2

    pari = cypari2.Pari(size=2**30)
    return (
        pari
        if values is None
        else pari.Ser([pari(c.numerator) / c.denominator for c in values], "z", terms)
    )


def product_flint():
    a, b = (_flint(inputs.integers(10_000, 1000, seed), 10_000) for seed in (1, 2))
    return lambda: (a * b).coeffs()


def product_sage():
    a, b = (_sage_series(inputs.integers(10_000, 1000, seed), 10_000) for seed in (1, 2))
    return lambda: (a * b).list()


def small_flint():
    from flint import fmpq_poly

    a, b = (fmpq_poly(inputs.integers(20, 7, seed)) for seed in (1, 2))

    def work():
        for _ in range(50_000):
            c = a.mul_low(b, 20)
        return c.coeffs()

    return work


def _inverse_flint(values, terms):
    series = _flint(values, terms)
    return lambda: series.inv().coeffs()


def _inverse_sage(values, terms):
    series = _sage_series(values, terms)
    return lambda: (~series).list()


def _inverse_pari(values, terms):
    series = _pari(values, terms)
    return lambda: (1 / series).Vec()


def renewal_flint():
    return _inverse_flint(_table(), 2000)


def renewal_sage():
    return _inverse_sage(_table(), 2000)


def renewal_pari():
    return _inverse_pari(_table(), 2000)


def endless_flint():
    return _inverse_flint(_endless(), 1500)


def endless_sage():
    return _inverse_sage(_endless(), 1500)


def endless_pari():
    return _inverse_pari(_endless(), 1500)


def far_flint():
    series = _flint(_table(), 10_001)
    return lambda: [series.inv()[10_000]]


def far_sage():
    sage = _sage()
    from sage.rings.cfinite_sequence import CFiniteSequence

    sequence = CFiniteSequence(1 / sage.QQ["z"]([sage.QQ(c) for c in _table()]))
    return lambda: [sequence[10_000]]


def _loop(matrix, steps):
    from gmpy2 import mpq

    rows = [[(j, mpq(value)) for j, value in enumerate(row) if value] for row in matrix]

    def work():
        x = [mpq(size) for size in range(1000, 1000 + len(rows))]
        for _ in range(steps):
            x = [sum([value * x[j] for j, value in row]) for row in rows]
        return x

    return work


def project_gmpy2():
    from gmpy2 import mpq

    fertility, survival = ([mpq(rate) for rate in rates] for rates in inputs.table())

    def work():
        x = [mpq(size) for size in range(1000, 1000 + len(fertility))]
        for _ in range(500):
            born = sum(f * size for f, size in zip(fertility, x, strict=True) if f)
            x = [born, *(s * size for s, size in zip(survival, x, strict=False))]
        return x

    return work


def regions_gmpy2():
    births, moves = inputs.two_regions()
    matrix = [[x for block in births for x in block[site]] for site in range(2)]
    matrix += [[0] * (2 * age) + row for age, block in enumerate(moves) for row in block]
    return _loop(matrix, 1000)


def _lazy():
    sage = _sage()
    from sage.rings.lazy_series_ring import LazyPowerSeriesRing

    ring = LazyPowerSeriesRing(sage.QQ, "z")
    return ring.gen(), ring.undefined


def catalan_sage():
    z, undefined = _lazy()
    c = undefined()
    c.define(1 + z * c * c)
    return lambda: [c[n] for n in range(2000)]


def trees_sage():
    z, undefined = _lazy()
    t = undefined(valuation=1)
    t.define(z * t.exp())
    return lambda: [t[n] for n in range(500)]


def bell_flint():
    z = _flint([0, 1], 2000)
    return lambda: (z.exp() - 1).exp().coeffs()


def root_flint():
    f = _flint([1, -4], 5000)
    return lambda: f.sqrt().coeffs()


def root_pari():
    f = _pari([1, -4], 5000)
    return lambda: f.sqrt().Vec()


def revert_flint():
    z = _flint([0, 1], 300)
    f = z * (-z).exp()
    return lambda: f.reversion().coeffs()


def growth_pari():
    pari = _pari()
    polynomial = pari.Pol([pari(c.numerator) / c.denominator for c in _table()])

    def work():
        root = polynomial.polrootsreal([0, pari("+oo")], precision=3392)[0]
        return [Fraction(int((root * 10**1000).round()), 10**1000)]

    return work


def symbolic_sympy():
    import sympy
    from sympy.polys.matrices import DomainMatrix

    rates = sympy.symbols("f1:7"), sympy.symbols("s1:6")
    matrix = DomainMatrix.from_Matrix(sympy.Matrix(inputs.leslie_matrix(list(rates[0]), rates[1])))
    return lambda: [(matrix**16)[0, 0].element]


def _eig(matrix):
    """Return λ, w and v from mpmath at 50 digits, scaled as ours are."""
    import mpmath

    values, left, right = mpmath.eig(matrix, left=True, right=True)
    k = max(range(len(values)), key=lambda k: values[k].real)
    return values[k].real, right[:, k], left[k, :]


def _mp_matrix(rows):
    import mpmath

    mpmath.mp.dps = 50
    return mpmath.matrix([[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in rows])


def spectrum_mpmath():
    matrix = _mp_matrix(inputs.leslie_matrix(*inputs.table()))

    def work():
        growth, w, v = _eig(matrix)
        w, v, n = w / sum(w), v / v[0], matrix.rows
        overlap = (v * w)[0]
        entries = [(i, j) for i in range(n) for j in range(n) if matrix[i, j] and abs(v[i]) > 1e-30]
        elasticities = [matrix[i, j] * v[i] * w[j] / (growth * overlap) for i, j in entries]
        return [x.real for x in (growth, *w, *v, overlap / w[0], *elasticities)]

    return work


def dense_mpmath():
    import mpmath

    mpmath.mp.dps = 35
    rows = [[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in inputs.full_matrix()]

    def iterate(rows):
        """Power iteration, until the vector stands still in 32 places."""
        x, change = [mpmath.mpf(1) / len(rows)] * len(rows), 1
        while change > 1e-32:
            image = [mpmath.fdot(row, x) for row in rows]
            growth, before = mpmath.fsum(image), x
            x = [entry / growth for entry in image]
            change = max(abs(a - b) for a, b in zip(x, before, strict=True))
        return growth, x

    def work():
        (growth, w), (_, v) = iterate(rows), iterate(list(zip(*rows, strict=True)))
        scale = growth * mpmath.fdot(v, w)
        weighted = zip(rows, (x / scale for x in v), strict=True)
        return [
            growth,
            *w,
            *(a * x * y for row, x in weighted for a, y in zip(row, w, strict=True)),
        ]

    return work


def comadre_mpmath():
    matrices = [_mp_matrix(rows) for rows in inputs.comadre()]

    def work():
        rates = []
        for matrix in matrices:
            try:
                rates.append(_eig(matrix)[0])
            except RuntimeError:  # its iteration did not converge
                rates.append(None)
        return rates

    return work
