"""The errors that `fps` raises, and the check of whole-number arguments."""

import operator
from _pickle import PicklingError  # `pickle` takes three times as long to import

from fps.support.text import brief


class FpsError(Exception):
    """The base of every error of `fps`.

    >>> issubclass(DomainError, FpsError)
    True
    """


class DomainError(FpsError, ValueError):
    """An operation has no exact answer for this argument.

    >>> from fps import O, exp, z
    >>> exp(1 + z + O(z**3))
    Traceback (most recent call last):
    fps.DomainError: exp needs a series whose constant term is 0, not 1: ...
    """


class PrecisionError(FpsError, IndexError):
    """A coefficient is needed that is not known.

    >>> from fps import O, z
    >>> (1 + z + O(z**2))[2]
    Traceback (most recent call last):
    fps.PrecisionError: The coefficient of z^2 is unknown: ...
    """


class NonProductiveError(FpsError, ValueError):
    """A recursive definition needs a coefficient in order to compute that very coefficient.

    >>> from fps import Stream
    >>> Stream.fixpoint(lambda f: 1 + f / 2)[0]
    Traceback (most recent call last):
    fps.NonProductiveError: Coefficient 0 is needed in order to compute itself. ...
    """


class UnfinishedError(NonProductiveError):
    """An unknown was read while its equation was still being written down."""


class UndecidedError(FpsError, ArithmeticError):
    """No finite amount of work that was tried could settle the question.

    >>> from fps import Stream
    >>> Stream(lambda n: 0) == 0
    Traceback (most recent call last):
    fps.UndecidedError: No number of coefficients can prove a Stream equal to anything. ...
    """


class LimitError(FpsError, OverflowError):
    """An operation would pass one of the `limits`.

    >>> from fps import z
    >>> (1 + z) ** 10**12
    Traceback (most recent call last):
    fps.LimitError: This power would need about ...
    """


class ZeroSeriesError(LimitError, ZeroDivisionError):
    """A stream is proved to be zero, so the search for its first term would pass any limit."""


class ZeroResidueError(DomainError, ZeroDivisionError):
    """A multiple of the modulus is both without an inverse and zero."""


class NotStorableError(FpsError, TypeError, PicklingError):
    """A value holds code, which is never stored."""


for _error in (
    FpsError,
    DomainError,
    PrecisionError,
    NonProductiveError,
    UndecidedError,
    LimitError,
):
    _error.__module__ = "fps"  # tracebacks and pickles use the public name


def whole(value: object, name: str, least: int | None = None) -> int:
    """Return `value` as an `int`, or raise an error that names the argument."""
    try:
        number = operator.index(value)  # type: ignore[arg-type]
    except TypeError:
        kind = type(value).__name__
        raise TypeError(f"{name} must be an integer, not the {kind} {brief(value)}.") from None
    if least is not None and number < least:
        raise DomainError(f"{name} must be at least {least}, not {brief(number)}.")
    return number
