"""Blocks, single terms and reading ahead give the same coefficients, for few Python calls."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction as F
from math import comb
from random import Random

import pytest

import fps
from fps import DomainError, Residue, Stream, cos, exp, log, sin, sqrt, symbols, tan, z
from fps.kernels.elementary import NAMES
from tests.fps_tests.naive import FUNCTIONS, Naive, apply, opaque, polynomial, random_terms
from tests.fps_tests.probes import calls


def shift(f, k):
    return f.shift(k) if isinstance(f, Naive) else f * z**k


def monomial(f, c, k):
    return Naive({k: c}, 4 * f.prec) if isinstance(f, Naive) else c * z**k


# Each takes two series that start at z^1, and gives one.
STEPS = [
    lambda f, g: 2 * f + shift(g, 1),
    lambda f, g: shift(f * g, -1),
    lambda f, g: shift(f * f * g, -2),
    lambda f, g: f / (g + 2),
    lambda f, g: shift(f / g, 1),
    lambda f, g: shift(shift(f, -3) / shift(g, 2), 6),
    lambda f, g: (1 + f) ** F(-2, 3) - 1,
    lambda f, g: (shift(f, 2) + monomial(f, 1, 2)) ** F(1, 2),
    lambda f, g: f(g),
    lambda f, g: shift(shift(f, -2)(g), 2),
    lambda f, g: f + shift(f, 2)(g * g),
    lambda f, g: f + g(monomial(g, F(-2, 3), 2)),
    lambda f, g: f + shift(shift(g, -2)(monomial(g, 3, 2)), 4),
    lambda f, g: f.reversion(),
    lambda f, g: shift(f.derivative(), 1),
    lambda f, g: shift(shift(f, -3).derivative(), 4),
    lambda f, g: shift(g.integral(), -1),
    lambda f, g: f.hadamard(g),
    *[lambda f, g, name=name: g + shift(apply(name, f), 2) for name in FUNCTIONS],
]


def built(rng, leaves):
    made = list(leaves)
    for _ in range(3):
        made.append(rng.choice(STEPS)(made[-1], rng.choice(made)))
    return made


@pytest.mark.parametrize("seed", range(60))
def test_any_order_of_reads_gives_the_naive_terms(seed):
    rng, stop = Random(seed), 20
    terms = [random_terms(rng, 1, rng.choice([3, 12])) for _ in range(2)]
    expected = built(Random(seed), [Naive(t, stop + 4) for t in terms])
    for leaf in (opaque, lambda t: Stream(polynomial(t))):
        streams = built(Random(seed), map(leaf, terms))
        for _ in range(8):
            k, high = rng.choice([2, 3, 4, 4]), rng.randint(1, stop)
            low = rng.choice([-1, high - 1, rng.randrange(high)])
            assert streams[k][low:high] == expected[k][low:high]
        assert [streams[4][n] for n in range(stop)] == expected[4][:stop]


@pytest.mark.parametrize("seed", range(24))
def test_long_reads_agree_and_ask_for_the_same_terms(seed):
    rng, stop = Random(seed), 75
    ring = [lambda f: f, lambda f: f % 1009][seed % 2]
    terms = [{1: 1} | {n: rng.randint(-2, 2) for n in range(2, 5)} for _ in range(2)]
    found, reaches = [], []
    for reads in ([stop], range(1, stop + 1), [30, 31, 33, 70, stop]):
        asked = set()
        leaves = [Stream(lambda n, t=t, a=asked: a.add(n) or t.get(n, 0)) for t in terms]
        for leaves in (leaves, [Stream(polynomial(t)) for t in terms]):  # noqa: B020
            f = built(Random(seed), map(ring, leaves))[-1]
            found.append([f[high - 1] for high in reads] and f[:stop])
        reaches.append(max(asked))
    assert all(values == found[0] for values in found) and len(set(reaches)) == 1


def test_reading_ahead_raises_nothing_that_was_not_asked_for():
    bad = exp(exp(z))
    assert (1 + z**10 * bad)[:10] == [1] + [0] * 9
    with pytest.raises(DomainError):
        (1 + z**10 * bad)[10]
    f = exp(z) * exp(z)
    with fps.limits(memory=200_000):
        assert f[64] == F(2**64, fps.to_fraction(fps.factorial(64)))


def test_huge_terms_are_not_read_ahead():
    f = Stream(2 + z) ** 10**6
    assert f[0] == 2**10**6 and f._node.known() == f._node._target._b.known() == 1


@pytest.mark.parametrize("scale", [1, F(1, 3)])
def test_a_long_sum_asks_only_for_its_slice(scale):
    asked = set()
    f = Stream(lambda n: asked.add(n) or n) * (scale + z + z**2)
    assert f[10:300] == [scale * n + 2 * n - 3 for n in range(10, 300)] and min(asked) == 8
    assert f[2:400] == [scale * n + 2 * n - 3 for n in range(2, 400)]


def test_a_product_passes_from_integers_to_fractions():
    f = Stream(lambda n: F(n + 1, 1 + (n == 50)))
    square = f * f
    assert [square[n] for n in range(120)] == (f.truncate(120) ** 2)[:]


def ones():
    return Stream(lambda n: 1)


def test_a_known_term_is_one_call():
    f = exp(z)
    f[:9]
    assert calls(lambda: f[8]) == 1


@pytest.mark.parametrize(
    ("build", "most"),
    [
        (lambda: exp(3 * z) / (1 - z), 150),
        (lambda: sqrt(1 - 3 * z - z**2), 150),
        (lambda: tan(z) + log(cos(z)), 300),
        (lambda: ones() * ones(), 200),
        (lambda: Stream.fixpoint(lambda c: 1 + z * c * c), 400),
    ],
)
def test_a_short_stream_is_cheap(build, most):
    assert calls(lambda: build()[:15]) <= most


@pytest.mark.parametrize(
    ("build", "most"),
    [
        (lambda: exp(sin(z)) * cos(z), 30),
        (lambda: ones() * ones(), 18),
        (lambda: Stream.fixpoint(lambda c: 1 + z * c * c), 20),
    ],
)
def test_calls_for_each_single_term(build, most):
    f = build()
    assert calls(lambda: [f[n] for n in range(400)]) <= most * 400


def test_inner_nodes_of_a_slice_make_no_numbers():
    inner = Stream.product(lambda k: 1 - z**k)
    square = inner * inner
    assert (1 / square)[:200][5] == 36
    assert len(inner._node.values) + len(square._node.values) < 40


def _shared(seed):
    rng = Random(seed)
    leaves = [opaque({1: 1, 2: -1, 4: 2}), Stream(z + z**3)]
    leaves.append(Stream.product(lambda k: (1 - z**k) ** -k) - 1)
    return built(rng, rng.sample(leaves, 2))[-1]


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("seed", range(12))
def test_many_interruptions_of_one_stream(seed):
    expected, f, rng = _shared(seed)[:70], _shared(seed), Random(seed)

    def interrupt(frame, event, _):
        if event in ("call", "c_return") and rng.random() < 0.01:
            raise KeyboardInterrupt

    for n in sorted(rng.choices(range(70), k=150)):
        with suppress(KeyboardInterrupt):
            sys.setprofile(interrupt)
            try:
                found = f[rng.choice([0, n]) : n + 1]
            finally:
                sys.setprofile(None)
            assert found[-1] == expected[n]
    assert [f[n] for n in range(70)] == expected
    assert type((1 + z) ** 2) is fps.RationalSeries


@pytest.mark.parametrize("seed", range(12))
def test_threads_read_blocks_and_terms_of_one_stream(seed):
    expected, f, interval = _shared(seed)[:70], _shared(seed), sys.getswitchinterval()

    def read(step):
        return [c for n in range(0, 70, step) for c in (f[n : n + step] if step > 1 else [f[n]])]

    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(5) as pool:
            assert all(found == expected for found in pool.map(read, [1, 2, 1, 10, 35]))
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("c", [symbols("t"), sqrt(2), Residue(3, 23)], ids=repr)
def test_a_slice_by_the_kernel_is_the_terms_by_the_formula(name, c):
    sliced, single = (getattr(fps, name)(int(name == "log") + z + c * z**2) for _ in range(2))
    assert sliced[:23] == [single[n] for n in range(23)]


def test_the_kernel_is_not_taken_past_the_characteristic():
    f = cos(z % 23)
    assert f[:23] == (cos(z) % 23)[:23]
    with pytest.raises(DomainError, match="no inverse modulo 23"):
        f[:60]


READS = {
    "from 2": range(2, 200),
    "even": range(0, 200, 2),
    "backward": range(199, -1, -1),
    "later half": range(100, 200),
}


@pytest.mark.parametrize("order", READS)
@pytest.mark.parametrize(
    "build",
    [
        lambda: (1 - sqrt(1 - 4 * z)) / (2 * z),
        lambda: tan(z % 1009) + cos(z % 1009),
        lambda: exp(sqrt(2) * z) + z * sin(z),
        lambda: ones() + 1,
        lambda: ones() * ones(),
        lambda: Stream.fixpoint(lambda c: 1 + z * c * c),
        lambda: Stream.from_recurrence(lambda n: {1: n + 1, 0: -1}, [1]) * exp(z),
    ],
)
def test_reads_need_not_start_at_the_first_term(build, order):
    f, found = build(), []
    assert calls(lambda: found.extend(f[n] for n in READS[order])) <= 60 * 200
    expected = build()[:200]
    assert found == [expected[n] for n in READS[order]]


def test_a_gap_is_not_filled_by_calling_a_function():
    asked = []
    f = 2 * Stream(lambda n: asked.append(n) or n) + z
    assert [f[n] for n in (3, 4, 9, 3, 8, 0)] == [6, 8, 18, 6, 16, 0]
    assert asked == [3, 4, 9, 8, 0]


def test_a_reduced_stream_keeps_its_recurrence():
    f = Stream.fixpoint(lambda c: 1 + z * c * c) % 1009 + 1
    found = []
    assert calls(lambda: found.append(f[50_000])) < 500_000
    assert found == [comb(100_000, 50_000) // 50_001]


@pytest.mark.parametrize(
    "read",
    [
        lambda: sqrt((1 + z**30) % 2)[15],
        lambda: sqrt(Stream(1 + z**30) % 2)[:20],
        lambda: sqrt(Stream(lambda n: int(n in (0, 30))) % 2)[:20],
        lambda: sqrt((1 + z**30).truncate(20) % 2),
        lambda: fps.root((1 + z**31) % 12, 3)[:20],
    ],
)
def test_a_root_whose_order_has_no_inverse_is_refused_even_where_it_looks_constant(read):
    assert (1 + z**15) ** 2 % 2 == (1 + z**30) % 2  # so a 0 at z^15 would be wrong
    with pytest.raises(DomainError, match="no inverse"):
        read()


@pytest.mark.parametrize("modulus", [7, 12, 1009])
@pytest.mark.parametrize("leaf", [lambda: 1 / Stream(1 - z**2), ones, lambda: sqrt(1 - 4 * z)])
def test_a_modular_stream_gives_only_residues(leaf, modulus):
    def build(f):
        return (sum([f**0] * 7) + z**3 * f * f - f.derivative().section(2)).hadamard(f(z**2)) / f

    f, expected = build(leaf() % modulus), build(leaf())[-2:150]
    found = [f[n] for n in range(-2, 30)] + f[30:150]
    assert found == expected and {type(x) for x in found} == {Residue}


@pytest.mark.parametrize("c", [Residue(3, 1009), sqrt(2)], ids=repr)
def test_single_reads_of_other_rings_share_their_blocks(c):
    f, found = exp(c * sin(z)) / cos(c * z), []
    assert calls(lambda: found.extend(f[n] for n in range(120))) < 100 * 120
    x = z.truncate(120)
    assert found == (exp(c * sin(x)) / cos(c * x))[:120]


@pytest.mark.parametrize(
    "build",
    [
        lambda: exp(sqrt(2) * z) * exp(sqrt(3) * z),
        lambda: exp(sqrt(2) * z) + sqrt(3) * z * exp(z),
        lambda: exp(fps.root(2, 30) * z),
        lambda: 1 / Stream.from_recurrence(lambda n: {1: 1, 0: -(10**1000)}, [1]),
    ],
)
def test_costly_terms_are_not_read_ahead(build):
    f = build()
    assert f[0] == 1 and f._node.known() == 1


def test_a_modular_root_keeps_its_stride():
    assert sqrt((1 + z**10**9) % 7)[10**9] == F(1, 2)


BASES = {
    "root": lambda x: sqrt(1 - 6 * x + x**2),
    "scaled root": lambda x: -2 * x * (1 + x**2) ** F(2, 3),
    "symbolic root": lambda x: sqrt(1 - symbols("t") * x),
    "exponential": lambda x: exp(x - x**3 / 2) / (3 * x),
    "late start": lambda x: exp(x) - 1 - x,
    "very late start": lambda x: sin(x**9) - x**9 + x**18 * cos(x),
    "pole": lambda x: (2 + sin(x)) / x**2,
    "surd": lambda x: sqrt(2) + tan(x),
    "residues": lambda x: (3 * x + x**2) / (1 - x % 101) * exp(x % 101),
}


@pytest.mark.parametrize("exponent", [-5, -1, 2, 4, 70])
@pytest.mark.parametrize("name", BASES)
def test_whole_powers_and_quotients_agree_with_truncated_ones(name, exponent):
    base = BASES[name]
    expected = cos(z + fps.O(z**40)) / base(z + fps.O(z**40)) ** exponent
    low, high = expected.valuation() - 2, expected.prec
    assert (cos(z) / base(z) ** exponent)[low:high] == expected[low:high]
    f = cos(z) * base(z) ** -exponent
    assert [f[n] for n in range(low, high)] == expected[low:high]


def test_a_power_of_a_zero_divisor_or_of_zero():
    f = (2 + z % 8) * Stream(1 / (1 - z) % 8) * Stream((1 + z) ** 5000 % 8)
    assert (f**6)[:40] == (f.truncate(40) ** 6)[:40]
    assert not any(((sin(z) - sin(z)) ** 5)[:100])


def test_an_exponential_of_a_constant_is_refused_under_any_power():
    for exponent in (-1, 2, 5):
        with pytest.raises(DomainError, match="exp"):
            (exp(Stream(1 + z)) ** exponent)[0]


LOOPS = {
    "a continued fraction": lambda f, g: (1 / f - 1 / f[0]) / z,
    "a vector field": lambda f, g: f.derivative() * g + f,
    "a running product": lambda f, g: f * g,
}


@pytest.mark.parametrize("name", LOOPS)
def test_reading_ahead_does_not_compound_along_a_chain(name):
    step, depth = LOOPS[name], 60
    f = g = sqrt(exp(z))
    cut = short = exp(z / 2 + fps.O(z ** (depth + 2)))
    with fps.limits(memory=2**24):
        for k in range(depth):
            f, cut = step(f, g), step(cut, short)
            n = k if name == "a running product" else 0
            assert f[n] == cut[n]
            assert k < g._node.known() <= 32 + 2 * k


def test_nested_powers_do_not_read_huge_terms_ahead():
    chain = [sin(z) + 2]
    for _ in range(10):
        chain.append(chain[-1] ** 4)
    assert chain[-1][0] == 2**4**10 and chain[-2]._node.known() == 1
