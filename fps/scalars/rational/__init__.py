"""Rationals: reading every accepted kind as `mpq`, and crossing to FLINT and back."""

import numbers
import re
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import repeat
from math import isfinite
from typing import Protocol, SupportsIndex, TypeAlias, cast

from flint import fmpq, fmpq_poly, fmpq_series, fmpz, fmpz_poly

from fps.support import guard
from fps.support.budget import WORKSPACE, reserve
from fps.support.errors import DomainError
from fps.support.gmp import divexact, iroot, lcm, mpq, mpz
from fps.support.text import brief

Rational: TypeAlias = mpq
Integer: TypeAlias = mpz


class HasRatio(Protocol):
    """An integer or a fraction of any library, but no float."""

    @property
    def numerator(self) -> SupportsIndex: ...
    @property
    def denominator(self) -> SupportsIndex: ...


RationalLike: TypeAlias = HasRatio | Decimal | str

ZERO, ONE = mpq(0), mpq(1)
SHORT_DIGITS = 10

_FRACTION = re.compile(r"([-+]?)(\d+)\s*/\s*(\d+)", re.ASCII)
_DECIMAL = re.compile(r"([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([-+]?)(\d+))?", re.ASCII)


def parse(text: str, name: str = "The number") -> Rational:
    """Read "3/4", "0.35" or "1e-3" exactly."""
    if match := _FRACTION.fullmatch(text.strip()):
        sign, top, bottom = match.groups()
        if not mpz(bottom, 10):
            raise _OverZeroError(f"{name} is {brief(text)}, which divides by zero.")
        value = mpq(mpz(top, 10), mpz(bottom, 10))
    elif match := _DECIMAL.fullmatch(text.strip()):
        sign, before, after, exponent_sign, exponent = match.groups("")
        shift = int(mpz(exponent or "0", 10)) * (-1 if exponent_sign == "-" else 1) - len(after)
        value = mpq(mpz(before + after, 10))
        if value:
            reserve(1, 4 * abs(shift), f"The number {brief(text)}", WORKSPACE)
            value *= mpq(10) ** shift
    else:
        raise DomainError(
            f'{name} is {brief(text)}, which is not a number like "3/4", "0.35" or "1e-3".'
        )
    return -value if sign == "-" else value


class _OverZeroError(DomainError, ZeroDivisionError):
    """A text like "1/0" is both a malformed number and a division by zero."""


def as_rational(value: object, name: str = "The number") -> Rational | None:
    """Return any accepted kind of rational as `mpq`, and `None` for what is no number at all."""
    if type(value) is mpq:
        return value
    if type(value) is int or type(value) is mpz:
        return mpq(value)
    if type(value) is Fraction:
        top, bottom = value.as_integer_ratio()
        return from_coprime(int(top), int(bottom))
    if isinstance(value, str | Decimal):
        return parse(str(value), name)
    if isinstance(value, fmpq | fmpz | numbers.Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real):
        raise TypeError(f"{name} is the float {value}, which is not exact. {_advice(value)}")
    if isinstance(value, numbers.Complex):
        raise TypeError(f"{name} is the complex float {value}, which is not exact. Use fps.I.")
    return None


def _advice(value: numbers.Real) -> str:
    """A long decimal is a rounded quotient, and writing it down would only hide the error."""
    if not isfinite(number := float(value)):
        return "It is not even finite."
    # A formula with / starts with whole values like these, and `exact` would spoil its later ones.
    # NumPy's floats are rather data.
    if number.is_integer() and not hasattr(value, "dtype"):
        return (
            "Write an integer. Python's / gives floats, which lose digits: divide exactly, with "
            "Fraction(p, q), or give a formula in n to Stream.from_formula."
        )
    if len(Decimal(repr(number)).normalize(Context()).as_tuple().digits) <= SHORT_DIGITS:
        return f'Write "{value}", or call fps.exact(). If it was computed, use Fraction instead.'
    near = Fraction(number).limit_denominator(10**6)
    example = f"{near.numerator}, {near.denominator}" if float(near) == number else "p, q"
    return f"Divide exactly, with Fraction({example}); fps.exact() would keep its rounding error."


