"""Texts of values that stay short, and that avoid Python's limit on the digits of an `int`."""

import numbers
from typing import SupportsIndex

from fps.support.gmp import mpq, mpz

MAX_DIGITS = 40
MAX_CHARACTERS = 120


def integer_text(value: SupportsIndex, short: bool = False) -> str:
    """Return the digits of an integer; if `short`, those of a long one are elided."""
    number = mpz(value)
    if short and number.bit_length() > 10**6:  # converting it would take seconds
        return f"{'-' * (number < 0)}<about {abs(number).num_digits()} digits>"
    text = str(number)
    if short and len(text) > MAX_DIGITS:
        return f"{text[:8]}...{text[-8:]}<{len(text) - (number < 0)} digits>"
    return text


def rational_text(value: mpq | numbers.Rational, short: bool = False) -> str:
    """Return "p/q", or "p" for an integer."""
    top = integer_text(int(value.numerator), short)
    if value.denominator == 1:
        return top
    return f"{top}/{integer_text(int(value.denominator), short)}"


def elide(text: str, most: int = MAX_CHARACTERS) -> str:
    """Cut the middle out of a long text."""
    return text if len(text) <= most else f"{text[: most - 25]} ... {text[-20:]}"


def brief(value: object) -> str:
    """Return a short text of any value, for messages."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return rational_text(value, short=True)
    try:
        return elide(repr(value))
    except ValueError:  # it holds an int beyond Python's limit on digits
        return f"<a {type(value).__name__}>"
