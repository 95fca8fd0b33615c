"""python-flint's methods without coercion, against its operators."""

from operator import add, mod, mul, sub

import pytest
from flint import fmpq_poly, fmpz_mod_poly_ctx, nmod_poly

from fps.support.operators import direct


@pytest.mark.parametrize("operator", [add, sub, mul, mod])
@pytest.mark.parametrize(
    "make", [lambda c: fmpq_poly(c, 6), lambda c: nmod_poly(c, 7), fmpz_mod_poly_ctx(2**89 - 1)]
)
def test_a_direct_method_is_the_operator(make, operator):
    for terms in ([], [3, -1], [5, 0, 2, -4]):
        p, q = make(terms), make([3, -1])
        assert direct(type(p), operator)(p, q) == operator(p, q)


def test_the_operator_stands_in_for_a_missing_method():
    assert direct(int, sub) is sub
