"""What is reported about enclosures and promises is no more, and no less, than was proved."""

import pytest

from fps import exp
from leslie import InfiniteLeslie, Leslie, ModelError, UndefinedError


def test_a_periodic_model_with_enclosures_has_damping_ratio_exactly_one():
    assert Leslie([0, exp(1)], ["1/2"]).damping_ratio() == 1


def test_a_tail_that_claims_too_early_an_end_is_caught():
    model = InfiniteLeslie(
        lambda i: 1, lambda i: "1/2", lambda n: (0, 0) if n >= 16 else (1, "1/2")
    )
    with pytest.raises(ModelError, match="class 17"):
        model.growth_rate()


def test_a_sum_is_not_called_divergent_when_only_its_upper_bound_is():
    with pytest.raises(UndefinedError, match="cannot be proved finite"):
        Leslie([1, 1], [1, exp(1) / exp(1)], True).net_reproductive_rate()


def test_a_radix_must_match_the_survivorship():
    with pytest.raises(ModelError, match="radix is 100, but survivorship starts at 4"):
        Leslie.from_life_table(
            [0, 1, 1], person_years=[3, 2, 1], survivorship=[4, 2, 1], radix=100, census="flow"
        )
