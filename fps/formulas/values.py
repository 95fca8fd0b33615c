"""The literal value of a formula, which defines what it means."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from operator import mul
from typing import TypeAlias

from gmpy2 import comb, fac

from fps import functions
from fps.formulas.terms import (
    Add,
    Binomial,
    Coefficient,
    Constant,
    Factorial,
    Floor,
    Function,
    Index,
    Multiply,
    Power,
    Reciprocal,
    Sum,
    Term,
)
from fps.scalars.number import Scalar, integer_power, size
from fps.scalars.ordered import Ordered
from fps.scalars.parametric import Parametric
from fps.scalars.radicals import rational_power
from fps.scalars.rational import ONE, ZERO, bit_size
from fps.series import RationalSeries, Stream
from fps.support.budget import WORKSPACE, reserve
from fps.support.errors import DomainError, NonProductiveError
from fps.support.gmp import mpq
from fps.support.text import brief
from fps.support.work import spend

Indices: TypeAlias = Mapping[int, Scalar]  # the value of each index, by its number
Evaluator: TypeAlias = Callable[[Indices], Scalar]
BITS_PER_UNIT = 64  # of work. Terms may double in size, which a reader of a run cannot foresee
TERM_WORK = 10  # for one term of a sum


class NoValueError(DomainError):
    """A formula has no value. The text is the cause, which `at` makes a sentence of."""

    def at(self, place: str) -> DomainError:
        return DomainError(f"{place} has no value: {self}.")


class OpenError(NoValueError):
    """A symbol stands where a number must, so there is a value only once it is an index."""


def _rational(x: Scalar, role: str) -> mpq:
    if isinstance(x, mpq):
        return x
    kind = OpenError if isinstance(x, Parametric) else NoValueError
    raise kind(f"{role} is {brief(x)}, which is not a rational number")


def _whole(x: Scalar, role: str) -> int:
    if (number := _rational(x, role)).denominator != 1:
        raise NoValueError(f"{role} is {brief(x)}, which is not a whole number")
    return int(number)


def _real(x: Scalar, role: str) -> mpq | Ordered:
    return x if isinstance(x, Ordered) else _rational(x, role)


def inverse(x: Scalar) -> Scalar:
    if isinstance(x, mpq) and not x:
        raise NoValueError("it divides by zero")
    return 1 / x


def falling(x: Scalar, count: int) -> Scalar:
    """Return x(x - 1)...(x - count + 1), by halves."""
    if count < 2:
        return x if count else ONE
    return falling(x, count // 2) * falling(x - count // 2, count - count // 2)


def factorial_of(x: Scalar) -> Scalar:
    if (m := _whole(x, "the argument of a factorial")) < 0:
        raise NoValueError(f"it takes the factorial of {brief(m)}")
    reserve(1, m * m.bit_length(), "This factorial", WORKSPACE)
    return mpq(fac(m))


def _inverse_factorial(x: Scalar) -> Scalar:
    return ZERO if _whole(x, "the argument of a factorial") < 0 else 1 / factorial_of(x)


def binomial_of(x: Scalar, bottom: Scalar) -> Scalar:
    if (m := _whole(bottom, "the bottom of a binomial")) < 0:
        return ZERO
    if not isinstance(x, mpq) or x.denominator != 1:
        bits = m * (m.bit_length() + (bit_size(x) if isinstance(x, mpq) else m))
        reserve(1, bits, "This binomial", WORKSPACE)
        return falling(x, m) / factorial_of(bottom)
    top, sign = (int(x), 1) if x >= 0 else (m - 1 - int(x), -1 if m % 2 else 1)
    if (m := min(m, top - m)) < 0:
        return ZERO
    if top > 1000:
        reserve(1, min(top, m * top.bit_length()), "This binomial", WORKSPACE)
    return mpq(sign * comb(top, m))


def power_of(base: Scalar, exponent: Scalar) -> Scalar:
    if (ratio := _rational(exponent, "an exponent")) < 0:
        return inverse(power_of(base, -ratio))
    if ratio.denominator == 1:
        if isinstance(base, mpq) and base not in (-1, 0, 1):
            spend(bit_size(base) * int(ratio) // BITS_PER_UNIT)
        return integer_power(base, int(ratio))
    return rational_power(base, ratio)


def _floor(x: Scalar, role: str = "the argument of a floor") -> int:
    return int(_real(x, role).__floor__())


def _function(name: str, x: Scalar) -> Scalar:
    value: Scalar = getattr(functions, name)(_real(x, f"the argument of {name}"))
    return value


def evaluator(term: Term) -> Evaluator:
    """Return the function that evaluates a formula, or raises `NoValueError`."""
    match term:
        case Constant(value):
            return lambda _: value
        case Index(_, number):
            return lambda at: at[number]
        case Reciprocal(Factorial(argument)):
            inner = evaluator(argument)
            return lambda at: _inverse_factorial(inner(at))
    first, *rest = map(evaluator, term.parts)
    match term:
        case Add():
            return lambda at: sum([part(at) for part in rest], first(at))
        case Multiply():
            return partial(_product, [first, *rest])
        case Reciprocal():
            return lambda at: inverse(first(at))
        case Floor():
            return lambda at: mpq(_floor(first(at)))
        case Factorial():
            return lambda at: factorial_of(first(at))
        case Power():
            return lambda at: power_of(first(at), rest[0](at))
        case Binomial():
            return lambda at: binomial_of(first(at), rest[0](at))
        case Function(name):
            return lambda at: _function(name, first(at))
        case Coefficient(series):
            f = Stream(series) if isinstance(series, RationalSeries) else series  # it remembers
            return lambda at: f[_whole(first(at), "the index of a coefficient")]
    assert isinstance(term, Sum)
    return _summed(term, first, *rest)


def _product(factors: Sequence[Evaluator], at: Indices) -> Scalar:
    """Multiply. Beside a factor 0, the term of an unknown that is being computed is not needed."""
    values, waiting = [], None
    for factor in factors:
        try:
            values.append(factor(at))
        except NonProductiveError as error:
            waiting = error
    if waiting is not None and all(values):
        raise waiting
    return reduce(mul, values)


def _summed(term: Sum, body: Evaluator, low: Evaluator, high: Evaluator) -> Evaluator:
    """Evaluate a sum, going on from the last one if only its upper bound has risen."""
    number, others = term.index.number, sorted(term.body.free - term.index.free)
    partial_sums: dict[tuple[int, int, tuple[Scalar, ...]], Scalar] = {}

    def value(at: Indices) -> Scalar:
        start, stop = -_floor(-low(at), "a bound"), _floor(high(at), "a bound") + 1
        fixed = tuple(at[other] for other in others)
        if (known := partial_sums.get((start, stop, fixed))) is not None:
            return known
        found, first = partial_sums.get((start, stop - 1, fixed)), max(stop - 1, start)
        if found is None:
            found, first = ZERO, start
        reserve(stop - first, 0, "A sum of this many terms")
        spend(TERM_WORK * max(stop - first, 0))
        inner = dict(at)
        for k in range(first, stop):
            inner[number] = mpq(k)
            found += body(inner)
        if len(others) < len(at):  # otherwise no other term can use it
            partial_sums[start, stop, fixed] = found
        return found

    return value


def sequence(term: Term, index: Index) -> Callable[[int], Scalar]:
    """Return the function n -> term(n). A term without a value is a `DomainError` that names n."""
    if term.free - index.free:
        raise DomainError(f"{term!r} holds the index of another formula or sum.")
    evaluate = evaluator(term)

    def value(n: int) -> Scalar:
        try:
            found = evaluate({index.number: mpq(n)})
        except NoValueError as error:
            raise error.at(f"At {index} = {brief(n)}, the formula {term!r}") from None
        spend(size(found) // BITS_PER_UNIT)
        return found

    return value
