"""`Stream`: a series whose coefficients are computed on demand and remembered."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import cache, partial
from typing import Any, overload

from fps.kernels.rational_block import block_of
from fps.scalars.notation import Notation
from fps.scalars.number import NumberLike, Scalar, listed
from fps.scalars.rational import Rational
from fps.series.base import LAZY, PowerSeries, require_constant, series
from fps.series.closed import RationalSeries
from fps.series.equation import Equation
from fps.series.hook import Prover
from fps.series.printing import terms_text
from fps.series.signatures import Coupled
from fps.series.streams import (
    composition,
    definitions,
    equations,
    implicit,
    products,
    recurrent,
    shortcut,
)
from fps.series.streams.engine import Node, Task, fetch, floor_of, head_of, run, valuation_of
from fps.series.streams.formula import (
    Formula,
    Function,
    Opaque,
    Operation,
    Operator,
    Power,
    Slope,
    Substitution,
    System,
    Unknown,
)
from fps.series.streams.nodes import UNIT, Deferred, Integral, Termwise
from fps.series.streams.sources import Closed, FunctionSource, IterableSource, Known
from fps.series.truncated import Series, from_block
from fps.support.budget import reserve
from fps.support.errors import DomainError, NotStorableError, UndecidedError, whole
from fps.support.text import brief

SHOWN_TERMS = 7


class Stream(PowerSeries):
    """The series whose coefficient n is `source(n)`, or the n-th item of an iterable.

    >>> Stream(lambda n: n + 1) ** 2
    1 + 4*z + 10*z^2 + 20*z^3 + 35*z^4 + 56*z^5 + 84*z^6 + ...
    """

    __slots__ = ("_formula", "_node")
    _rank = LAZY
    _node: Node
    _formula: Formula

    def __init__(self, source: Callable[[int], Any] | Iterable[Any] | PowerSeries) -> None:
        if isinstance(source, PowerSeries):
            self._node, self._formula = _node(source), Operation("same", (source,))
        elif callable(source):
            self._node, self._formula = FunctionSource(source), Opaque("given by a function")
        elif isinstance(source, Iterable) and not isinstance(source, str | bytes | Mapping | Set):
            self._node, self._formula = IterableSource(source), Opaque("given by an iterable")
        else:
            raise TypeError(f"source must be a function of n or an iterable, not {brief(source)}.")

    @overload
    @staticmethod
    def fixpoint(
        equation: Callable[[Stream], object], initial: Sequence[NumberLike] | None = None
    ) -> Stream: ...
    @overload
    @staticmethod
    def fixpoint(
        equation: Coupled,
        initial: Sequence[Sequence[NumberLike]] | None = None,
    ) -> tuple[Stream, ...]: ...
    @staticmethod
    def fixpoint(equation: Callable[..., Any], initial: Sequence[Any] | None = None) -> Any:
        """Solve f = equation(f). With several parameters it is a system, and gives a tuple.

        `initial` holds leading coefficients (one list for each unknown of a system), for an
        equation that needs them to get started. They are checked against the equation.

        >>> from fps import z
        >>> Stream.fixpoint(lambda t: z + t * t, initial=[0])
        z + z^2 + 2*z^3 + 5*z^4 + 14*z^5 + 42*z^6 + ...
        """
        return _system(equation, initial, is_implicit=False)

    @overload
    @staticmethod
    def solve(equation: Callable[[Stream], object], initial: Sequence[NumberLike]) -> Stream: ...
    @overload
    @staticmethod
    def solve(equation: Coupled, initial: Sequence[Sequence[NumberLike]]) -> tuple[Stream, ...]: ...
    @staticmethod
    def solve(equation: Callable[..., Any], initial: Sequence[Any]) -> Any:
        """Return the power series with equation(f) = 0 that starts with `initial`.

        The equation may be algebraic, differential or functional; systems are as in `fixpoint`.

        >>> from fps import z
        >>> Stream.solve(lambda a: 3 * a - a(a) - 2 * z - z**2, [0, 1])
        z + z^2 + 2*z^3 + 11*z^4 + 88*z^5 + 888*z^6 + ...
        """
        return _system(equation, initial, is_implicit=True)

    @staticmethod
    def from_recurrence(
        recurrence: Callable[[Any], Mapping[int, object]],
        initial: Iterable[object] | Mapping[int, object],
    ) -> Stream:
        """Return the series in which the sum of recurrence(n)[i] * a(n + i) is zero.

        `recurrence` is called once, with a symbol, and its coefficients are rational in it.
        `initial` is a list, or maps indices to terms; the recurrence gives all others.

        >>> Stream.from_recurrence(lambda n: {1: n + 2, 0: -(4 * n + 2)}, [1])
        1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + 132*z^6 + ...
        """
        _require_function(recurrence, "recurrence")
        return _stream(*recurrent.define(recurrence, initial))

    @staticmethod
    def sum(term: Callable[[int], Any], start: int = 0) -> Stream:
        """Return the sum of term(k) over all k >= start; term(k) must vanish below z^k."""
        _require_function(term, "term")

        def node(k: int) -> Node:
            return _node(series(term(k), f"term({k})"))

        total = definitions.Summation(node, whole(start, "start"), "term({})")
        return _stream(total, Opaque("an infinite sum"))

    @staticmethod
    def product(factor: Callable[[int], Any], start: int = 1) -> Stream:
        """Return the product of factor(k) over all k >= start; factor(k) - 1 must vanish below z^k.

        >>> from fps import z
        >>> Stream.product(lambda k: 1 / (1 - z**k))
        1 + z + 2*z^2 + 3*z^3 + 5*z^4 + 7*z^5 + 11*z^6 + ...
        """
        _require_function(factor, "factor")
        start = whole(start, "start", 0)

        def logarithm(k: int) -> Node:
            f = Stream(series(factor(k), f"factor({k})"))
            return _node(
                f._elementary(f"factor({k})", 1, lambda f: (f.derivative() / f).integral())
            )

        total = definitions.Summation(logarithm, max(start, 1), "factor({}) - 1")
        rest = _stream(equations.exp(total), Opaque("an infinite product"))
        return rest if start else rest * Stream.sum(lambda k: 0 if k else factor(0))

    def _floor(self) -> int:
        return run(floor_of(self._node))

    def _slice(self, start: int, stop: int | None) -> list[Scalar]:
        assert stop is not None
        node = self._node
        if node.start is not None and node.start <= start and stop <= node.start + len(node.values):
            return node.read(start, stop)
        reserve(stop - start, 0, "This slice")
        shortcut.prepare(self, start, stop)
        return run(fetch(node, start, stop))

    def equation(self, kind: str | None = None) -> Equation:
        """Return a proved "algebraic", "recurrence" or "differential" equation of this series."""
        return Prover.equation(self, kind)

    def valuation(self) -> int:
        return run(valuation_of(self._node, partial(Prover.is_zero, self)))

    def truncate(self, n: int) -> Series:
        n = whole(n, "n")
        low = min(self._floor(), n)
        return from_block(block_of(self._slice(low, n)), low, n)

    @staticmethod
    def _add(a: PowerSeries, b: PowerSeries) -> Stream:
        return _applied("add", products.add, a, b)

    @staticmethod
    def _multiply(a: PowerSeries, b: PowerSeries) -> Stream:
        return _applied("multiply", equations.multiply, a, b)

    @staticmethod
    def _divide(a: PowerSeries, b: PowerSeries) -> Stream:
        node = equations.divide(_node(a), _node(b), partial(Prover.is_zero, b))
        return _stream(node, Operation("divide", (a, b)))

    @staticmethod
    def _hadamard(a: PowerSeries, b: PowerSeries) -> Stream:
        return _applied("hadamard", partial(Termwise, lambda n, p, q: p * q), a, b)

    @staticmethod
    def _compose(outer: PowerSeries, inner: PowerSeries) -> Any:
        if isinstance(outer, RationalSeries):
            return RationalSeries._compose(outer, inner)
        return _applied("compose", composition.compose, outer, inner)

    @staticmethod
    def _equal(a: PowerSeries, b: PowerSeries) -> bool:
        raise UndecidedError(
            "No number of coefficients can prove a Stream equal to anything. "
            "Use fps.verify(left, right, terms=...), or compare truncations."
        )

    def _power(self, exponent: Rational) -> Stream:
        node = self._node
        if isinstance(node, Closed) and not node.form:
            return Stream(node.form**exponent)
        node = equations.power(node, exponent, partial(Prover.is_zero, self))
        return _stream(node, Power(self, exponent))

    def _exp(self) -> Stream:
        return _applied("exp", equations.exp, self)

    def _sin(self) -> Stream:
        return _applied("sin", equations.sin, self)

    def _elementary(self, name: str, constant: int, formula: Callable[[Any], Any]) -> Stream:
        expansion = cache(partial(formula, self))

        def build() -> Task[Node]:
            require_constant((yield from head_of(self._node, 1)), constant, name)
            return _node(expansion())

        return _stream(Deferred(build, UNIT), Function(name, self, expansion))

    def derivative(self) -> Stream:
        return _applied("derivative", equations.derivative, self)

    def integral(self) -> Stream:
        return _applied("integral", Integral, self)

    def reversion(self) -> Stream:
        return _applied("reversion", composition.revert, self)

    def _map(self, function: Callable[[Scalar], Scalar]) -> Stream:
        node = Termwise(lambda n, value: function(value), self._node)
        return _stream(node, Opaque("changed coefficient by coefficient"))

    def _substituted(self, values: Mapping[str, Scalar]) -> Stream:
        return _stream(super()._substituted(values)._node, Substitution(self, values))

    def _slope(self, symbol: str) -> Stream:
        return _stream(super()._slope(symbol)._node, Slope(self, symbol))

    def _text(self, notation: Notation) -> str:
        low, values, ending = 0, [], notation.dots
        try:
            low = min(self._floor(), 0)
            first = next((n for n in range(low, 3 * SHOWN_TERMS) if self[n]), 0)
            low = first if first >= SHOWN_TERMS else min(first, 0)
            for n in range(low, low + SHOWN_TERMS):
                values.append(self[n])
        except Exception as error:  # a debugger or a message must be able to show any stream
            ending = f"{ending} ({type(error).__name__})"
        return notation.sum([*(terms_text(block_of(values), low, notation) or ["0"]), ending])

    def _sympy_(self) -> Any:
        raise DomainError("A Stream has no finite formula. Convert f.truncate(n) instead.")

    def __reduce__(self) -> Any:
        raise NotStorableError("A Stream holds code, so it cannot be pickled. Store f.truncate(n).")


def _stream(node: Node, formula: Formula) -> Stream:
    made = object.__new__(Stream)
    made._node, made._formula = node, formula
    return made


def _applied(operator: Operator, build: Callable[..., Node], *operands: PowerSeries) -> Stream:
    return _stream(build(*map(_node, operands)), Operation(operator, operands))


def _node(f: PowerSeries) -> Node:
    if isinstance(f, Stream):
        return f._node
    return Closed(f) if isinstance(f, RationalSeries) else Known(f)


def _require_function(value: Any, name: str) -> None:
    if not callable(value) or isinstance(value, PowerSeries):
        raise TypeError(f"{name} must be a function, not {brief(value)}.")


def _system(equation: Callable[..., Any], initial: Sequence[Any] | None, is_implicit: bool) -> Any:
    count = _unknowns(equation, initial)
    if initial is None:
        heads: list[list[Scalar]] = [[] for _ in range(count)]
    else:
        heads = [listed(initial, "initial")] if count == 1 else listed(initial, "initial", listed)
    if len(heads) != count:
        raise DomainError(
            f"initial must hold {count} lists, one for each unknown, not {len(heads)}."
        )

    system = System(tuple(map(tuple, heads)), is_implicit)

    def members(nodes: Sequence[Node]) -> tuple[Stream, ...]:
        return tuple(_stream(node, Unknown(system, k)) for k, node in enumerate(nodes))

    def rules(unknowns: Sequence[Node]) -> list[Node]:
        system.unknowns = members(unknowns)
        sides = equation(*system.unknowns)
        sides = [sides] if count == 1 else sides
        if not isinstance(sides, tuple | list) or len(sides) != count:
            raise DomainError(
                f"The equation has {count} unknowns, so it must return {count} series."
            )
        system.sides = tuple(series(side, "The result of the equation") for side in sides)
        return list(map(_node, system.sides))

    nodes = implicit.solve(rules, system) if is_implicit else definitions.solve(rules, heads)
    system.solutions = solutions = members(nodes)
    return solutions[0] if count == 1 else solutions


def _unknowns(equation: Callable[..., Any], initial: Sequence[Any] | None) -> int:
    """Count the parameters that have no default; for *args, the lists in `initial`."""
    _require_function(equation, "equation")
    parameters = inspect.signature(equation).parameters.values()
    if (
        any(p.kind is p.VAR_POSITIONAL for p in parameters)
        and initial
        and isinstance(initial[0], list | tuple)
    ):
        return len(initial)
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return max(sum(p.default is p.empty for p in positional), 1)
