"""Taking symbolic numbers and series apart by their symbols, and putting values in."""

from collections.abc import Sequence
from typing import overload

from fps.scalars.convert import Nested, nested
from fps.scalars.number import NumberLike, Scalar, coefficient, scalar
from fps.scalars.symbolic import Symbolic
from fps.series import PowerSeries
from fps.series.signatures import Kind
from fps.support.errors import DomainError


@overload
def subs(x: NumberLike, /, **values: NumberLike) -> Scalar: ...  # type: ignore[overload-overlap]
@overload
def subs(x: Kind, /, **values: NumberLike) -> Kind: ...
@overload
def subs(x: Sequence[NumberLike], /, **values: NumberLike) -> list[Scalar]: ...
@overload
def subs(x: Sequence[object], /, **values: NumberLike) -> list[Nested]: ...
def subs(x: object, /, **values: object) -> Nested:
    """Return a number, series or nested lists with symbols replaced, all at once.

    >>> from fps import symbols
    >>> a, b = symbols("a b")
    >>> subs([a + b, a * b], a="1/2")
    [b + 1/2, b/2]
    """
    if "z" in values:
        raise DomainError("z is not a symbol. To replace it, call the series: f(value).")
    given = {name: coefficient(value, name) for name, value in values.items()}

    def replace(value: object) -> PowerSeries | Scalar:
        if isinstance(value, PowerSeries):
            return value._substituted(given)
        return value._substitute(given) if isinstance(value, Symbolic) else scalar(value, "x")

    return nested(replace, x)
