"""What the kinds of number other than `mpq` share, and the door through which numbers come in."""

from collections.abc import Callable, Iterable, Mapping, Set
from sys import getsizeof
from typing import Any, ClassVar, TypeAlias

from gmpy2 import mpq

from fps.scalars.rational import ONE, Rational, as_rational, bit_size, power
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.storage import Stored
from fps.support.text import brief

Scalar: TypeAlias = Any  # an mpq or a Number


class Number(Stored):
    """A field element. This is the whole interface that series ask of their coefficients.

    A subclass gives `_add`, `_multiply` and `_invert` for an `mpq` or its own kind, `==`, `_root`,
    `_size` and `_text`. A result that is rational must come back as `mpq`.
    """

    __slots__ = ()
    _kind: ClassVar[str]

    def _add(self, other: Scalar) -> Scalar:
        raise NotImplementedError

    def _multiply(self, other: Scalar) -> Scalar:
        raise NotImplementedError

    def _invert(self) -> Scalar:
        raise NotImplementedError

    def _root(self, n: int) -> Scalar:
        raise NotImplementedError

    def _size(self) -> int:
        """Estimate the bits that this number occupies."""
        raise NotImplementedError

    def _text(self, short: bool, latex: bool) -> str:
        raise NotImplementedError

    def _as_coefficient(self) -> Scalar:
        """Return this number in the form that suits a series."""
        return self

    def _accepts(self, other: Scalar) -> bool:
        return isinstance(other, mpq | type(self))

    def _power(self, exponent: int) -> Scalar:
        return repeated_squaring(self, exponent, ONE, lambda a, b: a * b)

    def _apply(self, method: str, other: Any) -> Any:
        """Call a commutative method on whichever operand accepts the other."""
        if self._accepts(other):
            return getattr(self, method)(other)
        if other._accepts(self):
            return getattr(other, method)(self)
        raise DomainError(
            f"{brief(self)} is {self._kind} and {brief(other)} is {other._kind}, and those do "
            "not mix. Replace the symbols with fps.subs() first."
        )

    def __add__(self, other: Any) -> Any:
        number = as_scalar(other)
        return NotImplemented if number is None else self._apply("_add", number)

    def __mul__(self, other: Any) -> Any:
        number = as_scalar(other)
        return NotImplemented if number is None else self._apply("_multiply", number)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self._multiply(-ONE)

    def __pos__(self) -> Any:
        return self

    def __sub__(self, other: Any) -> Any:
        number = as_scalar(other)
        return NotImplemented if number is None else self + -number

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> Any:
        number = as_scalar(other)
        return NotImplemented if number is None else self * integer_power(number, -1)

    def __rtruediv__(self, other: Any) -> Any:
        number = as_scalar(other)
        return NotImplemented if number is None else self._invert() * number

    def __pow__(self, exponent: Any) -> Any:
        ratio = as_exponent(exponent)
        base = self if ratio.denominator == 1 else self._root(int(ratio.denominator))
        return integer_power(base, int(ratio.numerator))

    def __repr__(self) -> str:
        return self._text(short=True, latex=False)

    def __str__(self) -> str:
        return self._text(short=False, latex=False)

    def _repr_latex_(self) -> str:
        return f"${self._text(short=True, latex=True)}$"


