"""Roots of numbers of any kind. Algebraic numbers load only when a root is one."""

from fps.scalars.number import Number, Scalar, integer_power
from fps.scalars.rational import Rational, exact_root


def root(value: Scalar, n: int) -> Scalar:
    """Return the real n-th root if there is one, else the principal one."""
    if n == 1:
        return value
    if isinstance(value, Number):
        return value._root(n)
    if (rational := exact_root(value, n)) is not None:
        return rational
    from fps.scalars.algebraic.number import surd

    return surd(value, n)


def rational_power(value: Scalar, exponent: Rational) -> Scalar:
    return integer_power(root(value, int(exponent.denominator)), int(exponent.numerator))
