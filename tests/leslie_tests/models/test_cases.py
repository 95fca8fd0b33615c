"""Degenerate models, and cases that floating-point tools have been reported to get wrong."""

import warnings
from fractions import Fraction

import pytest
from gmpy2 import mpq

from fps import root, sqrt
from leslie import Leslie, MatrixModel, UndefinedError

from .samples import HALF


def test_the_dominant_eigenvalue_of_a_semelparous_model():
    model = Leslie([0] * 6 + ["705.75"], ["0.6218", "0.598", "0.5666", "0.488", "0.217", "0.725"])
    r0 = Fraction("11.415552116709652548")
    assert (model.net_reproductive_rate(), model.growth_rate()) == (r0, root(r0, 7))
    assert model.imprimitivity_index() == 7
    assert [x for row in model.elasticities() for x in row if x != 0] == [Fraction(1, 7)] * 7


def test_life_expectancy_counts_the_first_step():
    assert Leslie([0, 0, 1], ["0.5", "0.4"]).life_expectancy() == Fraction(17, 10)


def test_generation_time_at_replacement():
    model = Leslie([0, 1, "2.5"], ["0.3", "14/15"])
    assert model.growth_rate() == model.net_reproductive_rate() == 1
    assert type(model.growth_rate()) is mpq
    assert model.generation_time() == Fraction(27, 10)


def test_births_into_several_classes():
    model = MatrixModel([[0, 1], ["0.25", 1]], fertility=[[0, 1], [0, "0.5"]])
    assert (model.net_reproductive_rate(), model.growth_rate()) == (3 * HALF, (1 + sqrt(2)) / 2)


def test_an_immortal_class():
    model = Leslie([0, "1.5"], ["0.5", 1], open_ended=True)
    assert model.growth_rate() == 3 * HALF
    assert (model.stable_distribution(), model.reproductive_value()) == ([HALF, HALF], [1, 3])
    for ask in model.net_reproductive_rate, model.life_expectancy:
        with pytest.raises(UndefinedError, match="diverges"):
            ask()


def test_a_divergent_sum_is_not_taken_from_an_inverse():
    with pytest.raises(UndefinedError, match="diverges"):
        Leslie([0, 1], ["0.5", "1.2"], open_ended=True).life_expectancy()


def test_a_divergent_class_that_is_never_reached_does_no_harm():
    model = Leslie([1, 1, 1], [HALF, 0, 2], open_ended=True)
    assert (model.net_reproductive_rate(), model.life_expectancy()) == (3 * HALF, 3 * HALF)


def test_breeders_that_are_never_reached():
    births = [[0, 0, "4.2"], [0, 0, 0], [0, 0, 0]]
    model = MatrixModel([births[0], ["0.1", "0.1", 0], [0, 0, 0]], births)
    assert (model.growth_rate(), model.net_reproductive_rate()) == (Fraction(1, 10), 0)
    with pytest.raises(UndefinedError, match="generation time"):
        model.generation_time()


def test_a_column_that_sums_to_one():
    matrix = [[0, 0, 0, 2], ["0.33", 0, 0, 0], ["0.56", 0, 0, 0], ["0.11", 0, 0, 0]]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert MatrixModel(matrix, "first-row").life_expectancy() == 2


@pytest.mark.parametrize("census", ["pre", "post"])
def test_the_census_does_not_change_growth(census):
    model = Leslie.from_life_table([0, 2, 6], survival=["0.25", "0.5"], census=census)
    assert model.growth_rate() == (1 + sqrt(13)) / 4
    assert model.net_reproductive_rate() == Fraction(5, 4)


def test_a_power_does_not_overflow():
    assert MatrixModel([[1, 2], [1, 0]]).power(100)[0][0] == 845100400152152934331135470251


def test_one_class():
    model = Leslie([2], [HALF], open_ended=True)
    assert (model.growth_rate(), model.net_reproductive_rate()) == (5 * HALF, 4)
    assert (model.life_expectancy(), model.generation_time()) == (2, Fraction(5, 4))
    assert model.limit_matrix(0) == model.elasticities() == [[1]]
    with pytest.raises(UndefinedError, match="damping"):
        model.damping_ratio()


def test_no_fertility():
    model = Leslie([0, 0], [HALF])
    assert (model.growth_rate(), model.net_reproductive_rate()) == (0, 0)
    assert model.project([1, 1], 50) == [0, 0]
    with pytest.raises(UndefinedError, match="λ = 0"):
        model.generation_time()


def test_a_sterile_open_class_that_sets_the_growth_rate():
    model = Leslie([HALF, 0], [HALF, "0.9"], open_ended=True)
    assert (model.growth_rate(), model.stable_distribution()) == (Fraction(9, 10), [0, 1])
    assert (model.fertility_elasticity(), model.damping_ratio()) == (0, Fraction(9, 5))


def test_the_index_counts_the_eigenvalues_of_separate_cycles():
    matrix = [[int(j == to) for j in range(5)] for to in (1, 0, 3, 4, 2)]
    assert MatrixModel(matrix).imprimitivity_index() == 4
