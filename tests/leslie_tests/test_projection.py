"""Projections and powers. Few steps and many take different paths, so both are drawn."""

from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fps import Series, exp, to_decimal
from leslie import InfiniteLeslie, Leslie, MatrixModel, MultisiteLeslie, UndefinedError

from . import naive
from .samples import HALF, blocks, leslie, non_negative, rings, schedules, signed, splits, vectors

STEPS = (0, 1, 3, 4, 5, 6, 9, 20)


def assert_projects(model, history, steps=STEPS):
    x, last = history[0], steps[-1]
    assert [model.project(x, n) for n in steps] == [history[n] for n in steps]
    assert list(model.trajectory(x, last)) == history[: last + 1]
    assert model.total_population(x)[: last + 1] == [*map(sum, history[: last + 1])]


@given(rings, st.data())
def test_finite_models(ring, choices):
    rates = choices.draw(schedules(ring, most=6))
    x = choices.draw(vectors(ring, len(rates[0])))
    assert_projects(leslie(*rates), naive.orbit(naive.leslie_matrix(*rates), x, 9), STEPS[:-1])


@given(rings, st.booleans(), st.data())
def test_infinite_models(ring, lazy, choices):
    rates = [choices.draw(st.lists(ring, min_size=1, max_size=4)) for _ in range(3)]
    f, s = map(naive.repeating, rates[:2])
    model = InfiniteLeslie(f, s) if lazy else InfiniteLeslie(*rates[:2])
    assert_projects(model, naive.ageing(f, s, rates[2], 6), STEPS[:-2])


@given(splits(non_negative), st.data())
def test_stage_models(split, choices):
    matrix, births, _ = split
    x = choices.draw(vectors(signed, len(matrix)))
    assert_projects(MatrixModel(matrix, births), naive.orbit(matrix, x, 20))


@given(rings.flatmap(lambda ring: splits(ring, most=3)))
def test_powers_of_any_matrix(split):
    expected = naive.powers(split[0], 9)
    assert [MatrixModel(split[0]).power(n) for n in (0, 2, 8)] == [expected[n] for n in (0, 2, 8)]


@given(schedules(signed, most=6), st.integers(0, 14))
def test_powers_of_a_leslie_matrix(rates, n):
    assert leslie(*rates).power(n) == naive.powers(naive.leslie_matrix(*rates), n + 1)[n]


@given(blocks(signed, most_sites=2), st.data())
def test_multisite_models(rates, choices):
    (f, s), sites = map(naive.repeating, rates), len(rates[0][0])
    x = choices.draw(vectors(signed, len(rates[0]) * sites))
    finite = MultisiteLeslie(rates[0], rates[1][:-1])
    assert_projects(finite, naive.orbit(naive.block_matrix(*rates), x, 20))
    ages = range(1, len(rates[0]) + 6)
    matrix = naive.block_matrix([*map(f, ages)], [*map(s, ages)])
    padded = naive.orbit(matrix, x + [0] * (5 * sites), 5)
    reached = [u[: len(x) + n * sites] for n, u in enumerate(padded)]
    assert_projects(MultisiteLeslie(f, s), reached, (0, 1, 5))


@pytest.mark.parametrize("corner", [[], [Fraction(7, 9)]])
def test_hundreds_of_steps(corner):
    f = [Fraction(i % 4, 7) for i in range(12)]
    s = [Fraction(20 - i, 21) for i in range(11)] + corner
    matrix, x = naive.leslie_matrix(f, s), list(range(12))
    expected = naive.orbit(matrix, x, 301)[-1]
    assert leslie(f, s).project(x, 301) == MatrixModel(matrix).project(x, 301) == expected


def test_hundreds_of_steps_of_an_infinite_model():
    f, s = (lambda i: Fraction(i % 3, 2)), (lambda i: Fraction(i, i + 2))
    assert InfiniteLeslie(f, s).project([1, 2], 150) == naive.ageing(f, s, [1, 2], 150)[-1]


def test_far_steps_of_a_bounded_population():
    assert Leslie([0, 0, 6], ["1/2", "1/3"]).project([6, 0, 0], 10**30) == [0, 3, 0]
    assert MatrixModel([[1, 1], [0, 1]]).power(10**30) == [[1, 10**30], [0, 1]]


