"""Ways that only long or unusual operands take, against the rationals or an identity."""

import pickle
import random
from unittest import mock

import pytest
from flint import fmpz
from gmpy2 import mpq

from fps import (
    DomainError,
    LimitError,
    O,
    Residue,
    Series,
    Stream,
    exp,
    limits,
    log,
    root,
    sqrt,
    subs,
    symbols,
    z,
)
from fps.kernels import composition, elementary, quotient, recurrence

t = symbols("t")
POINT = mpq(5, 3)


def spy(module, name):
    return mock.patch.object(module, name, wraps=getattr(module, name))


@pytest.mark.parametrize("operation", [lambda f: (2 - f * f) / f, log, lambda f: f**-3])
@pytest.mark.parametrize("generator", [sqrt(2), root(3, 3)], ids=repr)
def test_newton_over_a_number_field(operation, generator):
    f = Series([1, *(mpq(k % 5 + 1, k % 3 + 1) for k in range(1, 50))])
    with spy(quotient, "quotient_by_newton") as newton:
        found = operation(f(generator * z))
    assert newton.called and found == operation(f)(generator * z)


@pytest.mark.parametrize("length", [46, 64])
def test_an_exponential_that_asks_for_more_terms(length):
    f = exp(z + O(z**length)) - 1
    assert elementary._past_basecase(f._terms, length) > length
    bell = exp(f)
    assert len(bell._terms) == bell.prec == length
    assert bell.laplace()[:] == [*map(int, map(fmpz.bell_number, range(length)))]


def test_unrelated_denominators_stay_apart():
    def results(x):
        f = Series([1, *(1 / (x**9 + k * x**k + x + k) for k in range(1, 26))])
        return (f * f)[:], (f - 2 * f.derivative())[:], f._terms.inverse(3).values

    found = results(t)
    assert [subs(list(part), t=POINT) for part in found] == [*map(list, results(POINT))]


def test_a_long_reversion_over_a_number_field():
    length, rng = composition.NEWTON_MIN_LENGTH, random.Random(1)
    f = Series([0, 1, *(rng.randint(-1, 1) for _ in range(length - 2))])
    with spy(composition, "revert_by_newton") as newton:
        found = (f(sqrt(2) * z) / sqrt(2)).reversion()
    assert newton.called and found == f.reversion()(sqrt(2) * z) / sqrt(2)


def test_a_long_divisor_in_a_power_of_z():
    bottom = Series([k % 7 + 1 for k in range(700)])(z**2)
    top = Series([mpq(k % 5, 3) - 1 for k in range(1400)])
    assert (top / bottom) * bottom == top


def test_trial_runs_foretell_a_long_iteration():
    length = 8 * recurrence.TRIAL_TERMS + 1
    cube = root(2, 3)
    tame = sum(cube**k * z**k for k in range(12)) + O(z**length)
    assert (1 / tame) * tame == 1
    wild = Series([1, *(k + cube for k in range(1, 12))], 10**6)
    with spy(recurrence, "forecast") as forecast, limits(memory=10**9), pytest.raises(LimitError):
        1 / wild
    assert forecast.called


def test_a_far_term_of_a_sum_of_sparse_quotients():
    f = Stream.sum(lambda k: z ** (k * k) / (1 - z**30 - z**70), order=lambda k: k * k)
    assert f[9001] == (sum(z ** (k * k) for k in range(95)) / (1 - z**30 - z**70))[9001]


def test_a_sparse_polynomial_of_huge_degree():
    f = 2 - 3 * z ** (10**9 + 1)
    assert f(-1) == 5 and pickle.loads(pickle.dumps(f)) == f
    with pytest.raises(LimitError, match="degree"):
        1 + z**2**62


def test_a_product_that_reduces_one_factor_loses_no_precision():
    product = Series([7, 1, 2]) * (Series([0, 1, 1]) % 7)
    assert (product.valuation(), product.prec) == (2, 4)
    assert product[2:] == [1, 3]
    with pytest.raises(DomainError, match="do not mix"):
        Series([Residue(1, 5), Residue(1, 7)])
