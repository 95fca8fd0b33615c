"""Exact numbers to and from floats, decimals and bounds."""

import numbers
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, cast, overload

from fps.scalars.algebraic.number import AlgebraicNumber
from fps.scalars.balls import Interval, endpoints, magnitude
from fps.scalars.enclosure import Enclosure, real_ball
from fps.scalars.number import NumberLike, Scalar, scalar
from fps.scalars.rational import ONE, Integer, Rational, RationalLike, plain_fraction, power
from fps.scalars.rational.floats import binary_value, shortest_decimal
from fps.scalars.roots.isolation import ladder
from fps.support.errors import DomainError, whole
from fps.support.gmp import mpq, mpz
from fps.support.text import brief

Inexact: TypeAlias = NumberLike | complex
Nested: TypeAlias = Any  # lists or arrays, to a depth that no type can state


def nested(function: Callable[[Nested], object], value: Nested) -> Nested:
    """Apply a function to a value, or to each entry of nested lists or of an array."""
    if isinstance(value, str):  # NumPy's strings also look like arrays
        return function(value)
    if getattr(value, "ndim", None) == 0 and hasattr(value, "dtype"):
        return function(value[()])
    if hasattr(value, "getA"):  # the rows of a NumPy matrix are matrices again, without end
        value = value.getA()
    if isinstance(value, list | tuple | range) or hasattr(value, "ndim"):
        return [nested(function, item) for item in value]
    return function(value)


@overload
def exact(x: RationalLike | complex, binary: bool = False) -> Rational: ...  # type: ignore[overload-overlap]
@overload
def exact(x: Inexact, binary: bool = False) -> Scalar: ...  # type: ignore[overload-overlap]
@overload
def exact(x: Sequence[Inexact], binary: bool = False) -> list[Scalar]: ...  # type: ignore[overload-overlap]
@overload
def exact(x: Sequence[Sequence[Inexact]], binary: bool = False) -> list[list[Scalar]]: ...
@overload
def exact(x: object, binary: bool = False) -> Nested: ...
def exact(x: object, binary: bool = False) -> Nested:
    """Return a number, nested lists or an array as rationals. This is the one door for floats.

    A float is read as its shortest decimal, or with `binary=True` as the very double.

    >>> exact([0.1, "3/4"])
    [mpq(1,10), mpq(3,4)]
    """

    def convert(value: object) -> Scalar:
        if isinstance(value, numbers.Rational) or not isinstance(value, numbers.Complex):
            return scalar(value, "The value")
        if getattr(value, "imag", 0) != 0:
            raise DomainError(f"{value} is not a real number.")
        real = getattr(value, "real", value)
        if real != real or real in (float("inf"), float("-inf")):
            raise DomainError(f"{real} is not a finite number.")
        return binary_value(real) if binary else shortest_decimal(real)

    return nested(convert, x)


def _intervals(value: Scalar, scale: Integer) -> Iterator[Interval]:
    """Yield ever tighter bounds on value * scale, until the effort for an enclosure is spent."""
    bits = scale.bit_length() + 16
    if isinstance(value, Enclosure):
        balls = value._refinements(bits)
    else:
        bits += max(magnitude(real_ball(value, 64).mid()), 0)
        balls = (real_ball(value, working) for working in ladder(bits))
    for ball in balls:
        if ball.is_exact() or magnitude(ball.rad()) < 0:
            if ball.is_zero() or magnitude(abs(ball.mid()).max(ball.rad()).mid()) > -4 * bits:
                low, high = endpoints(ball)
                yield low * scale, high * scale
            else:  # exact ends of so tiny a number might not even fit in memory
                yield -ONE / 4 * (not ball > 0), ONE / 4 * (not ball < 0)


def _scale(places: int) -> Integer:
    return power(mpq(10), whole(places, "places", 0)).numerator


def bounds(x: NumberLike, places: int) -> tuple[Rational, Rational]:
    """Return rationals (low, high) around a real number, at most 10**-places apart.

    >>> from fps import sqrt
    >>> bounds(sqrt(2), 2)
    (mpq(141,100), mpq(71,50))
    """
    value, scale = scalar(x, "x"), _scale(places)
    if isinstance(value, mpq):
        return value, value
    if isinstance(value, Enclosure):
        scale *= 10  # a number on a line of the grid takes two cells
    for low, high in _intervals(value, scale):
        below, above = low // 1, -(-high // 1)
        if above - below <= (10 if isinstance(value, Enclosure) else 1):
            return mpq(below, scale), mpq(above, scale)
    raise cast("Enclosure", value)._undecided(
        f"bound {brief(value)} to {brief(places)} places",
        "It may divide by zero, or cancel terms that are too large.",
    )


def _nearest(value: Rational) -> Integer:
    quotient, remainder = divmod(2 * value.numerator + value.denominator, 2 * value.denominator)
    return quotient - (remainder == 0 and quotient % 2)


def to_decimal(x: NumberLike, places: int) -> Decimal:
    """Return a real number correctly rounded to `places` decimals, with ties to even.

    >>> to_decimal("2/3", 5)
    Decimal('0.66667')
    """
    value, scale = scalar(x, "x"), _scale(places)
    intervals = [(value * scale,) * 2] if isinstance(value, mpq) else _intervals(value, scale)
    for low, high in intervals:
        if (digits := _nearest(low)) == _nearest(high):
            return Decimal(f"{mpz(digits)}E-{int(places)}")
    raise cast("Enclosure", value)._undecided(f"round {brief(value)} to {brief(places)} places")


def to_fraction(x: NumberLike) -> Fraction:
    """Return a rational as a plain `Fraction` of two `int`s."""
    value = scalar(x, "x")
    if not isinstance(value, mpq):
        raise DomainError(f"{brief(value)} is {value._kind}, not a rational. See fps.bounds().")
    return plain_fraction(value.numerator, value.denominator)


def minimal_polynomial(x: NumberLike) -> list[int]:
    """Return primitive integer coefficients from the constant up, the leading one positive.

    >>> from fps import sqrt
    >>> minimal_polynomial(1 + sqrt(2))
    [-1, -2, 1]
    """
    value = scalar(x, "x")
    if isinstance(value, mpq):
        return [-int(value.numerator), int(value.denominator)]
    if not isinstance(value, AlgebraicNumber):
        raise DomainError(
            f"{brief(value)} is {value._kind}, so it has no known minimal polynomial."
        )
    return [int(c) for c in value._minimal_polynomial().coeffs()]
