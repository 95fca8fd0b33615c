"""The operators and methods that every kind of series has."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from types import FunctionType
from typing import TYPE_CHECKING, ClassVar, NoReturn, SupportsIndex, cast, overload

from fps.scalars.notation import Notation, Written
from fps.scalars.number import (
    Expression,
    Number,
    Scalar,
    as_comparand,
    as_scalar,
    coefficient,
    is_index,
    no_caret,
)
from fps.scalars.parametric import derivative, substituted
from fps.scalars.rational import Rational, as_rational
from fps.scalars.residue import Residue, different_moduli, reduced
from fps.series.requirements import require_constant
from fps.series.signatures import Kind, Table
from fps.support.classes import typed_as
from fps.support.errors import DomainError, UnfinishedError, whole
from fps.support.indexed import Indexed
from fps.support.loading import ProvidedBy
from fps.support.storage import Stored
from fps.support.text import brief, integer_text

if TYPE_CHECKING:
    from fps.formulas.terms import Term
    from fps.series import RationalSeries, Series, Stream

# A result is of the kind of highest rank among its operands.
CLOSED, LAZY, TRUNCATED = range(3)


class Kinds:
    """The kinds, for the modules below them. Each enters itself as it is defined."""

    closed = cast("type[RationalSeries]", ProvidedBy("fps.series.closed"))
    lazy = cast("type[Stream]", ProvidedBy("fps.series.streams.stream"))
    truncated = cast("type[Series]", ProvidedBy("fps.series.truncated"))


class PowerSeries(Written, Stored):
    """The base of `RationalSeries`, `Stream` and `Series`: a formal Laurent series in z.

    Series of all kinds mix with each other and with exact numbers in `+ - * /` and `**`. `f[n]` is
    the coefficient of z^n, `f[m:n]` a list of them, and `f(g)` a composition.

    >>> from fps import z
    >>> isinstance(1 / (1 - z), PowerSeries)
    True
    """

    __slots__ = ()
    _rank: ClassVar[int]
    _modulus: int  # m for a series over Z/m, and otherwise 0
    __iter__ = None  # otherwise list(f) would index for ever

    def __init_subclass__(cls, stored_as: str | None = None) -> None:
        super().__init_subclass__(stored_as)
        if "_rank" in vars(cls):
            setattr(Kinds, ("closed", "lazy", "truncated")[cls._rank], cls)
        for name, method in vars(cls).items():  # an override keeps the help of its public call
            if isinstance(method, FunctionType) and hasattr(PowerSeries, name):
                method.__doc__ = method.__doc__ or getattr(PowerSeries, name).__doc__

    # These take operands of the kind's own rank or below, both over Z/m if either is.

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
    def _valuation_bound(self) -> int:
        """Return an exponent below which every coefficient is zero."""

    @abstractmethod
    def _reduced(self: Kind, modulus: int) -> Kind:
        """Return this series over Z/m, which is not its ring yet."""

    def _modulo(self: Kind, modulus: int) -> Kind:
        return self if modulus in (0, self._modulus) else self._reduced(modulus)

    def _typed(self, values: list[Scalar]) -> list[Scalar]:
        """Make residues of the plain zeros that pad a modular series."""
        modulus = self._modulus
        return [reduced(value, modulus) for value in values] if modulus else values

    @abstractmethod
    def _section(self: Kind, step: int, offset: int) -> Kind: ...

    @abstractmethod
    def _by_factorials(self, exponent: int) -> PowerSeries:
        """Multiply coefficient n by (n!)**exponent, which is 1 or -1."""

    def _at(self, point: Scalar) -> Scalar:
        if point != 0:
            raise DomainError(
                f"Cannot evaluate a {type(self).__name__} at {brief(point)}: that is an infinite "
                "sum. Only a RationalSeries has a value at a nonzero number."
            )
        if any(self._slice(min(self._valuation_bound(), 0), 0)):
            raise ZeroDivisionError("The series has a pole at 0.")
        return self[0]

    @abstractmethod
    def _map(self: Kind, function: Callable[[Scalar], Scalar]) -> Kind:
        """Apply a ring homomorphism to the coefficients; for the other kinds, any linear map."""

    def _substituted(self: Kind, values: Mapping[str, Scalar]) -> Kind:
        """Put numbers in place of symbols."""
        return self._map(lambda c: substituted(c, values))

    def _partial(self: Kind, symbol: str) -> Kind:
        """Differentiate by a symbol."""
        return self._map(lambda c: derivative(c, symbol))

    def _elementary(self, name: str, constant: int, formula: Rule) -> PowerSeries:
        """Return formula(self), a function that is exact only at this constant term."""
        require_constant(self._slice(min(self._valuation_bound(), 0), 1), constant, name)
        return formula(self)._modulo(self._modulus)

    @abstractmethod
    def valuation(self) -> int:
        """Return the lowest exponent with a nonzero coefficient.

        Raises `DomainError` for the zero series, `PrecisionError` if every known term is 0, and
        `LimitError` if a stream shows only zeros for as long as `limits(search=...)` allows.

        >>> from fps import z
        >>> (z**3 / (1 - z)).valuation()
        3
        """

    @abstractmethod
    def truncate(self, n: int) -> Series:
        """Return the `Series` of the coefficients below z^n.

        Raises `PrecisionError` if a `Series` is not known that far.

        >>> from fps import z
        >>> (1 / (1 - z)).truncate(3)
        1 + z + z^2 + O(z^3)
        """

    @abstractmethod
    def derivative(self: Kind) -> Kind:
        """Return the derivative by z. For that by a symbol, use `fps.diff`.

        >>> from fps import z
        >>> (1 + z + z**3).derivative()
        1 + 3*z^2
        """

    @abstractmethod
    def integral(self) -> PowerSeries:
        """Return the antiderivative whose constant term is 0.

        Raises `DomainError` at a term in 1/z, and over Z/m at an exponent without an inverse.

        >>> from fps import z
        >>> (1 + z).integral()
        z + z^2/2
        """

    @abstractmethod
    def reversion(self) -> PowerSeries:
        """Return the inverse under composition: the series g with f(g) = z.

        Raises `DomainError` unless the first nonzero term is the one in z^1.

        >>> from fps import z
        >>> (z - z**2).reversion()
        z + z^2 + 2*z^3 + 5*z^4 + 14*z^5 + 42*z^6 + ...
        """

    def inverse(self: Kind) -> Kind:
        """Return 1/f, which fails as a division does. For the inverse function, see `reversion`.

        >>> from fps import z
        >>> (1 - z).inverse()
        1/(1 - z)
        """
        return 1 / self

    @typed_as(Table.hadamard)
    def hadamard(self: PowerSeries, g: object) -> PowerSeries:
        """Return the series of the products f[n] * g[n], for a series g of any kind.

        >>> from fps import z
        >>> (1 / (1 - 2 * z)).hadamard(1 / (1 - 3 * z))
        1/(1 - 6*z)
        """
        return _binary("_hadamard", self, series(g, "g"))

    def section(self: Kind, step: int, offset: int = 0) -> Kind:
        """Return the series whose coefficient n is f[step*n + offset], for a `step` from 1 on.

        Negative n count too, so an `offset` of `step` or more can give negative powers of z.

        >>> from fps import z
        >>> (1 / (1 - 2 * z)).section(2, 1)
        2/(1 - 4*z)
        """
        return self._section(whole(step, "step", 1), whole(offset, "offset"))

    @typed_as(Table.transform)
    def laplace(self) -> PowerSeries:
        """Multiply coefficient n by n!: from an exponential generating function to an ordinary.

        Raises `DomainError` if the series has negative powers of z.

        >>> from fps import z
        >>> (z + z**3).laplace()
        z + 6*z^3
        """
        return self._by_factorials(1)._modulo(self._modulus)

    @typed_as(Table.transform)
    def borel(self) -> PowerSeries:
        """Divide coefficient n by n!: from an ordinary generating function to an exponential.

        Raises `DomainError` at negative powers of z, and over Z/m where n! has no inverse.

        >>> from fps import z
        >>> (z + z**3).borel()
        z + z^3/6
        """
        return self._by_factorials(-1)._modulo(self._modulus)

    def coefficients(self) -> Iterator[Scalar]:
        """Iterate over the coefficients from z^0 on. Only those of a `Series` come to an end.

        >>> from fps import z
        >>> print(*(1 / (1 - 2 * z)).truncate(4).coefficients())
        1 2 4 8
        """
        return (self[n] for n in count())

    @typed_as(Table.call)
    def __call__(self: PowerSeries, g: object) -> PowerSeries | Scalar:
        """Return the composition f(g), or the value at a number.

        Unless f is a closed form, g must vanish at 0, or this raises `DomainError`.

        >>> from fps import z
        >>> f = 1 / (1 - z)
        >>> print(f(2 * z**2), f(3))
        1/(1 - 2*z^2) -1/2
        """
        return self._of(g)

    def _of(self, g: object) -> PowerSeries | Scalar:
        if (point := as_scalar(g, "The argument")) is not None:
            return self._at(point)
        return _binary("_compose", self, series(g, "The argument"))

    @overload
    def __getitem__(self, index: slice) -> list[Scalar]: ...
    @overload
    def __getitem__(self, index: Term) -> Term: ...
    @overload
    def __getitem__(self, index: SupportsIndex) -> Scalar: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Scalar | list[Scalar] | Term:
        if type(index) is int:
            return self._slice(index, index + 1)[0]
        if not isinstance(index, slice):
            if is_index(index):
                return Indexed.term(index)._coefficient_of(self)
            n = whole(index, "The exponent")
            return self._slice(n, n + 1)[0]
        if index.start is None is index.step and type(stop := index.stop) is int and stop > 0:
            return self._slice(0, stop)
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
        return self._raised(exponent)

    def _raised(self, exponent: object) -> PowerSeries:
        if isinstance(exponent, Kinds.closed) and exponent._is_constant():
            exponent = exponent[0]
        number = as_scalar(exponent, "The exponent")
        if number is not None and not isinstance(number, Number):
            power = self._power(number)
            return power._modulo(self._modulus) if self._modulus else power
        if self._modulus or isinstance(number, Residue):
            raise DomainError(
                f"Over Z/m an exponent must be a rational, not {brief(exponent)}. Take the power "
                "first, and reduce the result."
            )
        if number is not None:
            return self._power_by_number(coefficient(number, "The exponent"))
        return self._power_by_logarithm(series(exponent, "The exponent"), "A power by a series")

    def _power_by_number(self, exponent: Scalar) -> PowerSeries:
        """Return a power whose exponent is no rational."""
        return self._power_by_logarithm(series(exponent, ""), f"The power {brief(exponent)}")

    def _power_by_logarithm(self, factor: PowerSeries, name: str) -> PowerSeries:
        return (factor * self._elementary(name, 1, logarithm))._elementary("exp", 0, exponential)

    def __mod__(self: Kind, modulus: SupportsIndex) -> Kind:
        """Return the series over the integers modulo any m from 2 on.

        Raises `DomainError` if a coefficient is no rational, or its denominator has no inverse.

        >>> from fps import z
        >>> (1 + z) ** 5 % 5
        1 + 1*z^5 (mod 5)
        """
        return self._modulo(whole(modulus, "The modulus", 2))

    def __xor__(self, exponent: NoReturn) -> NoReturn:
        raise no_caret()

    __rxor__ = __xor__

    def __eq__(self, other: object) -> bool:
        operand = other if isinstance(other, PowerSeries) else as_comparand(other)
        if operand is None:
            return NotImplemented
        a, b = self, series(operand, "The operand")
        if a._modulus != b._modulus and LAZY not in (a._rank, b._rank):
            try:
                a, b = in_one_ring(a, b)
            except DomainError:  # no ring holds both
                return False
        return (a if a._rank >= b._rank else b)._equal(a, b)

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return bool(self != 0)

    def _written(self, notation: Notation) -> str:
        ring = r" \pmod{%s}" if notation.latex else " (mod %s)"
        modulus = integer_text(self._modulus, notation.short)
        return self._text(notation) + (ring % modulus if self._modulus else "")


Rule = Callable[[PowerSeries], PowerSeries]


def exponential(f: PowerSeries) -> PowerSeries:
    return f._exp()


def logarithm(f: PowerSeries) -> PowerSeries:
    return (f.derivative() / f).integral()


def _binary(operation: str, a: PowerSeries | None, b: PowerSeries | None) -> PowerSeries:
    if a is None or b is None:
        return cast("PowerSeries", NotImplemented)
    if modulus := a._modulus or b._modulus:
        a, b = in_one_ring(a, b)
    try:
        result: PowerSeries = getattr(a if a._rank >= b._rank else b, operation)(a, b)
    except UnfinishedError:  # a `Series` cannot read an unknown yet, so it too must wait
        result = getattr(Kinds.lazy, operation)(Kinds.lazy(a), Kinds.lazy(b))
    return result._modulo(modulus) if modulus else result


def general(operation: str, a: object, b: object) -> PowerSeries:
    """Apply an operation to series and numbers of any kinds, for which no direct way was found."""
    return _binary(operation, as_series(a), as_series(b))


def in_one_ring(a: PowerSeries, b: PowerSeries) -> tuple[PowerSeries, PowerSeries]:
    """Reduce a series that meets a modular one."""
    if a._modulus and b._modulus and a._modulus != b._modulus:
        raise different_moduli(a._modulus, b._modulus)
    return a._modulo(b._modulus), b._modulo(a._modulus)


def as_series(value: object, name: str = "The operand") -> PowerSeries | None:
    """Return a series as it is, a number as a closed form, and `None` for anything else."""
    if isinstance(value, PowerSeries):
        return value
    number = value._as_coefficient() if isinstance(value, Number) else as_rational(value, name)
    return None if number is None else Kinds.closed._monomial(number, 0)


def series(value: object, name: str) -> PowerSeries:
    found = as_series(value, name)
    if found is None:
        cause = f"{name} is {brief(value)}, which is neither a series nor a number."
        if callable(value) or isinstance(value, Indexed):
            cause += " For a formula in n, write Stream.from_formula(lambda n: ...)."
        raise TypeError(cause + " For terms, write Series([...])." * isinstance(value, list))
    return found
