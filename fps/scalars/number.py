"""What the kinds of number other than `mpq` share, and how numbers are read."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from importlib import import_module
from operator import mul
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Literal,
    NoReturn,
    TypeAlias,
    TypeGuard,
    TypeVar,
    cast,
    overload,
)

from flint import fmpq_poly

from fps.scalars.rational import ONE, Rational, RationalLike, as_rational, bit_size, power
from fps.support.containers import collected
from fps.support.errors import DomainError
from fps.support.gmp import mpq
from fps.support.indexed import Indexed, exact_base
from fps.support.storage import Stored
from fps.support.text import brief

if TYPE_CHECKING:
    from flint import fmpq_poly

    from fps.formulas.terms import Term

T = TypeVar("T")
_PLAIN = {mpq, int}
READY: set[type] = {*_PLAIN}  # with the kinds of which each number suits a series as it is
Sign: TypeAlias = Literal[-1, 0, 1]
Expression: TypeAlias = Any  # of SymPy, which ships no types


class Number(Stored):
    """A number that is no rational. This is all that series ask of their coefficients.

    `_add` and `_multiply` get an `mpq` or a number that `_accepts` allows. A result that is
    rational must come back as `mpq`.
    """

    __slots__ = ()
    _kind: ClassVar[str]

    def __init_subclass__(cls, stored_as: str | None = None) -> None:
        super().__init_subclass__(stored_as)
        if cls._as_coefficient is Number._as_coefficient:
            READY.add(cls)

    @abstractmethod
    def _add(self, other: Scalar) -> Scalar: ...

    @abstractmethod
    def _multiply(self, other: Scalar) -> Scalar: ...

    @abstractmethod
    def _invert(self) -> Scalar: ...

    @abstractmethod
    def _root(self, n: int) -> Scalar: ...

    @abstractmethod
    def _size(self) -> int:
        """Estimate the bits that this number occupies."""

    @abstractmethod
    def _text(self, short: bool, latex: bool) -> str: ...

    @abstractmethod
    def _sympy_(self) -> Expression: ...

    @abstractmethod
    def __eq__(self, other: object) -> bool: ...

    def _as_coefficient(self) -> Scalar:
        """Return this number in the form that suits a series."""
        return self

    def _evaluate(self, polynomial: fmpq_poly) -> Scalar | None:
        """Return the value here of a rational polynomial, or `None` if there is no shortcut."""
        return None

    def _accepts(self, other: Scalar) -> bool:
        return type(other) is mpq or type(other) is type(self)

    def _power(self, exponent: int) -> Scalar:
        return repeated_squaring(cast("Scalar", self), exponent, ONE, mul)

    def _sign(self, other: Scalar) -> Sign | None:
        """Return the sign of self − other, or `None` if none is proved."""
        return None

    def _pair(self, other: Scalar) -> tuple[Number, Scalar]:
        """Put first whichever operand accepts the other."""
        if self._accepts(other):
            return self, other
        assert isinstance(other, Number)
        if other._accepts(self):
            return other, self
        import_module("fps.scalars.extension")  # it knows both kinds, and neither knows it
        for first, second in ((self, other), (other, self)):
            if embed := EMBEDDINGS.get((type(first), type(second))):
                return embed(first), second
        advice = " Replace the symbols with fps.subs() first."
        raise DomainError(
            f"{brief(self)} is {self._kind} and {brief(other)} is {other._kind}, and those do "
            f"not mix.{advice * ('symbolic' in self._kind + other._kind)}"
        )

    def __add__(self, other: NumberLike) -> Scalar:
        if type(other) is type(self) or type(other) is mpq:
            return self._add(other)
        if type(other) is int:
            return self._add(mpq(other))
        if (number := as_scalar(other)) is None:
            return NotImplemented
        first, second = self._pair(number)
        return first._add(second)

    def __mul__(self, other: NumberLike) -> Scalar:
        if type(other) is type(self) or type(other) is mpq:
            return self._multiply(other)
        if type(other) is int:
            return self._multiply(mpq(other))
        if (number := as_scalar(other)) is None:
            return NotImplemented
        first, second = self._pair(number)
        return first._multiply(second)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Scalar:
        return self._multiply(-ONE)

    def __pos__(self) -> Scalar:
        return self

    def __sub__(self, other: NumberLike) -> Scalar:
        number = as_scalar(other)
        return NotImplemented if number is None else self + -number

    def __rsub__(self, other: NumberLike) -> Scalar:
        number = as_scalar(other)
        return NotImplemented if number is None else -self + number

    def __truediv__(self, other: NumberLike) -> Scalar:
        if (number := as_scalar(other)) is None:
            return NotImplemented
        if isinstance(number, Number):
            return self * number._invert()
        return self._multiply(ONE / number if number else power(number, -1))

    def __rtruediv__(self, other: NumberLike) -> Scalar:
        number = as_scalar(other)
        return NotImplemented if number is None else self._invert() * number

    @overload
    def __pow__(self, exponent: RationalLike) -> Scalar: ...
    @overload
    def __pow__(self, exponent: Number | Term) -> Term: ...
    def __pow__(self, exponent: NumberLike | Term) -> Scalar | Term:
        if type(exponent) is int and exponent >= 0:
            return self._power(exponent)
        if is_index(exponent):
            return Indexed.term(self) ** exponent
        ratio = as_exponent(exponent)
        base = self if ratio.denominator == 1 else self._root(int(ratio.denominator))
        return integer_power(base, int(ratio.numerator))

    def __rpow__(self, base: RationalLike) -> Term:
        return Indexed.term(exact_base(base)) ** self if is_index(self) else NotImplemented

    def __floordiv__(self, divisor: int) -> Term:
        return Indexed.term(self) // divisor if is_index(self) else NotImplemented

    def __mod__(self, divisor: int) -> Term:
        return Indexed.term(self) % divisor if is_index(self) else NotImplemented

    def __xor__(self, exponent: NoReturn) -> NoReturn:
        raise no_caret()

    __rxor__ = __xor__

    def __repr__(self) -> str:
        return self._text(short=True, latex=False)

    def __str__(self) -> str:
        return self._text(short=False, latex=False)

    def _repr_latex_(self) -> str:
        return f"${self._text(short=True, latex=True)}$"

    # Only real numbers have these, but which kind a result is shows only when it is computed.

    def _order(self, other: NumberLike, signs: tuple[int, ...]) -> bool:
        return cast("bool", NotImplemented)

    def __lt__(self, other: NumberLike) -> bool:
        return self._order(other, (-1,))

    def __le__(self, other: NumberLike) -> bool:
        return self._order(other, (-1, 0))

    def __gt__(self, other: NumberLike) -> bool:
        return self._order(other, (1,))

    def __ge__(self, other: NumberLike) -> bool:
        return self._order(other, (0, 1))

    def _not_real(self) -> TypeError:
        return TypeError(f"{brief(self)} is {self._kind}, not a real number.")

    def __abs__(self) -> Scalar:
        raise self._not_real()

    def __float__(self) -> float:
        raise self._not_real()

    def __int__(self) -> int:
        raise self._not_real()


Scalar: TypeAlias = mpq | Number
NumberLike: TypeAlias = RationalLike | Number  # whatever is accepted as an exact number


def is_index(value: object) -> bool:
    """Say whether a value holds an index, or a symbol that may come to stand for one."""
    return isinstance(value, Indexed) or (isinstance(value, Number) and "symbolic" in value._kind)


# For two kinds of which neither holds the other: how the first enters a kind that holds both.
EMBEDDINGS: dict[tuple[type[Number], type[Number]], Callable[..., Number]] = {}


def no_caret() -> TypeError:
    return TypeError("Python writes a power with **, as in z**2; ^ is its exclusive or.")


def as_scalar(value: object, name: str = "The number") -> Scalar | None:
    """Return a number of any kind in its normal form, and `None` for what is no number."""
    if type(value) is int:
        return mpq(value)
    if type(value) is mpq or isinstance(value, Number):
        return value
    # A series is no number, and `as_rational` is slow to say so.
    return None if isinstance(value, Stored) else as_rational(value, name)


def are_rational(values: Sequence[Scalar]) -> TypeGuard[Sequence[Rational]]:
    return set(map(type, values)) <= {mpq}


def as_comparand(value: object) -> Scalar | None:
    """Like `as_scalar`, for `==`: a text that is no number is merely unequal."""
    try:
        return as_scalar(value)
    except DomainError:
        return None


def scalar(value: object, name: str) -> Scalar:
    """Return a number of any kind, or raise an error that names the argument."""
    number = as_scalar(value, name)
    if number is None:
        raise TypeError(
            f"{name} is {brief(value)}, which is not a number ({type(value).__name__})."
        )
    return number


def coefficient(value: object, name: str) -> Scalar:
    """Return a number that a series can hold."""
    if isinstance(value, Number):
        return value._as_coefficient()
    number = as_rational(value, name)
    return scalar(value, name) if number is None else number


@overload
def listed(values: object, name: str) -> list[Scalar]: ...
@overload
def listed(values: object, name: str, read: Callable[[object, str], T]) -> list[T]: ...
def listed(
    values: object, name: str, read: Callable[[object, str], object] = coefficient
) -> Sequence[object]:
    """Read each item of an ordered collection, naming it in any error."""
    items = collected(values, name)
    if read is coefficient or read is scalar:
        if (kinds := set(map(type, items))) <= _PLAIN:
            return list(map(mpq, cast("list[int]", items)) if int in kinds else items)
        if kinds <= READY:
            return [mpq(value) if type(value) is int else value for value in items]
        try:
            return [read(value, name) for value in items]
        except (TypeError, DomainError):  # only an error needs each item's own name
            pass
    return [read(value, f"{name}[{k}]") for k, value in enumerate(items)]


def as_exponent(value: object) -> Rational:
    ratio = as_rational(value, "The exponent")
    if ratio is None:
        raise TypeError(f"The exponent must be an integer or a rational, not {brief(value)}.")
    return ratio


def integer_power(base: Scalar, exponent: int) -> Scalar:
    if isinstance(base, Number):
        return integer_power(base._invert(), -exponent) if exponent < 0 else base._power(exponent)
    return power(base, exponent)


def to_expression(value: Scalar) -> Expression:
    """Return a number for SymPy, which left to itself would make an `mpq` a float."""
    import sympy

    if isinstance(value, mpq):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    return value._sympy_()


def size(value: Scalar) -> int:
    return value._size() if isinstance(value, Number) else bit_size(value)


def repeated_squaring(base: T, exponent: int, one: T, times: Callable[[T, T], T]) -> T:
    """Return a power with a non-negative exponent, in logarithmically many products."""
    if exponent == 0:
        return one
    result = base
    for position in reversed(range(exponent.bit_length() - 1)):
        result = times(result, result)
        if exponent >> position & 1:
            result = times(result, base)
    return result


def power_modulo(base: fmpq_poly, exponent: int, modulus: fmpq_poly) -> fmpq_poly:
    """Return the power of a remainder. The caller has seen that it is small."""
    return repeated_squaring(base, exponent, fmpq_poly(1), lambda a, b: a * b % modulus)