def test_published_projections():
    herd = Leslie([0, 3, 2, 1, 1], ["0.6", "0.8", "0.4", "0.3"])
    expected = [74, 126, Fraction(24, 5), Fraction(32, 5), Fraction(18, 5)]
    assert herd.project([10, 20, 30, 40, 50], 2) == expected
    assert MatrixModel([[1, 2], [2, 1]]).power(10) == [[29525, 29524], [29524, 29525]]
    assert MatrixModel([[1, 2], [2, 1]]).project([2, 3], 10) == [147622, 147623]


def test_truncated_rates_give_every_entry_that_they_determine():
    model = InfiniteLeslie(Series([1, 2, 3, 4, 5]), Series([1] * 5))
    expected = naive.ageing(lambda i: i, lambda i: 1, [1], 5)[-1]
    assert model.project([1], 5) == expected
    assert model.power_entry(5, 1, 1) == expected[0]


def test_a_class_out_of_reach_is_empty():
    assert InfiniteLeslie(1, HALF).power_entry(5, 10**12, 1) == 0


def test_results_and_arguments_are_not_shared_with_the_model():
    fertility, x = [1, 2], [1, 1]
    model = Leslie(fertility, [HALF])
    w = model.stable_distribution()
    for values in fertility, model.fertility, model.matrix()[0], model.stable_distribution():
        values[0] = 99
    seen = []
    for vector in model.trajectory(x, 2):
        seen.append(list(vector))
        vector[0] = 99
    assert seen == [[1, 1], [3, HALF], [4, 3 * HALF]]
    assert (x, model.stable_distribution()) == ([1, 1], w)


@pytest.mark.parametrize(
    "model",
    [
        Leslie([0, exp(1)], [exp(-1)]),
        MatrixModel([[0, exp(1)], [exp(-1), 0]]),
        InfiniteLeslie([0, exp(1), 0], [exp(-1), 0]),
        InfiniteLeslie(lambda i: exp(1) if i == 2 else 0, lambda i: exp(-1) if i == 1 else 0),
        MultisiteLeslie([[[0]], [[exp(1)]]], [[[exp(-1)]]]),
        MultisiteLeslie(lambda i: [[exp(1) * (i == 2)]], lambda i: [[exp(-1) * (i == 1)]]),
    ],
)
def test_enclosures_project_but_have_no_series(model):
    assert str(to_decimal(model.project([1, 0], 11)[1], 20)) == "0.36787944117144232160"
    assert to_decimal(model.power_entry(10, 1, 1), 20) == 1
    for series in model.kneading_determinant, lambda: model.total_population([1, 0]):
        with pytest.raises(UndefinedError, match="enclosures"):
            series()


@given(splits(signed), st.integers(4, 40), st.data())
def test_small_matrix_powers_equal_the_recurrences(split, steps, choices):
    matrix = split[0]
    start = choices.draw(vectors(signed, len(matrix)))
    models = MatrixModel(matrix), Leslie(matrix[0], matrix[-1], open_ended=True)
    quick = [(model.project(start, steps), model.power(steps)) for model in models]
    with patch("leslie.linear.POWERED_MAX_SIZE", 0):
        assert quick == [(model.project(start, steps), model.power(steps)) for model in models]


@pytest.mark.parametrize("classes", [3, 40, None])
def test_a_loop_goes_on_from_the_last_result(classes):
    def make():
        if classes is None:
            return InfiniteLeslie(lambda i: i % 3, lambda i: Fraction(1, i + 1))
        return Leslie([i % 3 for i in range(classes)], [Fraction(2, 3)] * (classes - 1))

    model, start = make(), [1, 0, 2] + [0] * ((classes or 3) - 3)
    for steps in (5, 6, 6, 9, 8, 20, 0, 21):
        found = model.project(start, steps)
        assert found == [*make().trajectory(start, steps)][-1]
        found[0] = None  # the caller owns it
        for i, j in ((1, 1), (3, 1), (1, 2)):
            assert model.power_entry(steps, i, j) == make().generating_function(i, j)[steps]