class Ordered(Number):
    """A number that can be compared, given `_compare`: the sign of self − other."""

    __slots__ = ()

    def _compare(self, other: Scalar) -> int:
        raise NotImplementedError

    def _order(self, other: Any, signs: tuple[int, ...]) -> Any:
        number = as_scalar(other)
        if number is None or not self._accepts(number):
            return NotImplemented
        return self._compare(number) in signs

    def __lt__(self, other: Any) -> Any:
        return self._order(other, (-1,))

    def __le__(self, other: Any) -> Any:
        return self._order(other, (-1, 0))

    def __gt__(self, other: Any) -> Any:
        return self._order(other, (1,))

    def __ge__(self, other: Any) -> Any:
        return self._order(other, (0, 1))

    def _near(self) -> Rational:
        """Return a rational less than 1 away."""
        raise NotImplementedError

    # Without these, `math` would round through a float.
    def __floor__(self) -> int:
        guess = int(self._near() // 1)
        return next(n for n in (guess + 1, guess, guess - 1) if self >= n)

    def __ceil__(self) -> int:
        return -int((-self).__floor__())

    def __trunc__(self) -> int:
        return self.__floor__() if self >= 0 else self.__ceil__()

    __int__ = __trunc__

    def __round__(self, places: int | None = None) -> Any:
        scale = power(mpq(10), places or 0)
        shifted = self * scale + mpq(1, 2)
        nearest = shifted.__floor__()
        if nearest % 2 and shifted == nearest:  # a tie goes to the even side
            nearest -= 1
        return nearest if places is None else nearest / scale


def as_scalar(value: Any, name: str = "The number") -> Scalar | None:
    """Return a number of any kind in its normal form, and `None` for what is no number."""
    return value if isinstance(value, Number) else as_rational(value, name)


def as_comparand(value: Any) -> Scalar | None:
    """Like `as_scalar`, for `==`: a text that is no number is merely unequal."""
    try:
        return as_scalar(value)
    except DomainError:
        return None


def scalar(value: Any, name: str) -> Scalar:
    """Return a number of any kind, or raise an error that names the argument."""
    number = as_scalar(value, name)
    if number is None:
        raise TypeError(
            f"{name} is {brief(value)}, which is not a number ({type(value).__name__})."
        )
    return number


def coefficient(value: Any, name: str) -> Scalar:
    """Return a number that a series can hold."""
    number = scalar(value, name)
    return number._as_coefficient() if isinstance(number, Number) else number


def listed(values: Any, name: str, read: Callable[[Any, str], Any] = coefficient) -> list[Any]:
    """Read each item of an ordered collection, naming it in any error."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list, not {brief(values)}.")
    if not hasattr(values, "__len__"):
        values = _bounded(values, name)
    reserve(_length(values), 0, name)
    if set(map(type, values)) <= {mpq} and read in (coefficient, scalar):
        return list(values)
    return [read(value, f"{name}[{k}]") for k, value in enumerate(values)]


def _length(values: Any) -> int:
    # len() of a range fails beyond a machine word.
    return (values.stop - values.start) // values.step if type(values) is range else len(values)


def _bounded(values: Iterable[Any], name: str) -> list[Any]:
    """Collect an iterator, which may be endless."""
    collected, bits = [], 0
    for count, value in enumerate(values, 1):
        collected.append(value)
        bits += 8 * getsizeof(value)
        if count % 4096 == 0:
            reserve(count, bits // count, f"{name}, which may be endless,")
    return collected


def as_exponent(value: Any) -> Rational:
    ratio = as_rational(value, "The exponent")
    if ratio is None:
        raise TypeError(f"The exponent must be an integer or a rational, not {brief(value)}.")
    return ratio


def integer_power(base: Scalar, exponent: int) -> Scalar:
    if isinstance(base, Number):
        return integer_power(base._invert(), -exponent) if exponent < 0 else base._power(exponent)
    return power(base, exponent)


def to_expression(value: Scalar) -> Any:
    """Return a number for SymPy, which left to itself would make an `mpq` a float."""
    import sympy

    if isinstance(value, mpq):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    return value._sympy_()


def size(value: Scalar) -> int:
    return value._size() if isinstance(value, Number) else bit_size(value)


def repeated_squaring(base: Any, exponent: int, one: Any, times: Callable[[Any, Any], Any]) -> Any:
    """Return a power with a non-negative exponent, in logarithmically many products."""
    if exponent == 0:
        return one
    result = base
    for position in reversed(range(exponent.bit_length() - 1)):
        result = times(result, result)
        if exponent >> position & 1:
            result = times(result, base)
    return result
