"""How many digits of an approximation are right."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq, mpz

from fps.scalars import convert
from fps.scalars.algebraic import I
from fps.scalars.balls import endpoints
from fps.scalars.enclosure import real_ball
from fps.scalars.number import Scalar, scalar
from fps.scalars.rational import ONE, Rational, power
from fps.series import PowerSeries
from fps.support.errors import DomainError, UndecidedError
from fps.support.storage import Stored
from fps.support.text import brief

MAX_DIGITS = 1000


@dataclass(frozen=True)
class Comparison(Stored, stored_as="fps.Comparison"):
    """`error` is exact and relative (absolute if the true value is 0), or `None` for NaN.

    `digits` is the largest d with error <= 10**-d, from 0 up to 1,000, which an exact match gets.
    """

    digits: int
    error: Scalar | None

    def _state(self) -> list[Any]:
        return [self.digits, self.error]


def compare(exact: Any, approximate: Any) -> Comparison:
    """Say how good a float or decimal is; over lists, or a series and a list, the worst.

    >>> from fps import sqrt
    >>> compare(sqrt(2), 1.41421).digits
    5
    """
    results = [
        _compare_one(*pair) for pair in _pairs(exact, convert.nested(lambda x: x, approximate))
    ]
    if not results:
        raise DomainError("There is nothing to compare: the lists are empty.")
    return max(results, key=_badness)


def _pairs(exact: Any, approximate: Any) -> Iterator[tuple[Scalar, Any]]:
    if isinstance(exact, PowerSeries) and isinstance(approximate, list):
        exact = exact[: len(approximate)]
    exact = convert.nested(lambda x: scalar(x, "exact"), exact)
    if not isinstance(exact, list) and not isinstance(approximate, list):
        yield exact, approximate
    elif (
        isinstance(exact, list) and isinstance(approximate, list) and len(exact) == len(approximate)
    ):
        for pair in zip(exact, approximate, strict=True):
            yield from _pairs(*pair)
    else:
        raise DomainError(f"{brief(exact)} and {brief(approximate)} do not have the same shape.")


def _badness(result: Comparison) -> tuple[bool, int, Rational]:
    if result.error is None:
        return True, 0, ONE
    ball = real_ball(result.error, 256)
    return False, -result.digits, endpoints(ball)[1] if ball.is_finite() else ONE


def _compare_one(exact: Scalar, approximate: Any) -> Comparison:
    if not isinstance(approximate, str) and not _is_finite(approximate):
        return Comparison(0, None)
    if getattr(approximate, "imag", 0):
        claimed = convert.exact(approximate.real, True) + I * convert.exact(approximate.imag, True)
    else:
        claimed = convert.exact(approximate, binary=True)
    try:
        relative = bool(exact)
    except UndecidedError:  # an enclosure that cannot be told from 0
        relative = False
    error = abs(claimed / exact - 1 if relative else claimed - exact)
    return Comparison(_digits(error), error)


def _is_finite(value: Any) -> bool:
    if hasattr(value, "is_finite") and callable(value.is_finite):
        return bool(value.is_finite())
    parts = (value.real, value.imag) if hasattr(value, "imag") else ()
    return all(part == part and abs(part) != float("inf") for part in parts)


def _digits(error: Scalar) -> int:
    """Return the digits that bounds on the error prove."""
    for places in (24, 120, MAX_DIGITS + 8):
        low, high = convert.bounds(error, places)
        if (digits := _rational_digits(high)) == _rational_digits(low):
            break
    return digits


def _rational_digits(error: Rational) -> int:
    if error <= power(mpq(10), -MAX_DIGITS):
        return MAX_DIGITS
    return len(str(mpz(1 // error))) - 1
