"""The elementary functions, roots and substitution, for series and for numbers.

Each function is one formula over `_exp`, `_sin` and powers, so it serves all three kinds of
series, and the precision of a `Series` comes out sharp by itself.
"""

from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from fps.scalars.algebraic import number as algebraic
from fps.scalars.convert import nested
from fps.scalars.enclosure import Enclosure, real_ball
from fps.scalars.number import Scalar, coefficient, scalar
from fps.scalars.symbolic import Symbolic
from fps.series import PowerSeries
from fps.support.errors import DomainError, whole
from fps.support.text import brief

HALF = mpq(1, 2)
_DOMAINS: dict[str, tuple[str, Callable[[Scalar], bool]]] = {
    "log": ("a positive number", lambda x: x > 0),
    "asin": ("a number from -1 to 1", lambda x: -1 <= x <= 1),
    "atanh": ("a number strictly between -1 and 1", lambda x: -1 < x < 1),
}


def _apply(name: str, x: Any, formula: Callable[[Any], Any], at: int = 0, value: int = 0) -> Any:
    """Apply a function whose one exact value is `value`, at the point `at`."""
    if isinstance(x, PowerSeries):
        return x._elementary(name, at, formula)
    number = scalar(x, f"The argument of {name}")
    if isinstance(number, mpq):
        if number == at:
            return mpq(value)
    elif not isinstance(number, Enclosure):
        real_ball(number, 64)  # refuses symbols and complex numbers
    if name in _DOMAINS and not _DOMAINS[name][1](number):
        raise DomainError(f"{name} needs {_DOMAINS[name][0]}, not {brief(number)}.")
    return Enclosure(name, number)


def exp(x: Any) -> Any:
    """Return the exponential of a real number, or of a series with constant term 0.

    >>> from fps import z, O
    >>> exp(z + O(z**5))
    1 + z + z^2/2 + z^3/6 + z^4/24 + O(z^5)
    """
    return _apply("exp", x, lambda f: f._exp(), value=1)


def log(x: Any) -> Any:
    """Return the logarithm of a positive number, or of a series with constant term 1."""
    return _apply("log", x, lambda f: (f.derivative() / f).integral(), at=1)


def sin(x: Any) -> Any:
    """Return the sine of a real number, or of a series with constant term 0."""
    return _apply("sin", x, lambda f: f._sin())


def cos(x: Any) -> Any:
    """Return the cosine of a real number, or of a series with constant term 0."""
    return _apply("cos", x, lambda f: 1 - 2 * sin(f / 2) ** 2, value=1)


def tan(x: Any) -> Any:
    """Return the tangent of a real number, or of a series with constant term 0."""
    return _apply("tan", x, lambda f: sin(f) / cos(f))


def asin(x: Any) -> Any:
    """Return the inverse sine of a real number, or of a series with constant term 0."""
    return _apply("asin", x, lambda f: (f.derivative() * (1 - f * f) ** -HALF).integral())


def atan(x: Any) -> Any:
    """Return the inverse tangent of a real number, or of a series with constant term 0."""
    return _apply("atan", x, lambda f: (f.derivative() / (1 + f * f)).integral())


def sinh(x: Any) -> Any:
    """Return the hyperbolic sine of a real number, or of a series with constant term 0."""
    return _apply("sinh", x, lambda f: (exp(f) - exp(-f)) / 2)


def cosh(x: Any) -> Any:
    """Return the hyperbolic cosine of a real number, or of a series with constant term 0."""
    return _apply("cosh", x, lambda f: 1 + 2 * sinh(f / 2) ** 2, value=1)


def tanh(x: Any) -> Any:
    """Return the hyperbolic tangent of a real number, or of a series with constant term 0."""
    return _apply("tanh", x, lambda f: 1 - 2 / (exp(2 * f) + 1))


def asinh(x: Any) -> Any:
    """Return the inverse hyperbolic sine of a real number, or of a series with constant term 0."""
    return _apply("asinh", x, lambda f: (f.derivative() * (1 + f * f) ** -HALF).integral())


def atanh(x: Any) -> Any:
    """Return the inverse of `tanh`, for a real number or a series with constant term 0."""
    return _apply("atanh", x, lambda f: (f.derivative() / (1 - f * f)).integral())


def root(x: Any, n: int) -> Any:
    """Return the n-th root of a number or series: the real one if there is one, else the principal.

    >>> root(-8, 3), root(-4, 2)
    (mpq(-2,1), 2*I)
    """
    n = whole(n, "n", 1)
    return x ** mpq(1, n) if isinstance(x, PowerSeries) else algebraic.root(scalar(x, "x"), n)


def sqrt(x: Any) -> Any:
    """Return the square root of a number or series."""
    return root(x, 2)


def subs(x: Any, /, **values: Any) -> Any:
    """Return a number, series or nested lists with symbols replaced, all at once.

    >>> from fps import symbols
    >>> a, b = symbols("a b")
    >>> subs([a + b, a * b], a="1/2")
    [b + 1/2, b/2]
    """
    if "z" in values:
        raise DomainError("z is not a symbol. To replace it, call the series: f(value).")
    given = {name: coefficient(value, name) for name, value in values.items()}

    def replace(value: Any) -> Any:
        if isinstance(value, PowerSeries):
            return value._substituted(given)
        return value._substitute(given) if isinstance(value, Symbolic) else scalar(value, "x")

    return nested(replace, x)
