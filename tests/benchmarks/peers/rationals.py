"""Peers for series over the rationals."""

from tests.benchmarks import inputs
from tests.benchmarks.peers import tools


def product_flint():
    a, b = (tools.flint_series(inputs.integers(10_000, 1000, seed), 10_000) for seed in (1, 2))
    return lambda: (a * b).coeffs()


def product_sage():
    a, b = (tools.sage_series(inputs.integers(10_000, 1000, seed), 10_000) for seed in (1, 2))
    return lambda: (a * b).list()


def small_flint():
    from flint import fmpq_poly

    a, b = (fmpq_poly(inputs.integers(20, 7, seed)) for seed in (1, 2))

    def work():
        for _ in range(50_000):
            c = a.mul_low(b, 20)
        return c.coeffs()

    return work


def catalan_sage():
    z, undefined = tools.sage_lazy()
    c = undefined()
    c.define(1 + z * c * c)
    return lambda: [c[n] for n in range(2000)]


def trees_sage():
    z, undefined = tools.sage_lazy()
    t = undefined(valuation=1)
    t.define(z * t.exp())
    return lambda: [t[n] for n in range(500)]


def bell_flint():
    z = tools.flint_series([0, 1], 2000)
    return lambda: (z.exp() - 1).exp().coeffs()


def root_flint():
    f = tools.flint_series([1, -4], 5000)
    return lambda: f.sqrt().coeffs()


def root_pari():
    f = tools.pari_series([1, -4], 5000)
    return lambda: f.sqrt().Vec()


def revert_flint():
    z = tools.flint_series([0, 1], 300)
    f = z * (-z).exp()
    return lambda: f.reversion().coeffs()


def inverse_flint():
    return tools.inverting_flint(inputs.unit(5000), 5000)


def inverse_pari():
    return tools.inverting_pari(inputs.unit(5000), 5000)


def log_flint():
    f = tools.flint_series(inputs.unit(3000), 3000)
    return lambda: f.log().coeffs()


def log_pari():
    f = tools.pari_series(inputs.unit(3000), 3000)
    return lambda: [0, *f.log().Vec()]


def tan_flint():
    z = tools.flint_series([0, 1], 2000)
    return lambda: z.tan().coeffs()


def partitions_pari():
    return tools.pari_script("Vec(1 / prod(k = 1, 4999, 1 - z^k, 1 + O(z^5000)))")


def qloop_pari():
    return tools.pari_script("my(f = 1 + O(z^2001)); for(k = 1, 2000, f *= 1 - z^k); Vec(1 / f)")


def ramanujan_pari():
    loop = "for(k = 1, 44, t /= 1 - z^k; s += z^(k^2) * t)"
    return tools.pari_script(f"my(s = 1 + O(z^2000), t = s); {loop}; Vec(s)")


def polya_gmpy2():
    """Otter's recurrence, with its sums over divisors kept up to date."""
    from operator import mul

    from gmpy2 import mpz

    def work(terms=1000):
        trees, sums = [mpz(0), mpz(1)], [mpz(0)] * terms
        for n in range(1, terms - 1):
            for multiple in range(n, terms, n):
                sums[multiple] += n * trees[n]
            trees.append(sum(map(mul, sums[1 : n + 1], trees[:0:-1])) // n)
        return trees

    return work


def motzkin_gmpy2():
    from gmpy2 import divexact, mpz

    def work():
        before = now = mpz(1)
        for n in range(2, 100_001):
            before, now = now, divexact((2 * n + 1) * now + (3 * n - 3) * before, n + 2)
        return [now]

    return work
