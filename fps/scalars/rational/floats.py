"""The rationals behind a finite float: Python's, NumPy's, gmpy2's, mpmath's or SymPy's."""

import sys
from bisect import bisect
from typing import Any, TypeAlias

from fps.scalars.rational import Rational, parse, power
from fps.support.gmp import mpq

DOUBLE_BITS = 53
Float: TypeAlias = Any  # of libraries that need not be installed


def _parts(real: Float) -> tuple[int, int]:
    """Return the mantissa and the exponent of a float of many digits."""
    sign, mantissa, exponent, _ = real._mpf_
    return (-1) ** sign * int(mantissa), int(exponent)


def binary_value(real: Float) -> Rational:
    if not hasattr(real, "_mpf_"):
        return mpq(*map(int, real.as_integer_ratio()))
    mantissa, exponent = _parts(real)
    return mantissa * power(mpq(2), exponent) if mantissa else mpq(0)


def shortest_decimal(real: Float) -> Rational:
    """Return the shortest decimal that rounds to a float. Its `str` may obey a global setting."""
    if isinstance(real, float):
        return parse(float.__repr__(real))
    if hasattr(real, "dtype"):
        return parse(sys.modules["numpy"].format_float_scientific(real, unique=True))
    if not hasattr(real, "_mpf_"):
        return parse(str(real))
    value, (mantissa, exponent) = binary_value(real), _parts(real)
    # mpmath's floats do not know their precision.
    bits = getattr(real, "precision", 0) or getattr(real, "_prec", 0)
    bits = bits or max(mantissa.bit_length(), DOUBLE_BITS)
    size = mantissa.bit_length() + exponent
    if not mantissa or (bits == DOUBLE_BITS and abs(size) < 1000):
        return shortest_decimal(int(value.numerator) / int(value.denominator))
    # Below a power of two, floats lie twice as close.
    slack = power(mpq(2), size - bits - 1 - (mantissa.bit_count() == 1))

    def rounded(places: int) -> Rational:
        scale = power(mpq(10), places)
        return (2 * value * scale + 1) // 2 / scale

    # 30103/100000 is log10(2), to within the margins.
    fewest = -size * 30103 // 100_000 - 2 - abs(size) // 10**7
    places = range(fewest, fewest + bits + 8 + abs(size) // 10**6)
    return rounded(places[bisect(places, False, key=lambda k: abs(rounded(k) - value) < slack)])
