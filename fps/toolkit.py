"""The small internal face that `leslie` builds on. It is outside the compatibility promise."""

from collections.abc import Callable, Sequence
from dataclasses import is_dataclass, replace
from typing import Any

from flint import arb, fmpq_mat, fmpz_poly

from fps.kernels.rational_block import RationalBlock
from fps.kernels.recurrence import watch_growth
from fps.scalars.algebraic.number import AlgebraicNumber
from fps.scalars.balls import endpoints, magnitude
from fps.scalars.enclosure import Enclosure, Origin
from fps.scalars.enclosure import real_ball as ball
from fps.scalars.notation import Notation
from fps.scalars.number import NumberLike, Scalar, integer_power, listed, scalar, size
from fps.scalars.rational import ONE, ZERO, from_polynomial, to_flint, to_polynomial
from fps.scalars.roots.spectrum import dominant_root, largest_modulus, perron_root
from fps.scalars.signs import sign
from fps.scalars.symbolic import Symbolic
from fps.series import PowerSeries
from fps.series.closed import slices
from fps.support import door
from fps.support.budget import reserve
from fps.support.classes import Abstract
from fps.support.door import with_precision
from fps.support.errors import whole
from fps.support.gmp import mpq, mpz
from fps.support.storage import Data, Stored
from fps.support.text import brief, rational_text
from fps.support.threads import Users, cached

__all__ = [
    "ONE",
    "ZERO",
    "Abstract",
    "Data",
    "Locks",
    "NumberLike",
    "Scalar",
    "Stored",
    "Symbolic",
    "Users",
    "ball",
    "brief",
    "cached",
    "characteristic_polynomial",
    "cheap_quotient",
    "dominant_root",
    "door",
    "enclosure",
    "endpoints",
    "floor",
    "growth_of",
    "integer_power",
    "larger",
    "largest_modulus",
    "latex",
    "listed",
    "magnitude",
    "mpq",
    "mpz",
    "rational_text",
    "recorded",
    "reserve",
    "scalar",
    "sign",
    "size",
    "slices",
    "to_polynomial",
    "watch_growth",
    "whole",
    "with_precision",
]


class Locks:
    outer = Users.turn


def enclosure(compute: Callable[[int], arb]) -> Enclosure:
    """Return the number that compute(bits) encloses; it runs at that working precision."""
    return Enclosure(lambda bits: with_precision(bits, lambda: compute(bits)))


def recorded(result: Any, target: Any, method: str, *arguments: Any) -> Any:
    """Mark the enclosures in the result of a public call, so that they pickle as that call."""

    def mark(value: Any, indices: tuple[int | str, ...]) -> Any:
        if isinstance(value, Stored) and is_dataclass(value):
            return replace(value, **{k: mark(v, (*indices, k)) for k, v in vars(value).items()})
        if isinstance(value, list):
            return [mark(item, (*indices, k)) for k, item in enumerate(value)]
        origin: Origin = (target, method, arguments, indices)
        return Enclosure("same", value, origin=origin) if isinstance(value, Enclosure) else value

    return mark(result, ())


def growth_of(form: Any) -> Scalar:
    """Return the rate at which the terms of a non-negative closed form grow.

    It is the reciprocal of the least positive pole (Pringsheim's theorem).
    """
    if isinstance(bottom := form._bottom, RationalBlock):  # spares reducing each coefficient
        return perron_root(fmpz_poly(bottom.poly.numer().coeffs()[::-1]))
    return dominant_root(bottom.values[::-1])


def larger(a: Scalar, b: Scalar) -> Scalar:
    """Return the larger of two real numbers, even of enclosures that may be equal."""
    if isinstance(a, Enclosure) or isinstance(b, Enclosure):
        x, y = ball(a, 128), ball(b, 128)
        return Enclosure("max", a, b) if x.overlaps(y) else a if x > y else b
    return max(a, b)


def cheap_quotient(a: Scalar, b: Scalar) -> Scalar:
    """Return a/b: exactly, unless that takes a large composite field."""
    if isinstance(a, AlgebraicNumber) and isinstance(b, AlgebraicNumber):
        degree = a._field.degree * b._field.degree
        return a / b if degree <= 16 else Enclosure("same", a) / b
    return a / b


def floor(f: PowerSeries) -> int:
    """Return an exponent below which every coefficient is zero."""
    return f._floor()


def characteristic_polynomial(matrix: Sequence[Sequence[Scalar]]) -> list[Scalar]:
    """Return det(xI - A) for a rational matrix, from the constant up."""
    return from_polynomial(fmpq_mat([list(map(to_flint, row)) for row in matrix]).charpoly())


def latex(value: Any) -> str:
    """Return a whole number or series as LaTeX, with nothing elided."""
    notation = Notation(latex=True)
    return (
        value._text(notation)
        if isinstance(value, PowerSeries)
        else notation.number(scalar(value, "value"))
    )
