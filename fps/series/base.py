"""The operators and methods that every kind of series has."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import TYPE_CHECKING, ClassVar, NoReturn, SupportsIndex, cast, overload

from fps.scalars.notation import Notation
from fps.scalars.number import (
    Expression,
    Number,
    Scalar,
    as_comparand,
    as_scalar,
    coefficient,
    no_caret,
)
from fps.scalars.rational import Rational
from fps.scalars.symbolic import Symbolic, slope
from fps.series.signatures import Kind, Table
from fps.support.classes import typed_as
from fps.support.errors import DomainError, NotStorableError, whole
from fps.support.storage import Data, Stored
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.series import RationalSeries, Series, Stream

# A result is of the kind of highest rank among its operands.
CLOSED, LAZY, TRUNCATED = range(3)


class Kinds:
    """The kinds, for the modules below them. Each enters itself as it is defined."""

    closed: type[RationalSeries]
    lazy: type[Stream]


class PowerSeries(Stored):
    """The base of `RationalSeries`, `Stream` and `Series`: a formal Laurent series in z.

    The static methods of a kind take operands of its own rank or below.
    """

    __slots__ = ()
    _rank: ClassVar[int]
    __iter__ = None  # otherwise list(f) would index for ever

    def __init_subclass__(cls, stored_as: str | None = None) -> None:
        super().__init_subclass__(stored_as)
        if "_rank" in vars(cls):
            setattr(Kinds, ("closed", "lazy", "truncated")[cls._rank], cls)

    @staticmethod
    @abstractmethod
    def _add(a: PowerSeries, b: PowerSeries) -> PowerSeries: ...

    @staticmethod
    @abstractmethod
    def _multiply(a: PowerSeries, b: PowerSeries) -> PowerSeries: ...

    @staticmethod
    @abstractmethod
    def _divide(a: PowerSeries, b: PowerSeries) -> PowerSeries: ...

    @staticmethod
    @abstractmethod
    def _hadamard(a: PowerSeries, b: PowerSeries) -> PowerSeries: ...

    @staticmethod
    @abstractmethod
    def _compose(outer: PowerSeries, inner: PowerSeries) -> PowerSeries: ...

    @staticmethod
    @abstractmethod
    def _equal(a: PowerSeries, b: PowerSeries) -> bool: ...

    @abstractmethod
    def _power(self, exponent: Rational) -> PowerSeries: ...

    @abstractmethod
    def _exp(self) -> PowerSeries:
        """Return the exponential; `_elementary` has checked the constant term."""

    @abstractmethod
    def _sin(self) -> PowerSeries: ...

    @abstractmethod
    def _sympy_(self) -> Expression: ...

    @abstractmethod
    def _slice(self, start: int, stop: int | None) -> list[Scalar]: ...

    @abstractmethod
    def _floor(self) -> int:
        """Return an exponent below which every coefficient is zero."""

    def _state(self) -> list[Data]:
        raise NotStorableError("A Stream holds code, so it cannot be pickled. Store f.truncate(n).")

    def _at(self, point: Scalar) -> Scalar:
        if point != 0:
            raise DomainError(
                f"Cannot evaluate a {type(self).__name__} at {brief(point)}: that is an infinite "
                "sum. Only a RationalSeries has a value at a nonzero number."
            )
        if any(self._slice(min(self._floor(), 0), 0)):
            raise ZeroDivisionError("The series has a pole at 0.")
        return self[0]

    @abstractmethod
    def _map(self: Kind, function: Callable[[Scalar], Scalar]) -> Kind:
        """Apply a ring homomorphism to the coefficients; for the other kinds, any linear map."""

    def _substituted(self: Kind, values: Mapping[str, Scalar]) -> Kind:
        """Put numbers in place of symbols."""
        return self._map(lambda c: c._substitute(values) if isinstance(c, Symbolic) else c)

    def _slope(self: Kind, symbol: str) -> Kind:
        """Differentiate by a symbol."""
        return self._map(lambda c: slope(c, symbol))

    def _elementary(self, name: str, constant: int, formula: Rule) -> PowerSeries:
        """Return formula(self), a function that is exact only at this constant term."""
        require_constant(self._slice(min(self._floor(), 0), 1), constant, name)
        return formula(self)

    @abstractmethod
    def _text(self, notation: Notation) -> str: ...

    @abstractmethod
    def valuation(self) -> int:
        """Return the lowest exponent with a nonzero coefficient."""

    @abstractmethod
    def truncate(self, n: int) -> Series:
        """Return the `Series` of the coefficients below z^n."""

    @abstractmethod
    def derivative(self: Kind) -> Kind:
        """Return df/dz."""

    @abstractmethod
    def integral(self) -> PowerSeries:
        """Return the antiderivative whose constant term is 0."""

    @abstractmethod
    def reversion(self) -> PowerSeries:
        """Return the g with f(g) = z."""

    def inverse(self: Kind) -> Kind:
        """Return 1/f."""
        return 1 / self

    @typed_as(Table.hadamard)
    def hadamard(self: PowerSeries, g: object) -> PowerSeries:
        """Return the series of the products f[n] * g[n]."""
        return _binary("_hadamard", self, series(g, "g"))

    def coefficients(self) -> Iterator[Scalar]:
        """Iterate over the coefficients from z^0 on."""
        return (self[n] for n in count())

    @typed_as(Table.call)
    def __call__(self: PowerSeries, g: object) -> PowerSeries | Scalar:
        """Return the composition f(g), or the value at a number."""
        if (point := as_scalar(g, "The argument")) is not None:
            return self._at(point)
        return _binary("_compose", self, series(g, "The argument"))

    @overload
    def __getitem__(self, index: slice) -> list[Scalar]: ...
    @overload
    def __getitem__(self, index: SupportsIndex) -> Scalar: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Scalar | list[Scalar]:
        if not isinstance(index, slice):
            n = whole(index, "The exponent")
            return self._slice(n, n + 1)[0]
        start = 0 if index.start is None else whole(index.start, "The start of a slice")
        step = 1 if index.step is None else whole(index.step, "The step of a slice", 1)
        if index.stop is not None:
            stop = whole(index.stop, "The end of a slice")
            return self._slice(start, stop)[::step] if start < stop else []
        if self._rank != TRUNCATED:
            raise DomainError(f"A {type(self).__name__} has no last term. Write an end: f[:10].")
        return self._slice(start, None)[::step]

    @typed_as(Table.arithmetic)
    def __add__(self: PowerSeries, other: object) -> PowerSeries:
        return _binary("_add", self, as_series(other))

    @typed_as(Table.arithmetic)
    def __mul__(self: PowerSeries, other: object) -> PowerSeries:
        return _binary("_multiply", self, as_series(other))

    @typed_as(Table.arithmetic)
    def __radd__(self: PowerSeries, other: object) -> PowerSeries:
        return _binary("_add", self, as_series(other))

    @typed_as(Table.arithmetic)
    def __rmul__(self: PowerSeries, other: object) -> PowerSeries:
        return _binary("_multiply", self, as_series(other))

    def __neg__(self: Kind) -> Kind:
        return self * -1

    def __pos__(self: Kind) -> Kind:
        return self

    @typed_as(Table.arithmetic)
    def __sub__(self: PowerSeries, other: object) -> PowerSeries:
        operand = as_series(other)
        return _binary("_add", self, None if operand is None else -operand)

    @typed_as(Table.arithmetic)
    def __rsub__(self: PowerSeries, other: object) -> PowerSeries:
        return _binary("_add", -self, as_series(other))

    @typed_as(Table.arithmetic)
    def __truediv__(self: PowerSeries, other: object) -> PowerSeries:
        return _binary("_divide", self, as_series(other))

    @typed_as(Table.arithmetic)
    def __rtruediv__(self: PowerSeries, other: object) -> PowerSeries:
        return _binary("_divide", as_series(other), self)

    @typed_as(Table.power)
    def __pow__(self: PowerSeries, exponent: object) -> PowerSeries:
        if isinstance(exponent, Kinds.closed) and exponent._is_constant():
            exponent = exponent[0]
        number = as_scalar(exponent, "The exponent")
        if number is not None and not isinstance(number, Number):
            return self._power(number)
        factor = series(exponent, "The exponent")
        name = f"The power {brief(number)}" if number is not None else "A power by a series"
        return (factor * self._elementary(name, 1, logarithm))._elementary("exp", 0, exponential)

    def __xor__(self, exponent: NoReturn) -> NoReturn:
        raise no_caret()

    __rxor__ = __xor__

    def __eq__(self, other: object) -> bool:
        operand = other if isinstance(other, PowerSeries) else as_comparand(other)
        return cast(
            "bool", _binary("_equal", self, None if operand is None else as_series(operand))
        )

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __repr__(self) -> str:
        return self._text(Notation(short=True))

    def __str__(self) -> str:
        return self._text(Notation())

    def _repr_latex_(self) -> str:
        return f"${self._text(Notation(short=True, latex=True))}$"


Rule = Callable[[PowerSeries], PowerSeries]


def exponential(f: PowerSeries) -> PowerSeries:
    return f._exp()


def logarithm(f: PowerSeries) -> PowerSeries:
    return (f.derivative() / f).integral()


def _binary(operation: str, a: PowerSeries | None, b: PowerSeries | None) -> PowerSeries:
    if a is None or b is None:
        return cast("PowerSeries", NotImplemented)
    result: PowerSeries = getattr(a if a._rank >= b._rank else b, operation)(a, b)
    return result


def as_series(value: object, name: str = "The operand") -> PowerSeries | None:
    """Return a series as it is, a number as a closed form, and `None` for anything else."""
    if isinstance(value, PowerSeries):
        return value
    number = as_scalar(value, name)
    return None if number is None else Kinds.closed._monomial(coefficient(number, name), 0)


def series(value: object, name: str) -> PowerSeries:
    found = as_series(value, name)
    if found is None:
        raise TypeError(f"{name} is {brief(value)}, which is neither a series nor a number.")
    return found


def require_constant(head: list[Scalar], constant: int, name: str) -> None:
    """Check the coefficients up to z^0 of the argument of a function."""
    if any(head[:-1]):
        raise DomainError(f"{name} needs a series without negative powers of z.")
    if head[-1] != constant:
        raise DomainError(
            f"{name} needs a series whose constant term is {constant}, not {brief(head[-1])}: "
            "otherwise the coefficients of the result have no exact value."
        )


def power_valuation(valuation: int, exponent: Rational) -> int:
    """Return the valuation of a power, if the power exists."""
    if (result := valuation * exponent).denominator != 1:
        raise DomainError(
            f"The power {brief(exponent)} of a series that starts at z^{brief(valuation)} would "
            f"start at z^({brief(result)}), which is not a whole power of z."
        )
    return int(result)


def no_integral(residue: Scalar) -> DomainError:
    return DomainError(
        f"The coefficient of 1/z is {brief(residue)}, whose integral is a logarithm, not a series."
    )


def no_reversion() -> DomainError:
    return DomainError("Reversion needs a series that starts at z^1: f[0] = 0 and f[1] nonzero.")
