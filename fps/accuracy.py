"""How many digits of an approximation are right."""

import numbers
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from fps.scalars import convert
from fps.scalars.algebraic.number import AlgebraicNumber, I
from fps.scalars.balls import endpoints, magnitude
from fps.scalars.enclosure import Enclosure, real_ball
from fps.scalars.number import Scalar, scalar
from fps.scalars.parametric import Parametric
from fps.scalars.radicals import root
from fps.scalars.rational import ONE, ZERO, Rational
from fps.scalars.signs import sign
from fps.series import PowerSeries, Series
from fps.support.errors import DomainError
from fps.support.gmp import mpq, mpz
from fps.support.storage import Data, Stored
from fps.support.text import brief

MAX_DIGITS = 1000
_PRECISIONS = (128, 512, 4096)  # in bits; the last resolves MAX_DIGITS
_LEAST = mpq(1, mpz(10) ** MAX_DIGITS)
_NOT_FINITE = re.compile(r"\s*[-+]?(nan|inf|infinity)\s*", re.IGNORECASE)


@dataclass(frozen=True, repr=False)
class Comparison(Stored, stored_as="fps.Comparison"):
    """The result of `compare`: how far an approximation is from the true value.

    `error` is exact and relative (absolute if the true value is 0); `None` for NaN or infinity.
    `digits` is the largest d with error <= 10**-d, from 0 up to 1,000, which an exact match gets.

    >>> compare("1/3", "0.333")
    Comparison(digits=3, error=1/1000)
    """

    digits: int
    error: Scalar | None

    def _state(self) -> list[Data]:
        return [self.digits, self.error]

    def __repr__(self) -> str:
        return f"Comparison(digits={self.digits}, error={brief(self.error)})"


def compare(exact: object, approximate: object) -> Comparison:
    """Return the correct `digits` and the relative `error` of an approximation to an exact value.

    `approximate` is a float, which counts as the very double, or a decimal. Over lists the result
    is that of the worst entry, and against a series a list stands for its coefficients from z^0
    up. Lists of different shapes, and numbers that hold symbols, raise `DomainError`.

    >>> from fps import sqrt
    >>> compare(sqrt(2), 1.41421).digits
    5
    """
    results = [_compare_one(*pair) for pair in _pairs(exact, approximate)]
    if not results:
        raise DomainError("There is nothing to compare: the lists are empty.")
    fewest = min(result.digits for result in results)
    worst, *others = (result for result in results if result.digits == fewest)
    for result in others:
        if _is_worse(result.error, worst.error):
            worst = result
    return worst


def _pairs(exact: object, approximate: object) -> Iterator[tuple[Scalar, object]]:
    if isinstance(approximate, Series) and isinstance(exact, PowerSeries):
        first = min(exact._valuation_bound(), approximate._valuation_bound(), 0)
        exact, approximate = exact[first : approximate.prec], approximate[first:]
    exact, approximate = (convert.nested(lambda x: x, side) for side in (exact, approximate))
    if isinstance(exact, PowerSeries):
        if not isinstance(approximate, list):
            raise TypeError(
                f"A series is compared with a list of its coefficients, not {brief(approximate)}."
            )
        exact = exact[: len(approximate)]
    if not isinstance(exact, list) and not isinstance(approximate, list):
        yield scalar(exact, "exact"), approximate
    elif (
        isinstance(exact, list) and isinstance(approximate, list) and len(exact) == len(approximate)
    ):
        for pair in zip(exact, approximate, strict=True):
            yield from _pairs(*pair)
    else:
        raise DomainError(f"{brief(exact)} and {brief(approximate)} do not have the same shape.")


def _is_worse(error: Scalar | None, other: Scalar | None) -> bool:
    if error is None or other is None:
        return error is None
    return sign(error, other) == 1


def _compare_one(exact: Scalar, approximate: object) -> Comparison:
    if (parts := _parts(approximate)) is None:
        return Comparison(0, None)
    real, imaginary = parts
    for value in (exact, real):
        if isinstance(value, Parametric):
            raise DomainError(f"{brief(value)} is symbolic and has no digits. Use fps.subs().")
    if real is exact:
        return Comparison(MAX_DIGITS, ZERO)
    # An error cannot be relative to 0, or to an enclosure that cannot be told from it.
    scale = exact if (sign(exact) if isinstance(exact, Enclosure) else exact) else ONE
    if imaginary and not (isinstance(exact, AlgebraicNumber) and not exact._is_real()):
        # Adjoining i to a large field, and then a square root, would take minutes.
        x, unit = (v if isinstance(v, mpq) else Enclosure("same", v) for v in (exact, scale))
        error = root(((real - x) ** 2 + imaginary**2) / unit**2, 2)
    else:
        claimed = real + I * imaginary if imaginary else real
        error = abs(claimed / exact - 1 if scale is exact else claimed - exact)
    return Comparison(_digits(error), error)


def _parts(value: object) -> tuple[Scalar, Rational] | None:
    """Return the real and imaginary parts of a float, or an exact number and 0, if finite."""
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Rational):
        parts = getattr(value, "real", value), getattr(value, "imag", 0)
        if any(part != part or abs(part) == float("inf") for part in parts):
            return None
        return convert.exact(parts[0], binary=True), convert.exact(parts[1], binary=True)
    if isinstance(value, str | Decimal) and _NOT_FINITE.fullmatch(str(value)):
        return None
    return scalar(value, "approximate"), ZERO


def _digits(error: Scalar) -> int:
    """Count exactly; for an enclosure on a boundary, return what its bounds prove."""
    if isinstance(error, mpq):
        return _rational_digits(error)
    digits = 0
    for bits in _PRECISIONS:
        ball = real_ball(error, bits)
        if ball > 1:
            return 0
        if ball.is_finite() and ball < 2:
            if magnitude(ball.abs_upper()) < -4 * MAX_DIGITS:  # its ends might not fit in memory
                return MAX_DIGITS
            most, digits = map(_rational_digits, endpoints(ball))
            if digits == most:
                return digits
    if isinstance(error, AlgebraicNumber) and error * mpz(10) ** (digits + 1) < 1:
        return digits + 1
    return digits


def _rational_digits(error: Rational) -> int:
    return MAX_DIGITS if error <= _LEAST else len(str(mpz(1 // error))) - 1
