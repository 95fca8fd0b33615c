"""FLINT's balls, and the exact rational intervals that they stand for."""

from flint import arb

from fps.scalars.rational import Rational, nearest_float, power
from fps.support.budget import WORKSPACE, reserve
from fps.support.gmp import mpq, mpz

Interval = tuple[Rational, Rational]


def rung(bits: int) -> int:
    """Round a precision up to a power of two.

    Results are cached by rung and never taken from a higher one, so none depends on what was
    asked earlier.
    """
    reserve(16, bits, "This many digits", WORKSPACE)
    return max(64, 1 << (bits - 1).bit_length())


def rational_ball(value: Rational) -> arb:
    """Return a ball around a rational, at the working precision."""
    return arb(int(value.numerator)) / arb(int(value.denominator))


def interval_ball(low: Rational, high: Rational) -> arb:
    return rational_ball(low).union(rational_ball(high))


def dyadic(exact: arb) -> Rational:
    """Return the value of a ball of radius 0."""
    mantissa, exponent = exact.man_exp()
    if -(10**6) < (shift := int(exponent)) < 0:
        return mpq(int(mantissa), mpz(1) << -shift)
    return int(mantissa) * power(mpq(2), shift)


def endpoints(ball: arb) -> Interval:
    """Return the exact ends of a finite ball."""
    middle, radius = dyadic(ball.mid()), dyadic(ball.rad())
    return middle - radius, middle + radius


def ball_float(ball: arb) -> float | None:
    """Return the float to which every number in a finite ball rounds, if there is one."""
    low, high = map(nearest_float, endpoints(ball))
    return low if low == high else None


def magnitude(exact: arb) -> int:
    """Return an e with |x| < 2**e, for a ball of radius 0; it is sharp unless x = 0."""
    mantissa, exponent = exact.man_exp()
    return int(mantissa.bit_length() + exponent)


def log2(value: Rational) -> int:
    """Return the logarithm of |value|, to within 1."""
    return int(value.numerator.bit_length() - value.denominator.bit_length())
