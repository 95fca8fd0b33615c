"""Streams that a linear recurrence with polynomial coefficients defines."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from operator import add, mul, sub, truediv
from typing import NoReturn

from fps.equations.operators import RecurrenceOperator
from fps.equations.polynomials import (
    blocks,
    divided,
    natural_roots,
    primitive,
    taylor_shift,
)
from fps.equations.terms import Terms
from fps.kernels.block import Block
from fps.kernels.rings.rational import EMPTY, RATIONALS, UNIT, block_of
from fps.scalars.number import Scalar, as_scalar, coefficient, listed
from fps.scalars.parametric import symbol_names
from fps.series.base import series
from fps.series.closed import RationalSeries, z
from fps.series.requirements import undeclared_modulus
from fps.series.streams.depth import Trail, run
from fps.series.streams.engine import Node
from fps.series.streams.formula import Recurrence
from fps.series.streams.leaves import Leaf
from fps.support.budget import reserve
from fps.support.errors import DomainError, whole
from fps.support.text import brief

Arithmetic = Callable[[RationalSeries, RationalSeries], RationalSeries]
KEPT_ENDS = 32


class Recurrent(Leaf):
    def __init__(self, terms: Terms) -> None:
        super().__init__(0, RATIONALS if terms.is_cheap else None)
        self._terms = terms
        self.given = terms.given.values()
        self._ends: frozenset[int] = frozenset()  # of the runs of terms beyond a gap

    def compute(self, low: int, high: int) -> list[Scalar]:
        order = self._terms.order
        n = max([min(low, len(self.values)), *(end for end in self._ends if end <= low)])
        # The window is kept too, so that a later read can go on from here.
        first = max(low - order, n)
        values = self._terms.slice(self.read(n - order, n), n, first, high)
        self.store(first, values)
        if high > len(self.values):
            self._ends = frozenset([*sorted(self._ends - {first})[-KEPT_ENDS:], high])
        return values[low - first :]


class Driven(Node):
    """The solution of operator(f) = right, past the given terms."""

    in_order = True

    def __init__(self, operator: RecurrenceOperator, head: list[Scalar], right: Node) -> None:
        if Recurrence(operator).open_terms() > len(head):
            raise DomainError(f"The recurrence leaves a term open after the {len(head)} given.")
        super().__init__(0)
        self.store(0, head)
        self._terms, self._right = Terms(operator, {}), right

    def produce(self, low: int, high: int, trail: Trail) -> list[Scalar]:
        order = self._terms.order
        right = self._right.fetch(low - order, high - order, trail)
        return self._terms.forced(self.read(low - order, low), low, right)


def _operator(operation: Arithmetic, swap: bool = False) -> Callable[[Index, object], Index]:
    def apply(self: Index, other: object) -> Index:
        a, b = self.form, _form(other, "A part of the recurrence")
        return Index(operation(b, a) if swap else operation(a, b))

    return apply


class Index:
    """The symbol n of a recurrence, or a rational function of it.

    Unlike a named symbol it mixes with algebraic numbers, and cannot be one of the user's.
    """

    def __init__(self, form: RationalSeries) -> None:
        self.form = form

    __add__ = __radd__ = _operator(add)
    __mul__ = __rmul__ = _operator(mul)
    __sub__, __rsub__ = _operator(sub), _operator(sub, swap=True)
    __truediv__, __rtruediv__ = _operator(truediv), _operator(truediv, swap=True)

    def __neg__(self) -> Index:
        return Index(-self.form)

    def __pos__(self) -> Index:
        return self

    def __pow__(self, exponent: int) -> Index:
        return Index(self.form ** whole(exponent, "An exponent in the recurrence"))

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError(
            "n stands for every index at once, so the coefficients must be rational functions of "
            "it. For any other rule, write Stream(lambda n: ...)."
        )

    __bool__ = __index__ = __rpow__ = __mod__ = __floordiv__ = _refuse
    __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = _refuse

    def __repr__(self) -> str:
        return "<a function of n>"


def _form(value: object, name: str) -> RationalSeries:
    if isinstance(value, Index):
        return value.form
    if (number := as_scalar(value, name)) is None:
        raise TypeError(f"{name} is {brief(value)}, which is neither a number nor rational in n.")
    return series(number, name)  # type: ignore[return-value]


def parse(
    recurrence: Callable[[Index], object], initial: object
) -> tuple[RecurrenceOperator, dict[int, Scalar], list[int]]:
    """Turn the arguments of `Stream.from_recurrence` into those of `define`."""
    stated = recurrence(Index(z))
    if not isinstance(stated, Mapping):
        raise TypeError(
            "The recurrence must return a mapping from shifts to coefficients, such as "
            f"{{1: n + 1, 0: -1}}, not {brief(stated)}."
        )
    forms = {whole(k, "A shift"): _form(c, f"The coefficient at {k}") for k, c in stated.items()}
    if not (forms := {k: form for k, form in forms.items() if form}):
        raise DomainError("The recurrence has no nonzero coefficient.")
    lowest, order = min(forms), max(forms) - min(forms)
    reserve(8 * order, 0, "A recurrence of this order")
    common: Block = UNIT
    polynomials: list[Block] = [EMPTY] * (order + 1)
    for form in forms.values():
        if not form._is_polynomial():
            common = common.times(block_of(form.denominator).cancel(common)[0])
    for k, form in forms.items():
        top, bottom = blocks([form.numerator, form.denominator])
        polynomials[k - lowest] = top if common is UNIT else top.times(divided(common, bottom))
    given = _given(initial)
    unstated = [k - order for k in given if 0 <= k - order < lowest]  # there n is negative
    if symbol_names(c for p in polynomials for c in p.values):  # so that more values may be put in
        polynomials = primitive(polynomials, polynomials[-1].values[-1])
    gaps = unstated + natural_roots(taylor_shift(common, -lowest))
    return RecurrenceOperator(polynomials).shifted(-lowest), given, gaps


def _given(initial: object) -> dict[int, Scalar]:
    if not isinstance(initial, Mapping):
        return dict(enumerate(listed(initial, "initial")))
    return {
        whole(k, "An index in initial", 0): coefficient(value, f"initial[{brief(k)}]")
        for k, value in initial.items()
    }


def define(
    operator: RecurrenceOperator, given: Mapping[int, Scalar], gaps: Sequence[int] = ()
) -> tuple[Recurrent, Recurrence]:
    """Return the stream of a recurrence, having made sure that every term exists.

    At the `gaps` the recurrence as it was written says nothing, so it need not hold.
    """
    order = operator.order
    mixed = block_of([*given.values(), *(c for p in operator.coefficients for c in p)])
    if mixed.modulus:
        raise undeclared_modulus("The recurrence", mixed.modulus, "Stream.from_recurrence(...)")
    if missing := [k for k in range(order) if k not in given]:
        raise DomainError(
            f"A recurrence of order {order} needs as many leading terms, and initial lacks "
            f"term {missing[0]}."
        )
    singular = operator.singular_indices()
    if missing := [n + order for n in sorted({*singular, *gaps}) if n + order not in given]:
        raise DomainError(
            f"The recurrence does not give term {brief(missing[0])}, since solving for it divides "
            f"by zero. Put it in initial, which may be a mapping: {{..., {brief(missing[0])}: x}}."
        )
    node, start = Recurrent(Terms(operator, given)), 0
    for n in sorted(k - order for k in given if k >= order):
        if operator.at(n, run(node.fetch, n, n + order + 1)):
            if n in singular and n not in gaps:
                raise DomainError(
                    f"The recurrence has no solution with these terms: where it should give term "
                    f"{brief(n + order)}, that term drops out and the others do not sum to 0."
                )
            start = n + 1
    return node, Recurrence(operator, start)
