"""`Stream`: a series whose coefficients are computed on demand and remembered."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NoReturn

from fps.equations.operators import RecurrenceOperator
from fps.kernels.rings.rational import block_of
from fps.scalars.notation import Notation
from fps.scalars.number import NumberLike, Scalar
from fps.scalars.rational import Rational
from fps.scalars.residue import different_moduli
from fps.series.base import LAZY, PowerSeries, Rule
from fps.series.callbacks import Prover
from fps.series.closed import RationalSeries
from fps.series.equation import Equation
from fps.series.printing import terms_text
from fps.series.requirements import require_regular
from fps.series.streams import (
    composition,
    definitions,
    equations,
    infinite,
    modular,
    nodes,
    products,
    recurrent,
    shortcut,
    signatures,
    strides,
)
from fps.series.streams.arguments import require_function
from fps.series.streams.depth import Trail, run
from fps.series.streams.engine import SHORT_LENGTH, Node, first_terms, shared, valuation_of
from fps.series.streams.formula import (
    Forced,
    Formula,
    Function,
    Opaque,
    Operation,
    Operator,
    Partial,
    Power,
    Recurrence,
    Section,
    Substitution,
    operands_of,
)
from fps.series.streams.leaves import Closed, FromFunction, FromIterable, node_of
from fps.series.streams.nodes import ONE_NODE, Deferred, Integral, Termwise
from fps.series.truncated import Series, from_block
from fps.support.budget import reserve
from fps.support.classes import typed_as
from fps.support.containers import entries, is_ordered
from fps.support.errors import DomainError, NotStorableError, UndecidedError, whole
from fps.support.gmp import gcd, mpq
from fps.support.indexed import Indexed
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.formulas.terms import Term

SHOWN_TERMS = 7
PURE_SEARCH_LENGTH = 1024  # up to here, the blocks of a pure node cost less than a proof
MODULAR = "a series over Z/m"
DEFLATED = Opaque("a series in a power of z")
Operand = PowerSeries | NumberLike


class Stream(PowerSeries):
    """The series whose coefficient n is `source(n)`, or the n-th item of an iterable.

    A coefficient is computed when it is first read, as `f[n]` or in `f[:n]`, and then remembered.
    The function is called once for each n that is needed, and may read its own stream. Reading
    past the end of an iterable is a `PrecisionError`. Any other kind of series is a source too.
    Streams cannot be compared with `==`: use `prove` or `verify`.

    >>> Stream(lambda n: n + 1) ** 2
    1 + 4*z + 10*z^2 + 20*z^3 + 35*z^4 + 56*z^5 + 84*z^6 + ...
    """

    __slots__ = ("_formula", "_modulus", "_node")
    _rank = LAZY
    _node: Node
    _formula: Formula

    def __init__(
        self, source: Callable[[int], NumberLike] | Iterable[NumberLike] | PowerSeries
    ) -> None:
        self._modulus = source._modulus if isinstance(source, PowerSeries) else 0
        if isinstance(source, PowerSeries) and self._modulus:
            self._node, self._formula = node_of(source), Opaque(MODULAR, (source,))
        elif isinstance(source, PowerSeries):
            self._node, self._formula = node_of(source), Operation("same", (source,))
        elif callable(source):
            self._node, self._formula = FromFunction(source), Opaque("given by a function")
        elif is_ordered(source):
            self._node = FromIterable(entries(source, "source"))
            self._formula = Opaque("given by an iterable")
        else:
            raise TypeError(f"source must be a function of n or an iterable, not {brief(source)}.")

    @staticmethod
    @typed_as(signatures.Systems.fixpoint)
    def fixpoint(
        equation: Callable[..., object], initial: Sequence[object] | None = None
    ) -> object:
        """Solve f = equation(f). With several parameters it is a system, and gives a tuple.

        `initial` holds leading coefficients (one list for each unknown of a system), for an
        equation that needs them to get started. One that contradicts the equation is a
        `DomainError`. Reading a coefficient that depends on itself is a `NonProductiveError`.

        >>> from fps import z
        >>> Stream.fixpoint(lambda t: z + t * t, initial=[0])
        z + z^2 + 2*z^3 + 5*z^4 + 14*z^5 + 42*z^6 + ...
        """
        return definitions.define(_stream, equation, initial, is_implicit=False)

    @staticmethod
    @typed_as(signatures.Systems.solve)
    def solve(equation: Callable[..., object], initial: Sequence[object]) -> object:
        """Return the power series with equation(f) = 0 that starts with `initial`.

        The equation may be algebraic, differential or functional; systems are as in `fixpoint`.
        If no solution starts so, that is a `DomainError`. Reading a coefficient that the equation
        leaves free is a `NonProductiveError`, which asks for more of `initial`.

        >>> from fps import z
        >>> Stream.solve(lambda a: 3 * a - a(a) - 2 * z - z**2, [0, 1])
        z + z^2 + 2*z^3 + 11*z^4 + 88*z^5 + 888*z^6 + ...
        """
        return definitions.define(_stream, equation, initial, is_implicit=True)

    @staticmethod
    def from_recurrence(
        recurrence: Callable[[recurrent.Index], Mapping[int, recurrent.Index | NumberLike]],
        initial: Iterable[NumberLike] | Mapping[int, NumberLike],
    ) -> Stream:
        """Return the series in which the sum of recurrence(n)[i] * a(n + i) is zero.

        `recurrence` is called once, with a symbol, and its coefficients are rational in it.
        `initial` is a list, or maps indices to terms; the recurrence gives all others. A term
        that it does not give and that `initial` lacks is a `DomainError`.

        >>> Stream.from_recurrence(lambda n: {1: n + 2, 0: -(4 * n + 2)}, [1])
        1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + 132*z^6 + ...
        """
        require_function(recurrence, "recurrence")
        return _stream(*recurrent.define(*recurrent.parse(recurrence, initial)))

    @staticmethod
    def _from_operator(
        operator: RecurrenceOperator, initial: Iterable[Scalar], right: PowerSeries | None = None
    ) -> Stream:
        """Return the series f that starts with `initial`, and goes on by operator(f) = right."""
        head = list(initial)
        start = len(head) - operator.order
        if right is None:
            return _stream(*recurrent.define(operator, dict(enumerate(head)), range(start)))
        node = recurrent.Driven(operator, head, node_of(right))
        return _stream(node, Forced(Recurrence(operator, start), right))

    @staticmethod
    def from_formula(term: Callable[[Term], object], initial: Iterable[NumberLike] = ()) -> Stream:
        """Return the series whose coefficient n is term(n), for n >= 0.

        `term` is called once, with a symbolic index, so `1 / n` is exact. It may use arithmetic,
        `r**n`, `//`, `%`, `binomial`, `factorial`, `summation` and `f[m]` of any series. `initial`
        replaces the first terms. Reading a term that has no value is a `DomainError`.

        >>> Stream.from_formula(lambda n: 2**n / n, initial=[0])
        2*z + 2*z^2 + 8*z^3/3 + 4*z^4 + 32*z^5/5 + 32*z^6/3 + ...
        """
        return Indexed.stream(term, initial)

    @staticmethod
    def sum(
        term: Callable[[int], Operand], start: int = 0, order: Callable[[int], int] | None = None
    ) -> Stream:
        """Return the sum of term(k) over all k >= start; term(k) must vanish below z^order(k).

        The order never falls and grows without bound. By default it is k. Each term is built when
        a read comes near it, and one that does not vanish as promised is then a `DomainError`.
        So state a faster order, such as k*k in a q-series: fewer terms are then built.

        >>> from fps import z
        >>> Stream.sum(lambda k: z ** (k * (k - 1) // 2), order=lambda k: k * (k - 1) // 2)
        2 + z + z^3 + z^6 + ...
        """
        node = infinite.total(term, whole(start, "start"), order)
        return _stream(node, Opaque("an infinite sum"))

    @staticmethod
    def product(
        factor: Callable[[int], Operand], start: int = 1, order: Callable[[int], int] | None = None
    ) -> Stream:
        """Return the product of factor(k) over all k >= start.

        factor(k) - 1 must vanish below z^order(k), as the terms of `sum` do; if not, reading is a
        `DomainError`. Powers of closed forms in a factor are not expanded, so they may be huge.

        >>> from fps import z
        >>> Stream.product(lambda k: 1 / (1 - z**k))
        1 + z + 2*z^2 + 3*z^3 + 5*z^4 + 7*z^5 + 11*z^6 + ...
        """
        node = infinite.product(factor, whole(start, "start", 0 if order is None else None), order)
        return _stream(node, Opaque("an infinite product"))

    def _reduced(self, modulus: int) -> Stream:
        if self._modulus % modulus:
            raise different_moduli(self._modulus, modulus)
        node = modular.reduction(self._node, modulus)
        return _stream(node, Operation("same", (self,)), modulus)

    def _derived(self, node: Node, formula: Formula, divides: str = "") -> Stream:
        """Return the result of an operation that may bring in rationals, or divide by exponents."""
        if modulus := self._modulus:
            node = modular.reduction(node, modulus, divides)
        return _stream(node, formula, modulus)

    def _valuation_bound(self) -> int:
        return run(self._node.valuation_bound)

    if not TYPE_CHECKING:  # type checkers keep the overloads of the base

        def __getitem__(self, index):
            if type(index) is int:
                node = self._node
                if node.start is not None and 0 <= (k := index - node.start) < len(node.values):
                    value = node.values[k]
                else:
                    if index >= node.horizon:
                        self._prepare(index, index + 1)
                    value = run(node.at, index)
                return self._typed([value])[0] if self._modulus and type(value) is mpq else value
            return super().__getitem__(index)

    def _prepare(self, start: int, stop: int) -> None:
        """Look for recurrences before a long read. Reads in order look once per power of two."""
        node = self._node
        first = PURE_SEARCH_LENGTH if node.pure_ring else shortcut.ONE_BY_ONE[-1]
        if stop - start > SHORT_LENGTH:
            reserve(stop - start, 0, "This slice")
        if stop >= first and stop > max((node.start or 0) + len(node.values), node.horizon):
            shortcut.prepare(self, start, stop)
        # It at most doubles, since one far read says little of the next ones.
        reached = min((1 << stop.bit_length()) - 1, 2 * node.horizon + 1)
        node.horizon = max(reached, node.horizon, first - 1)

    def _slice(self, start: int, stop: int | None) -> list[Scalar]:
        assert stop is not None
        if stop - start > SHORT_LENGTH or stop >= shortcut.ONE_BY_ONE[-1]:
            self._prepare(start, stop)
        values = run(self._node.fetch, start, stop)
        return self._typed(values) if self._modulus and mpq in map(type, values) else values

    def equation(self, kind: str | None = None) -> Equation:
        """Return an equation that this series is proved to obey.

        `kind` is "algebraic", "recurrence" or "differential"; by default any kind will do. If none
        is found and proved, that is an `UndecidedError`.

        >>> from fps import exp, z
        >>> exp(z).equation("differential")
        f' - f = 0
        """
        return Prover.equation(self, kind)

    def valuation(self) -> int:
        """Return the lowest exponent with a nonzero coefficient.

        A stream that is zero, or that starts with more zeros than `limits(search=...)` allows,
        raises `LimitError`.

        >>> Stream(lambda n: n // 3).valuation()
        3
        """
        return run(valuation_of, self._node, partial(Prover.is_zero, self))

    def truncate(self, n: int) -> Series:
        n = whole(n, "n")
        low = min(self._valuation_bound(), n)
        if isinstance(self._node, nodes.Linear):  # a long sum of fractions is best left as numbers
            return from_block(block_of(self._slice(low, n)), low, n)._modulo(self._modulus)
        self._prepare(low, n)
        return from_block(run(self._node.head, n), low, n)._modulo(self._modulus)

    @staticmethod
    def _add(a: PowerSeries, b: PowerSeries) -> Stream:
        node = strides.commuting(products.add, node_of(a), node_of(b))
        return _stream(node, Operation("add", (a, b)), a._modulus)

    @staticmethod
    def _multiply(a: PowerSeries, b: PowerSeries) -> Stream:
        if type(b) is RationalSeries and b._is_constant():
            node = products.multiply(node_of(a), Closed(b))
        else:
            node = strides.commuting(equations.multiply, node_of(a), node_of(b))
        return _stream(node, Operation("multiply", (a, b)), a._modulus)

    @staticmethod
    def _divide(a: PowerSeries, b: PowerSeries) -> Stream:
        if type(b) is RationalSeries and b._is_constant() and b:
            node = products.scale(node_of(a), 1 / b._numerator[0])
        else:
            divide = partial(equations.divide, is_zero=partial(Prover.is_zero, b))
            node = strides.commuting(divide, node_of(a), node_of(b))
        return _stream(node, Operation("divide", (a, b)), a._modulus)

    @staticmethod
    def _hadamard(a: PowerSeries, b: PowerSeries) -> Stream:
        x, y = node_of(a), node_of(b)
        node = Termwise(lambda n, p, q: p * q, x, y, pure_ring=shared(x.pure_ring, y.pure_ring))
        return _stream(node, Operation("hadamard", (a, b)), a._modulus)

    @staticmethod
    def _compose(outer: PowerSeries, inner: PowerSeries) -> PowerSeries:
        if isinstance(outer, RationalSeries):
            return RationalSeries._compose(outer, inner)
        return _applied("compose", composition.compose, outer, inner)

    @staticmethod
    def _equal(a: PowerSeries, b: PowerSeries) -> bool:
        raise UndecidedError(
            "No number of coefficients can prove a Stream equal to anything. "
            "Use fps.prove(left, right), or fps.verify(left, right, terms=...) to compare terms."
        )

    def _power(self, exponent: Rational) -> Stream:
        node = self._node
        if isinstance(node, Closed) and not node.form:
            return Stream(node.form**exponent)
        power = partial(equations.power, exponent=exponent, is_zero=partial(Prover.is_zero, self))
        if exponent.denominator == 1:
            commutes = exponent != 0
        else:  # the root of z^2 is no series in z^2, nor modulo 2 is that of 1 + z^2
            is_unique = not self._modulus or gcd(self._modulus, exponent.denominator) == 1
            commutes = isinstance(node, Closed) and not node.start and is_unique
        node = strides.commuting(power, node) if commutes else power(node)
        if exponent.denominator == 1 and exponent > 0:
            return _stream(node, Power(self, exponent), self._modulus)
        return self._derived(node, Power(self, exponent))

    def _exp(self) -> Stream:
        node = strides.commuting(equations.Exp, self._node)
        return self._derived(node, Operation("exp", (self,)), "exp")

    def _sin(self) -> Stream:
        node = strides.commuting(equations.Sin, self._node)
        return self._derived(node, Operation("sin", (self,)), "sin")

    def _elementary(self, name: str, constant: int, formula: Rule) -> Stream:
        made: list[PowerSeries] = []

        def expansion() -> PowerSeries:
            if not made:
                made.append(formula(self))
            return made[0]

        def build() -> Node:
            return node_of(expansion() if stride < 2 else formula(_stream(short, DEFLATED)))

        stride = 1 if self._modulus else self._node.stride()
        short = self._node if stride < 2 else strides.deflate(self._node, stride)
        node: Node = equations.Elementary(build, short, name, constant, self._modulus)
        node = node if stride < 2 else strides.inflate(node, stride)
        return self._derived(node, Function(name, self, expansion, formula))

    def derivative(self) -> Stream:
        return _applied("derivative", equations.derivative, self)

    def integral(self) -> Stream:
        return self._derived(Integral(self._node), Operation("integral", (self,)), "The integral")

    def reversion(self) -> Stream:
        return _applied("reversion", composition.revert, self)

    def _section(self, step: int, offset: int) -> Stream:
        node = nodes.Section(self._node, step, offset)
        return _stream(node, Section(self, step, offset), self._modulus)

    def _by_factorials(self, exponent: int) -> Stream:
        name = "laplace" if exponent > 0 else "borel"
        node, weights = self._node, nodes.Factorials(self._modulus)
        rule = (lambda n, c, w: c * w) if exponent > 0 else (lambda n, c, w: c / w)

        def build(trail: Trail) -> Node:
            require_regular(first_terms(node, 0, trail), name)
            return Termwise(rule, node, weights)

        formula = Operation(name, (self,))
        return self._derived(Deferred(build, ONE_NODE), formula, name if exponent < 0 else "")

    def _map(self, function: Callable[[Scalar], Scalar]) -> Stream:
        node = Termwise(lambda n, value: function(value), self._node)
        return _stream(node, Opaque("changed coefficient by coefficient"))

    def _substituted(self, values: Mapping[str, Scalar]) -> Stream:
        return self._derived(super()._substituted(values)._node, Substitution(self, values))

    def _partial(self, symbol: str) -> Stream:
        return self._derived(super()._partial(symbol)._node, Partial(self, symbol))

    def _text(self, notation: Notation) -> str:
        low, values, ending = 0, [], notation.dots
        try:
            low = min(self._valuation_bound(), 0)
            first = next((n for n in range(low, 3 * SHOWN_TERMS) if self[n]), 0)
            low = first if first >= SHOWN_TERMS else min(first, 0)
            for n in range(low, low + SHOWN_TERMS):
                values.append(self[n])
        except Exception as error:  # a debugger or a message must be able to show any stream
            public = (k for k in type(error).__mro__ if not k.__module__.startswith("fps."))
            ending = f"{ending} ({next(public).__name__})"
        return notation.sum([*(terms_text(block_of(values), low, notation) or ["0"]), ending])

    def _sympy_(self) -> NoReturn:
        raise DomainError("A Stream has no finite formula. Convert f.truncate(n) instead.")

    def _state(self) -> NoReturn:
        raise NotStorableError("A Stream holds code, so it cannot be pickled. Store f.truncate(n).")


def _stream(node: Node, formula: Formula, modulus: int = 0) -> Stream:
    made = object.__new__(Stream)
    made._node, made._modulus = node, modulus
    made._formula = Opaque(MODULAR, tuple(operands_of(formula))) if modulus else formula
    return made


def _applied(operator: Operator, build: Callable[..., Node], *operands: PowerSeries) -> Stream:
    node = build(*map(node_of, operands))
    return _stream(node, Operation(operator, operands), operands[0]._modulus)
