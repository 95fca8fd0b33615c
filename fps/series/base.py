"""The operators and methods that every kind of series has."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import Any, ClassVar, overload

from fps.scalars.notation import Notation
from fps.scalars.number import Scalar, as_comparand, as_exponent, as_scalar, coefficient
from fps.scalars.rational import Rational
from fps.scalars.symbolic import Symbolic
from fps.support.errors import DomainError, whole
from fps.support.storage import Stored
from fps.support.text import brief

# A result is of the kind of highest rank among its operands.
CLOSED, LAZY, TRUNCATED = range(3)
KINDS: dict[int, Any] = {}


class PowerSeries(Stored):
    """The base of `RationalSeries`, `Stream` and `Series`: a formal Laurent series in z.

    A kind implements the methods that raise `NotImplementedError`. Its static ones take operands
    of its own rank or below.
    """

    __slots__ = ()
    _rank: ClassVar[int]
    __iter__ = None  # otherwise list(f) would index for ever

    def __init_subclass__(cls, stored_as: str | None = None) -> None:
        super().__init_subclass__(stored_as)
        KINDS.setdefault(cls._rank, cls)

    @staticmethod
    def _add(a: Any, b: Any) -> Any:
        raise NotImplementedError

    @staticmethod
    def _multiply(a: Any, b: Any) -> Any:
        raise NotImplementedError

    @staticmethod
    def _divide(a: Any, b: Any) -> Any:
        raise NotImplementedError

    @staticmethod
    def _hadamard(a: Any, b: Any) -> Any:
        raise NotImplementedError

    @staticmethod
    def _compose(outer: Any, inner: Any) -> Any:
        raise NotImplementedError

    @staticmethod
    def _equal(a: Any, b: Any) -> bool:
        raise NotImplementedError

    def _power(self, exponent: Rational) -> Any:
        raise NotImplementedError

    def _slice(self, start: int, stop: int | None) -> list[Scalar]:
        raise NotImplementedError

    def _floor(self) -> int:
        """Return an exponent below which every coefficient is zero."""
        raise NotImplementedError

    def _at(self, point: Scalar) -> Scalar:
        if point != 0:
            raise DomainError(
                f"Cannot evaluate a {type(self).__name__} at {brief(point)}: that is an infinite "
                "sum. Only a RationalSeries has a value at a nonzero number."
            )
        if any(self._slice(min(self._floor(), 0), 0)):
            raise ZeroDivisionError("The series has a pole at 0.")
        return self[0]

    def _map(self, function: Callable[[Scalar], Scalar]) -> Any:
        """Apply a ring homomorphism to the coefficients."""
        raise NotImplementedError

    def _substituted(self, values: Mapping[str, Scalar]) -> Any:
        """Put numbers in place of symbols."""
        return self._map(lambda c: c._substitute(values) if isinstance(c, Symbolic) else c)

    def _elementary(self, name: str, constant: int, formula: Callable[[Any], Any]) -> Any:
        """Return formula(self), a function that is exact only at this constant term."""
        require_constant(self._slice(min(self._floor(), 0), 1), constant, name)
        return formula(self)

    def _text(self, notation: Notation) -> str:
        raise NotImplementedError

    def valuation(self) -> int:
        """Return the lowest exponent with a nonzero coefficient."""
        raise NotImplementedError

    def truncate(self, n: int) -> Any:
        """Return the `Series` of the coefficients below z^n."""
        raise NotImplementedError

    def derivative(self) -> Any:
        """Return df/dz."""
        raise NotImplementedError

    def integral(self) -> Any:
        """Return the antiderivative whose constant term is 0."""
        raise NotImplementedError

    def reversion(self) -> Any:
        """Return the g with f(g) = z."""
        raise NotImplementedError

    def inverse(self) -> Any:
        """Return 1/f."""
        return 1 / self

    def hadamard(self, g: Any) -> Any:
        """Return the series of the products f[n] * g[n]."""
        return _binary("_hadamard", self, series(g, "g"))

    def coefficients(self) -> Iterator[Scalar]:
        """Iterate over the coefficients from z^0 on."""
        return (self[n] for n in count())

    def __call__(self, g: Any) -> Any:
        """Return the composition f(g), or the value at a number."""
        if (point := as_scalar(g, "The argument")) is not None:
            return self._at(point)
        return _binary("_compose", self, series(g, "The argument"))

    @overload
    def __getitem__(self, index: slice) -> list[Scalar]: ...
    @overload
    def __getitem__(self, index: int) -> Scalar: ...
    def __getitem__(self, index: int | slice) -> Any:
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

    def __add__(self, other: Any) -> Any:
        return _binary("_add", self, as_series(other))

    def __mul__(self, other: Any) -> Any:
        return _binary("_multiply", self, as_series(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __sub__(self, other: Any) -> Any:
        operand = as_series(other)
        return NotImplemented if operand is None else self + -operand

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> Any:
        return _binary("_divide", self, as_series(other))

    def __rtruediv__(self, other: Any) -> Any:
        return _binary("_divide", as_series(other), self)

    def __pow__(self, exponent: Any) -> Any:
        return self._power(as_exponent(exponent))

    def __eq__(self, other: object) -> Any:
        operand = other if isinstance(other, PowerSeries) else as_comparand(other)
        return _binary("_equal", self, None if operand is None else as_series(operand))

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __repr__(self) -> str:
        return self._text(Notation(short=True))

    def __str__(self) -> str:
        return self._text(Notation())

    def _repr_latex_(self) -> str:
        return f"${self._text(Notation(short=True, latex=True))}$"


def _binary(operation: str, a: PowerSeries | None, b: PowerSeries | None) -> Any:
    if a is None or b is None:
        return NotImplemented
    return getattr(a if a._rank >= b._rank else b, operation)(a, b)


def as_series(value: Any, name: str = "The operand") -> PowerSeries | None:
    """Return a series as it is, a number as a closed form, and `None` for anything else."""
    if isinstance(value, PowerSeries):
        return value
    number = as_scalar(value, name)
    return None if number is None else KINDS[CLOSED]._monomial(coefficient(number, name), 0)


def series(value: Any, name: str) -> PowerSeries:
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
