"""Streams from functions and iterables."""

from itertools import count
from math import comb

import numpy as np
import pytest

from fps import NonProductiveError, PrecisionError, Stream

fixpoint = Stream.fixpoint
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(300)]


def test_iterables():
    items = count()
    f = Stream(items)
    assert (f[3], f[1], next(items)) == (3, 1, 4)
    short = Stream([1, "1/2"])
    for _ in range(2):
        with pytest.raises(PrecisionError):
            short[2]
        assert (short * short)[:2] == [1, 1]


def test_a_stream_keeps_no_link_to_its_list():
    terms = [1, 2]
    f = Stream(terms)
    terms[0] = 9
    f[:2].append(3)
    assert f[:2] == [1, 2]


def test_a_function_may_read_its_own_stream():
    f = Stream(lambda n: f[n - 1] + 2 if n else 0)
    assert f[5000] == 10_000
    g = Stream(lambda n: g[n])
    with pytest.raises(NonProductiveError):
        g[0]


def test_a_function_may_read_its_own_stream_in_any_direction():
    steps = Stream(lambda n: 1 + steps[3 * n + 1 if n % 2 else n // 2] if n > 1 else 0)
    ahead = Stream(lambda n: ahead[n + 1] + 1 if n < 40 else 0)
    halves = Stream(lambda n: halves[n // 2] + 1 if n else 0)
    assert (steps[123], ahead[0], halves[2**60]) == (46, 40, 61)


def test_a_stream_keeps_the_array_that_it_was_given():
    terms = np.array([1, 2])
    f = Stream(terms)
    terms[0] = 9
    assert f[:2] == [1, 2]


def test_a_function_may_read_itself_through_a_deep_formula():
    f = g = Stream(lambda n: g[n - 1] + 1 if n else 0)
    for _ in range(20):
        g = g.section(1)
    assert f[1000] == 1000


def test_each_call_of_a_function_that_reads_ahead_is_made_once():
    asked = []
    f = Stream(lambda n: asked.append(n) or (f[n + 1] + f[n // 2] if n % 3 == 1 else n))
    assert f[:5] == [0, 2, 2, 3, 7] and f[:200] == [f[n] for n in range(200)]
    assert len(asked) == len(set(asked))


def test_a_far_term_that_is_under_way_is_not_asked_for_again():
    asked = []

    def term(n):
        asked.append(n)
        return f[200] if n == 0 else 0 if n == 160 else f[n - 1] + 1

    f = Stream(term)
    assert f[200] == 40 and asked.count(200) == 1
