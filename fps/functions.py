"""The elementary functions, roots and substitution, for series and for numbers.

Each function is one formula over `_exp`, `_sin` and powers, so it serves all three kinds of
series, and the precision of a `Series` comes out sharp by itself. Where a kernel has the function
as a whole, a `Series` takes that instead.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, cast, overload

from fps.scalars import radicals
from fps.scalars.number import NumberLike, Scalar, is_index, scalar
from fps.series import PowerSeries, RationalSeries
from fps.series.base import Rule, exponential, logarithm
from fps.series.signatures import Kind, Table
from fps.support.classes import typed_as
from fps.support.errors import DomainError, whole
from fps.support.gmp import mpq
from fps.support.indexed import Indexed
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.series import Stream

Value = PowerSeries | Scalar
HALF = mpq(1, 2)
_DOMAINS: dict[str, tuple[str, Callable[[Scalar], bool]]] = {
    "log": ("a positive number", lambda x: x > 0),
    "asin": ("a number from -1 to 1", lambda x: -1 <= x <= 1),
    "atanh": ("a number strictly between -1 and 1", lambda x: -1 < x < 1),
}


def _apply(name: str, x: object, formula: Rule, at: int = 0, value: int = 0) -> Value:
    """Apply a function whose one exact value is `value`, at the point `at`."""
    if isinstance(x, PowerSeries):
        return x._elementary(name, at, formula)
    if isinstance(x, Indexed) or (name in ("exp", "log") and is_index(x)):
        return cast("Value", Indexed.term(x)._applied(name))
    from fps.scalars.enclosure import Enclosure, real_ball  # which no series needs

    number = scalar(x, f"The argument of {name}")
    if isinstance(number, mpq):
        if number == at:
            return mpq(value)
    elif not isinstance(number, Enclosure):
        real_ball(number, 64)  # refuses symbols and complex numbers
    if name in _DOMAINS and not _DOMAINS[name][1](number):
        raise DomainError(f"{name} needs {_DOMAINS[name][0]}, not {brief(number)}.")
    return Enclosure(name, number)


@typed_as(Table.function)
def exp(x: object) -> Value:
    """Return the exponential of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`, and a symbol a formula in age. All else is a `DomainError`.

    >>> from fps import z, O
    >>> exp(z + O(z**5))
    1 + z + z^2/2 + z^3/6 + z^4/24 + O(z^5)
    """
    return _apply("exp", x, exponential, value=1)


@typed_as(Table.function)
def log(x: object) -> Value:
    """Return the logarithm of a positive number, or of a series with constant term 1.

    A number gives an `Enclosure`, and a symbol a formula in age. All else is a `DomainError`.

    >>> from fps import z, O
    >>> log(1 + z + O(z**5))
    z - z^2/2 + z^3/3 - z^4/4 + O(z^5)
    """
    return _apply("log", x, logarithm, at=1)


@typed_as(Table.function)
def sin(x: object) -> Value:
    """Return the sine of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> sin(z + O(z**5))
    z - z^3/6 + O(z^5)
    """
    return _apply("sin", x, lambda f: f._sin())


@typed_as(Table.function)
def cos(x: object) -> Value:
    """Return the cosine of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> cos(z + O(z**5))
    1 - z^2/2 + z^4/24 + O(z^6)
    """
    return _apply("cos", x, lambda f: 1 - 2 * sin(f / 2) ** 2, value=1)


@typed_as(Table.function)
def tan(x: object) -> Value:
    """Return the tangent of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> tan(z + O(z**5))
    z + z^3/3 + O(z^5)
    """
    return _apply("tan", x, lambda f: sin(f) / cos(f))


@typed_as(Table.function)
def asin(x: object) -> Value:
    """Return the inverse sine of a number from -1 to 1, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> asin(z + O(z**5))
    z + z^3/6 + O(z^5)
    """
    return _apply("asin", x, lambda f: (f.derivative() * (1 - f * f) ** -HALF).integral())


@typed_as(Table.function)
def atan(x: object) -> Value:
    """Return the inverse tangent of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> atan(z + O(z**5))
    z - z^3/3 + O(z^5)
    """
    return _apply("atan", x, lambda f: (f.derivative() / (1 + f * f)).integral())


@typed_as(Table.function)
def sinh(x: object) -> Value:
    """Return the hyperbolic sine of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> sinh(z + O(z**5))
    z + z^3/6 + O(z^5)
    """
    return _apply("sinh", x, lambda f: (exp(f) - exp(-f)) / 2)


@typed_as(Table.function)
def cosh(x: object) -> Value:
    """Return the hyperbolic cosine of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> cosh(z + O(z**5))
    1 + z^2/2 + z^4/24 + O(z^6)
    """
    return _apply("cosh", x, lambda f: 1 + 2 * sinh(f / 2) ** 2, value=1)


@typed_as(Table.function)
def tanh(x: object) -> Value:
    """Return the hyperbolic tangent of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> tanh(z + O(z**5))
    z - z^3/3 + O(z^5)
    """
    return _apply("tanh", x, lambda f: 1 - 2 / (exp(2 * f) + 1))


@typed_as(Table.function)
def asinh(x: object) -> Value:
    """Return the inverse hyperbolic sine of a real number, or of a series with constant term 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> asinh(z + O(z**5))
    z - z^3/6 + O(z^5)
    """
    return _apply("asinh", x, lambda f: (f.derivative() * (1 + f * f) ** -HALF).integral())


@typed_as(Table.function)
def atanh(x: object) -> Value:
    """Return the inverse of `tanh`, for a number between -1 and 1 or a series that starts with 0.

    A number gives an `Enclosure`. Any other argument raises `DomainError`.

    >>> from fps import z, O
    >>> atanh(z + O(z**5))
    z + z^3/3 + O(z^5)
    """
    return _apply("atanh", x, lambda f: (f.derivative() / (1 - f * f)).integral())


@overload
def root(x: NumberLike, n: int) -> Scalar: ...
@overload
def root(x: RationalSeries, n: int) -> RationalSeries | Stream: ...
@overload
def root(x: Kind, n: int) -> Kind: ...
def root(x: NumberLike | PowerSeries, n: int) -> Value:
    """Return the n-th root of a number or series: the real one if there is one, else the principal.

    The root of a series starts with that of its first coefficient. Raises `DomainError` if n does
    not divide the first exponent, or if symbols leave no root among their rational functions.

    >>> root(-8, 3), root(-4, 2)
    (mpq(-2,1), 2*I)
    """
    n = whole(n, "n", 1)
    if isinstance(x, PowerSeries | Indexed):
        return x ** mpq(1, n)
    return radicals.root(scalar(x, "x"), n)


@overload
def sqrt(x: NumberLike) -> Scalar: ...
@overload
def sqrt(x: RationalSeries) -> RationalSeries | Stream: ...
@overload
def sqrt(x: Kind) -> Kind: ...
def sqrt(x: NumberLike | PowerSeries) -> Value:
    """Return the square root of a number or series. It is `root(x, 2)`, and fails as that does.

    >>> from fps import z
    >>> sqrt(8), sqrt(1 - 4 * z).truncate(3)
    (2*sqrt(2), 1 - 2*z - 2*z^2 + O(z^3))
    """
    return x._power(HALF) if isinstance(x, PowerSeries) else root(x, 2)
