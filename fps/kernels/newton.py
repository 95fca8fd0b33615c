"""Newton's iterations, on the polynomials of any ring whose products are fast.

Each step doubles the known terms, and has its size checked first.
"""

from collections.abc import Callable
from typing import TypeVar

from fps.kernels.rings.packed import PackedRing
from fps.scalars.rational import Rational
from fps.support.gmp import mpq

P = TypeVar("P")


def exp(ring: PackedRing[P], f: P, length: int) -> P:
    if length <= 2:
        return ring.truncate(ring.add(ring.one, f), length)
    y = exp(ring, f, known := (length + 1) // 2)
    return _step(ring, f, y, y, known, length)


def tan(ring: PackedRing[P], f: P, length: int, sign: int) -> P:
    """The sign is -1 for the tangent, and 1 for the hyperbolic one."""
    if length <= 3:
        return ring.truncate(f, length)
    y = tan(ring, f, known := (length + 1) // 2, sign)
    ring.reserve_product(y, y, length)
    factor = (ring.subtract if sign > 0 else ring.add)(ring.one, ring.multiply(y, y, length))
    return _step(ring, f, y, factor, known, length)


def _step(ring: PackedRing[P], f: P, y: P, factor: P, known: int, length: int) -> P:
    """Extend the solution of y' = factor(y) * f', given `known` terms and the factor at those."""
    rest, shift, multiply = length - known, ring.shift, ring.multiply
    ring.reserve_product(factor, f := ring.truncate(f, length), length)
    # Below z^(known - 1) the equation holds, and from there on y' has no terms.
    error = shift(multiply(ring.derivative(f), factor, length - 1), 1 - known)
    rate = multiply(error, ring.inverse(factor, rest), rest)
    change = shift(ring.integral(shift(rate, known - 1)), -known)
    return ring.add(y, shift(multiply(factor, change, rest), known))


def power(ring: PackedRing[P], f: P, exponent: Rational, length: int) -> P:
    """For an f that starts with 1. This divides by nothing but the order of the root."""
    p, q = int(exponent.numerator), int(exponent.denominator)
    whole = max(-(-p // q), 0)  # f^(p/q) is f^whole times a power of f^(-1/q)
    share = ring.constant(mpq(-1, q))
    root = ring.inverse(f, length) if q == 1 else _inverse_root(ring, f, q, share, length)
    result = root if whole * q - p == 1 else ring.power(root, whole * q - p, length)
    ring.reserve_product(result, f, length)
    factor = f if whole == 1 else ring.power(f, whole, length)
    return ring.multiply(factor, result, length) if whole else result


def _inverse_root(ring: PackedRing[P], f: P, order: int, share: P, length: int) -> P:
    if length <= 2:  # 1 + (f - 1) * share
        return ring.add(ring.one, ring.multiply(ring.subtract(f, ring.one), share, length))
    y = _inverse_root(ring, f, order, share, known := (length + 1) // 2)
    ring.reserve_product(y, f, length)
    error = ring.shift(ring.multiply(f, ring.power(y, order, length), length), -known)
    change = ring.multiply(ring.multiply(error, share, length - known), y, length - known)
    return ring.add(y, ring.shift(change, known))


def revert(ring: PackedRing[P], f: P, length: int, compose: Callable[[P, P, int], P]) -> P:
    """For an f that starts at z^1. This divides by nothing but its first coefficient."""
    if length <= 2:
        return ring.shift(ring.inverse(ring.shift(f, -1), 1), 1)
    y = revert(ring, f, known := length // 2 + 1, compose)
    error = ring.shift(compose(f, y, length), -known)
    ring.reserve_product(error, y, length - known)
    # 1/f'(y) is y', to as many terms as the error needs.
    change = ring.multiply(error, ring.derivative(y), length - known)
    return ring.subtract(y, ring.shift(change, known))
