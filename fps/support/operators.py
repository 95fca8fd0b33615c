"""python-flint's arithmetic on two polynomials of one type.

Its operators first look for a coercion, which nearly doubles the time of a short sum. The methods
behind them are not documented, so the operator stands in for one that is missing.
"""

from collections.abc import Callable
from operator import add, mod, mul, sub
from typing import TypeVar

from flint import fmpq_poly

P = TypeVar("P")


def direct(kind: type[P], operator: Callable[[P, P], P]) -> Callable[[P, P], P]:
    return getattr(kind, f"_{operator.__name__}_", operator)


poly_add, poly_sub, poly_mul, poly_mod = (direct(fmpq_poly, f) for f in (add, sub, mul, mod))
