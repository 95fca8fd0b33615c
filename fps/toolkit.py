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
from fps.scalars.number import NumberLike, Scalar, are_rational, integer_power, listed, scalar, size
from fps.scalars.rational import ONE, ZERO, from_flint, from_polynomial, to_flint, to_polynomial
from fps.scalars.roots.eigenvalues import roots_by_modulus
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
    "are_rational",
    "ball",
    "brief",
    "cached",
    "characteristic_polynomial",
    "cheap_quotient",
    "complex_parts",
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
    "roots_by_modulus",
    "same_formula",
    "scalar",
    "sign",
    "size",
    "slices",
    "solve_rational",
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


def solve_rational(
    matrix: Sequence[Sequence[mpq]], rights: Sequence[Sequence[mpq]]
) -> list[list[Scalar]] | None:
    """Return the x with matrix·x = right for each right side, or `None` if it is singular."""
    a, b = (fmpq_mat([list(map(to_flint, row)) for row in rows]) for rows in (matrix, rights))
    bits = 2 * sum(max(map(size, row)) for row in (*matrix, *rights))
    try:
        x = door.call(
            lambda: a.solve(b.transpose()), len(matrix) * len(rights), bits, "This solution", 2
        )
    except ZeroDivisionError:
        return None
    return [list(map(from_flint, row)) for row in x.transpose().tolist()]


def complex_parts(value: Scalar) -> tuple[Scalar, Scalar]:
    """Return the real and imaginary parts: enclosures, unless the number is its own real part."""
    if not isinstance(value, AlgebraicNumber) or value._is_real():
        return value, ZERO
    ball = value._ball
    return Enclosure(lambda bits: ball(bits).real), Enclosure(lambda bits: ball(bits).imag)


def same_formula(a: Scalar, b: Scalar) -> bool:
    """Say whether two numbers were built alike, the only way to prove enclosures equal."""
    pairs, seen = [(a, b)], set()
    for x, y in pairs:
        if x is y or (id(x), id(y)) in seen:
            continue
        seen.add((id(x), id(y)))
        if isinstance(x, Enclosure) and isinstance(y, Enclosure):
            if x._operation != y._operation:
                return False
            pairs += zip(x._operands, y._operands, strict=True)
        elif isinstance(x, Enclosure) or isinstance(y, Enclosure) or x != y:
            return False
    return True


def latex(value: Any) -> str:
    """Return a whole number or series as LaTeX, with nothing elided."""
    notation = Notation(latex=True)
    return (
        value._text(notation)
        if isinstance(value, PowerSeries)
        else notation.number(scalar(value, "value"))
    )
