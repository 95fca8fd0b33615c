"""Our entries. Each builds fresh inputs, so no repeat finds a cache, and returns the work."""

from math import isqrt

from fps import I, O, Series, Stream, exp, sqrt, symbols, to_decimal, z
from fps import log as logarithm
from fps import tan as tangent
from leslie import InfiniteLeslie, Leslie, MatrixModel, MultisiteLeslie, UndefinedError
from tests.benchmarks import inputs


def product(terms=10_000):
    a, b = (Series(inputs.integers(terms, 1000, seed)) for seed in (1, 2))
    return lambda: (a * b)[:]


def small():
    a, b = (Series(inputs.integers(20, 7, seed)) for seed in (1, 2))

    def work():
        for _ in range(50_000):
            c = a * b
        return c[:]

    return work


def renewal(terms=2000):
    model = Leslie(*inputs.table())
    return lambda: model.generating_function(1, 1)[:terms]


def far(steps=10_000):
    model = Leslie(*inputs.table())
    return lambda: [model.power_entry(steps, 1, 1)]


def project(steps=500, table=inputs.table):
    model = Leslie(*table())
    population = list(range(1000, 1000 + model.classes))
    return lambda: model.project(population, steps)


def endless(terms=1500):
    model = InfiniteLeslie(inputs.endless_fertility, inputs.endless_survival)
    return lambda: model.generating_function(1, 1)[:terms]


def catalan(terms=2000):
    c = Stream.fixpoint(lambda c: 1 + z * c * c)
    return lambda: [c[n] for n in range(terms)]


def trees(terms=500):
    t = Stream.fixpoint(lambda t: z * exp(t))
    return lambda: [t[n] for n in range(terms)]


def bell(terms=2000):
    return lambda: exp(exp(z + O(z**terms)) - 1)[:]


def root(terms=5000):
    f = 1 - 4 * z + O(z**terms)
    return lambda: sqrt(f)[:]


def revert(terms=300):
    f = z * exp(-z + O(z ** (terms - 1)))
    return lambda: f.reversion()[:]


def inverse(terms=5000):
    f = Series(inputs.unit(terms))
    return lambda: (1 / f)[:]


def log(terms=3000):
    f = Series(inputs.unit(terms))
    return lambda: logarithm(f)[:]


def tan(terms=2000):
    f = z + O(z**terms)
    return lambda: tangent(f)[:]


def partitions(terms=5000):
    return lambda: Stream.product(lambda k: 1 / (1 - z**k))[:terms]


def qloop(factors=2000):
    def work():
        f = 1 + O(z ** (factors + 1))
        for k in range(1, factors + 1):
            f = f * (1 - z**k)
        return (1 / f)[:]

    return work


def ramanujan(terms=2000):
    def work():
        total = term = 1 + O(z**terms)
        for k in range(1, isqrt(terms) + 1):
            term = term / (1 - z**k)
            total = total + z ** (k * k) * term
        return total[:]

    return work


def polya(terms=1000):
    t = Stream.fixpoint(lambda t: z * exp(Stream.sum(lambda k: t(z**k) / k, start=1)))
    return lambda: t[:terms]


def motzkin(n=100_000):
    f = (1 - z - sqrt(1 - 2 * z - 3 * z**2)) / (2 * z**2)
    return lambda: [f[n]]


def gauss(terms=1000):
    f = Series([a + b * I for a, b in inputs.pairs(terms)])
    return lambda: (f * f)[:]


def surd(terms=500):
    unit = sqrt(2)
    f = Series([a + b * unit for a, b in inputs.pairs(terms)])
    return lambda: (1 / f)[:]


def narayana(terms=200):
    t = symbols("t")
    f = Stream.fixpoint(lambda f: 1 + z * f * (f + t - 1))
    return lambda: f[:terms]


def bernoulli(terms=200):
    t, x = symbols("t"), z + O(z ** (terms + 1))
    return lambda: (z * exp(t * x) / (exp(x) - 1))[:terms]


def modular(terms=200_000):
    f = Series(inputs.unit(terms)) % inputs.PRIME
    return lambda: [(1 / f)[terms - 1]]


def growth(places=1000, table=inputs.table):
    model = Leslie(*table())
    return lambda: [to_decimal(model.growth_rate(), places)]


def symbolic():
    model = Leslie(symbols("f1 f2 f3 f4 f5 f6"), symbols("s1 s2 s3 s4 s5"))
    return lambda: [model.power_entry(16, 1, 1)]


def spectrum():
    model = Leslie(*inputs.table())

    def work():
        values = [model.growth_rate(), *model.stable_distribution(), *model.reproductive_value()]
        values += [model.generation_time(), *(x for row in model.elasticities() for x in row if x)]
        return [to_decimal(x, 50) for x in values]

    return work


def dense(classes=120):
    model = MatrixModel(inputs.full_matrix(classes))

    def work():
        values = [model.growth_rate(), *model.stable_distribution()]
        values += [x for row in model.elasticities() for x in row]
        return [to_decimal(x, 30) for x in values]

    return work


def comadre():
    models = [MatrixModel(matrix) for matrix in inputs.comadre()]

    def work():
        rates = []
        for model in models:
            rates.append(to_decimal(model.growth_rate(), 50))
            try:
                for x in model.stable_distribution() + model.reproductive_value():
                    to_decimal(x, 50)
            except UndefinedError:  # not unique
                continue
        return rates

    return work


def regions():
    model = MultisiteLeslie(*inputs.two_regions())
    return lambda: model.project(list(range(1000, 1036)), 1000)
