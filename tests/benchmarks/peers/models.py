"""Peers for the workloads on population models."""

from fractions import Fraction

from tests.benchmarks import inputs
from tests.benchmarks.peers import tools


def _endless(terms=1500):
    classes = range(1, terms)
    rates = (
        [inputs.endless_fertility(i) for i in classes],
        [inputs.endless_survival(i) for i in classes],
    )
    return inputs.determinant(*rates)


def _table():
    return inputs.determinant(*inputs.table())


def renewal_flint():
    return tools.inverting_flint(_table(), 2000)


def renewal_sage():
    return tools.inverting_sage(_table(), 2000)


def renewal_pari():
    return tools.inverting_pari(_table(), 2000)


def endless_flint():
    return tools.inverting_flint(_endless(), 1500)


def endless_sage():
    return tools.inverting_sage(_endless(), 1500)


def endless_pari():
    return tools.inverting_pari(_endless(), 1500)


def far_flint():
    series = tools.flint_series(_table(), 10_001)
    return lambda: [series.inv()[10_000]]


def far_sage():
    sage = tools.sage()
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


def growth_pari():
    pari = tools.pari()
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