def bit_size(value: Rational) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def power(base: Rational, exponent: int) -> Rational:
    """Return `base ** exponent`, where GMP alone would abort on an oversized result."""
    if not base and exponent < 0:
        raise ZeroDivisionError("Division by zero.")
    if base in (0, 1, -1):
        return base ** (2 - exponent % 2) if exponent else ONE
    reserve(1, (bit_size(base) - 2) * abs(exponent), "This power", WORKSPACE)
    return base**exponent


def exact_root(value: Rational, n: int) -> Rational | None:
    """Return the real n-th root of a rational, if it is rational too."""
    order = min(n, bit_size(value) + 1)  # GMP takes only a machine word
    top, bottom = iroot(abs(value.numerator), order), iroot(value.denominator, order)
    if top[1] and bottom[1] and (value >= 0 or n % 2):
        return mpq(top[0] if value >= 0 else -top[0], bottom[0])
    return None


class _Coprime:
    """A reduced pair, which `Fraction` and `mpq` copy without taking a gcd."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Integer | int, denominator: Integer | int) -> None:
        self.numerator, self.denominator = int(numerator), int(denominator)


# gmpy2 knows a Fraction by this name. A real one runs Python code when it is read, and gmpy2 would
# report a Ctrl-C in that code as a SystemError.
_Coprime.__name__ = "Fraction"
numbers.Rational.register(_Coprime)


def plain_fraction(numerator: Integer, denominator: Integer) -> Fraction:
    return Fraction(cast("Fraction", _Coprime(numerator, denominator)))


def from_coprime(numerator: Integer | int, denominator: Integer | int) -> Rational:
    """Return the `mpq` of a pair known to be reduced, with a positive denominator."""
    if denominator.bit_length() < 400:  # here the gcd is cheaper than the detour
        return mpq(numerator, denominator)
    return mpq(cast("Fraction", _Coprime(numerator, denominator)))


def nearest_float(value: Rational) -> float:
    """Return the correctly rounded float, whatever gmpy2's context says."""
    return int(value.numerator) / int(value.denominator)


def to_flint(value: Rational) -> fmpq:
    if (bottom := value.denominator) == 1:
        return fmpq(int(value))
    return fmpq(int(value.numerator), int(bottom))


def from_flint(value: fmpq) -> Rational:
    if (bottom := int(value.q)) == 1:
        return mpq(int(value.p))
    return from_coprime(int(value.p), bottom)


def common_denominator(values: Sequence[Rational]) -> Integer:
    common = mpz(1)
    for value in reversed(values):  # later terms tend to have the larger denominators
        if (bottom := value.denominator) != 1 and common % bottom:
            common = lcm(common, bottom)
    return common


def numerators_over(common: Integer, values: Iterable[Rational]) -> list[Integer]:
    if common == 1:
        return [value.numerator for value in values]
    return [value.numerator * divexact(common, value.denominator) for value in values]


def to_polynomial(values: Sequence[Rational]) -> fmpq_poly:
    """Return FLINT's polynomial; its own constructor is ten times slower on fractions."""
    if len(values) < 1000 and all(map(mpq.is_integer, values)):
        return fmpq_poly(fmpz_poly([*map(int, values)]))
    common = common_denominator(values)

    def work() -> fmpq_poly:
        return fmpq_poly(fmpz_poly(list(map(int, numerators_over(common, values)))), int(common))

    return guard.call(
        work, len(values), common.bit_length(), "A common denominator of these terms", 1
    )


def from_polynomial(polynomial: fmpq_poly | fmpq_series | fmpz_poly) -> list[Rational]:
    if isinstance(polynomial, fmpz_poly):
        return list(map(mpq, map(int, polynomial.coeffs())))
    tops, common = map(int, polynomial.numer().coeffs()), int(polynomial.denom())
    return list(map(mpq, tops) if common == 1 else map(mpq, tops, repeat(mpz(common))))
