"""Far terms and long slices by a proved recurrence, against the plain way."""

from fractions import Fraction
from math import comb, factorial

import gmpy2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fps import (
    FpsError,
    LimitError,
    NonProductiveError,
    O,
    RationalSeries,
    Stream,
    atan,
    cos,
    exp,
    limits,
    log,
    sin,
    sqrt,
    symbols,
    tan,
    z,
)
from fps.series.callbacks import Prover
from fps.series.streams import lagrange, shortcut
from fps.series.streams.depth import run


def catalan():
    return Stream.fixpoint(lambda c: 1 + z * c * c)


@pytest.fixture
def searches(monkeypatch):
    """The outcome of each search for a recurrence."""
    outcomes, search = [], Prover.equation

    def recorded(*arguments):
        outcomes.append(False)
        found = search(*arguments)
        outcomes[-1] = True
        return found

    monkeypatch.setattr(Prover, "equation", recorded)
    return outcomes


def test_term_one_million_of_the_catalan_fixpoint():
    n = 10**6
    assert catalan()[n] == gmpy2.comb(2 * n, n) // (n + 1)


def test_a_far_motzkin_number_needs_no_earlier_ones():
    n = 20_000
    total, term = 0, gmpy2.mpz(1)  # the sum of C(n, 2k) times Catalan number k
    for k in range(n // 2 + 1):
        total, term = total + term, term * (n - 2 * k) * (n - 2 * k - 1) // ((k + 1) * (k + 2))
    with limits(memory=20 << 20):
        assert ((1 - z - sqrt(1 - 2 * z - 3 * z**2)) / (2 * z**2))[n] == total


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: 3 * x**2 * sqrt(1 - 4 * x) * sqrt(1 + x) / x**5 + 1 / (1 - x),
        lambda x: log(1 + x) / (1 - x / 2 - x**2),
        lambda x: 1 / (1 + sqrt(1 + x**2)) + x**3000,
        lambda x: atan(x) * sqrt(1 + x),
    ],
)
def test_a_far_term_is_that_of_the_truncated_series(formula, searches):
    expected, f = formula(z + O(z**2110)), formula(z)
    assert [f[2100], f[2099], f[2101]] == [expected[n] for n in (2100, 2099, 2101)]
    assert f[-5:2100] == expected[-5:2100] and True in searches


def test_reads_one_by_one_pass_over_to_the_recurrence(searches):
    c = catalan()
    assert [c[n] for n in range(700)] == [comb(2 * n, n) // (n + 1) for n in range(700)]
    assert searches == [True]


def test_the_reversion_of_a_polynomial(searches):
    assert (z - z**3).reversion()[20_001] == comb(30_000, 10_000) // 20_001
    assert searches == [True]


def test_labelled_trees_by_lagranges_formula(searches):
    trees = 5 + Stream.fixpoint(lambda t: z * exp(t))
    assert [trees[n] for n in range(1, 600)] == [
        Fraction(n ** (n - 1), factorial(n)) for n in range(1, 600)
    ]
    assert trees[20_000] == gmpy2.mpq(gmpy2.mpz(20_000) ** 19_999, gmpy2.fac(20_000))
    assert not searches


@pytest.mark.parametrize(
    ("f", "is_inverse"),
    [
        (Stream.fixpoint(lambda t: 3 * z * exp(t + t * t / 2)), True),
        (Stream.fixpoint(lambda t: z * (1 + t) * exp(-t / 2)) / 3 + 2, True),
        (Stream.solve(lambda w: w * exp(w / (1 - w)) + z, [0]), True),
        (Stream.fixpoint(lambda t: z * exp(t) + z**40), False),
        (Stream.fixpoint(lambda t: z * exp(t + t**30)), False),
        (Stream.fixpoint(lambda t: z * z * exp(t)), False),
        (catalan(), False),
    ],
    ids=range(7),
)
def test_lagranges_formula_is_used_only_where_it_is_proved(f, is_inverse):
    node = lagrange.proved_inverse(f)
    assert (node is not None) == is_inverse
    assert node is None or run(node.fetch, -2, 130) == f[-2:130]


def test_symbols(searches):
    t = symbols("t")
    f = Stream.fixpoint(lambda f: 1 + z * f * (f + t - 1))
    assert f[70] == sum(comb(70, k) * comb(70, k - 1) // 70 * t**k for k in range(1, 71))
    assert searches == [True]


def test_short_rules_far_out():
    assert exp(z)[20_000] == Fraction(1, factorial(20_000))
    assert (sin(z) + cos(z**2))[20_001] == Fraction(1, factorial(20_001))


def test_short_reads_and_opaque_streams_search_for_nothing(searches):
    assert catalan()[100] == comb(200, 100) // 101
    assert (Stream(lambda n: 1) ** 2)[3000] == 3001 and not searches


def test_a_search_in_vain_is_not_repeated(searches):
    f = Stream.fixpoint(lambda f: 1 + z * f(z**2) + z * f)
    expected = [1]
    for n in range(1500):
        expected.append(expected[n] + (0 if n % 2 else expected[n // 2]))
    assert [f[n] for n in range(1501)] == expected and searches == [False]


def test_a_late_change_is_not_missed():
    f = Stream.fixpoint(lambda c: 1 + z * c * c + z**600)
    assert f[600] == comb(1200, 600) // 601 + 1
    assert (tan(z**700) * sqrt(1 + z))[2100] == (tan(z**700) * sqrt(1 + z + O(z**1401)))[2100]


def test_a_coefficient_that_does_not_exist_is_not_made_up():
    with pytest.raises(NonProductiveError):
        Stream.solve(lambda f: z * f.derivative() - 600 * f - 1, [])[5000]
    with pytest.raises(FpsError):
        Stream.fixpoint(lambda u: u + z**60 * (u - 1), [1, *[0] * 47])[5000]


def test_a_term_too_far_out_is_refused():
    for n in (10**8, 10**12):
        with pytest.raises(LimitError):
            catalan()[n]


polynomials = st.lists(st.integers(-2, 2), max_size=3).map(RationalSeries)


@settings(max_examples=30)
@given(polynomials, polynomials, st.integers(-2, 2), st.lists(st.integers(0, 90), max_size=6))
def test_any_order_of_reads_gives_the_plain_terms(p, q, shift, reads):
    def make():
        f = Stream.fixpoint(lambda f: p + z * q * f * f)
        return (2 * z**shift * f * sqrt(1 + z * p)).derivative() + f(z**2)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortcut, "prepare", lambda *_: None)
        expected = make()[-4:100]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortcut, "ONE_BY_ONE", (4, 4, 4, 4))
        f = make()
        assert [f[n] for n in reads] == [expected[n + 4] for n in reads]
        assert f[-4:100] == expected
