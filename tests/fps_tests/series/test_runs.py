"""Reads of a closed form share runs of terms, which never shows in a result."""

import sys
from fractions import Fraction as F
from unittest import mock

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import fps
from fps import Residue, sqrt, symbols, z
from fps.series import runs
from tests.fps_tests.probes import calls

NUMBERS = [2, F(-2, 3), Residue(5, 12), sqrt(2), symbols("t")]


def plain(c, count):
    """The terms of (1 + 3z)/(1 - z - cz^3)."""
    terms = [1 + 0 * c, 4 + 0 * c, 4 + 0 * c]
    while len(terms) < count:
        terms.append(terms[-1] + c * terms[-3])
    return terms


@pytest.mark.parametrize("c", NUMBERS, ids=repr)
@given(
    st.integers(-5, 5),
    st.lists(st.tuples(st.integers(-40, 40), st.sampled_from([1, 1, 5, 30])), max_size=12),
)
def test_any_walk_of_reads_gives_the_plain_terms(c, shift, steps):
    f, n = z**shift * (1 + 3 * z) / (1 - z - c * z**3), 60
    expected = dict(enumerate(plain(c, 340), shift))
    with mock.patch.object(runs, "RUN_MAX_BYTES", 0):
        for step, width in steps:
            n = min(max(n + step, -20), 300)
            found = f[n : n + width]
            assert found == [expected.get(k, 0) for k in range(n, n + width)]
            found.clear()  # it is the caller's own


@pytest.mark.parametrize(
    "order",
    [
        range(600),
        range(599, -1, -1),
        range(5000, 5600),
        [k % 2 * (599 - 2 * k) + k for k in range(600)],
    ],
    ids=["forward", "backward", "far", "from both ends"],
)
def test_single_reads_take_few_calls(order):
    f = z / (1 - z - z**2)
    assert calls(lambda: [f[n] for n in order]) < 15 * len(order)


def test_a_long_loop_keeps_few_terms():
    f = 1 / (1 - 2**50 * z)
    assert all(f[n].numerator.bit_length() == 50 * n + 1 for n in range(3000))
    assert sum(map(sys.getsizeof, f._run[1])) < 8 * runs.RUN_MAX_BYTES


def test_terms_that_fit_are_given_when_a_run_would_not():
    f = 1 / (1 - z - z**2)
    expected = f[2000:2400]
    f = 1 / (1 - z - z**2)
    with fps.limits(memory=20_000):
        assert [f[n] for n in range(2000, 2400)] == expected


@pytest.mark.parametrize(
    ("c", "reads"),
    [(F(1, 3), [10**5, 10**5 + 1]), (10**10**4, [0, 1]), (2, range(0, 10**6, 4000))],
    ids=["far neighbours", "a huge coefficient", "long steps"],
)
def test_huge_terms_are_computed_only_when_they_are_read(c, reads):
    f = 1 / (1 - c * z)
    with mock.patch.object(runs, "computed", wraps=runs.computed) as computed:
        assert all(f[n] == mpq(c) ** n for n in reads)
    assert all(stop - start == 1 for (_, start, stop), _ in computed.call_args_list)
