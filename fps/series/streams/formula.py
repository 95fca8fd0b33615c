"""What a stream is, as opposed to how it is evaluated. Proofs read formulas, never nodes."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import add, methodcaller, mul, truediv
from typing import NamedTuple

from fps.equations.operators import Recurrence as Recurrence
from fps.scalars.number import Scalar
from fps.scalars.rational import Rational
from fps.series.base import TRUNCATED, Kinds, PowerSeries, Rule, exponential
from fps.support.work import STEP, spend

Operator = str
OPERATORS: dict[Operator, Callable[..., PowerSeries]] = {
    "same": lambda f: f if f._rank == TRUNCATED else Kinds.lazy(f),
    "add": add,
    "multiply": mul,
    "divide": truediv,
    "hadamard": lambda f, g: f.hadamard(g),
    "compose": lambda f, g: f(g),
    "exp": lambda f: f._elementary("exp", 0, exponential),
    "sin": lambda f: f._elementary("sin", 0, methodcaller("_sin")),
    **{k: methodcaller(k) for k in ("derivative", "integral", "reversion", "laplace", "borel")},
}


class Operation(NamedTuple):
    """An operator applied to series of any kind. A composition lists the outer one first."""

    operator: Operator
    operands: tuple[PowerSeries, ...]


class Power(NamedTuple):
    base: PowerSeries
    exponent: Rational


class Function(NamedTuple):
    """A named function. Once any coefficient of it could be read, it equals `expansion()`."""

    name: str
    argument: PowerSeries
    expansion: Callable[[], PowerSeries]
    rule: Rule  # what makes the expansion from an argument


class Equivalent(NamedTuple):
    """A stream that equals `expansion()`, which only a proof may call: it reads terms, or fails."""

    expansion: Callable[[], PowerSeries]
    reads: tuple[PowerSeries, ...] = ()  # whose terms must exist, even if the expansion lacks them


class Substitution(NamedTuple):
    """A series with numbers in place of symbols, coefficient by coefficient."""

    series: PowerSeries
    values: Mapping[str, Scalar]


class Section(NamedTuple):
    """The series of the coefficients series[step * n + offset]."""

    series: PowerSeries
    step: int
    offset: int


class Forced(NamedTuple):
    """A power series f with operator(f)[n] = right[n] from the recurrence's start on."""

    recurrence: Recurrence
    right: PowerSeries


class Partial(NamedTuple):
    """The derivative of a series by a symbol."""

    series: PowerSeries
    symbol: str


@dataclass(eq=False)
class System:
    """Equations between unknowns, filled in during the one call of the user's function.

    `unknowns` are the streams that the function saw and `sides` what it returned: unknown k equals
    side k, or if `implicit`, each side is zero. Nothing here says that late coefficients exist.
    """

    initial: tuple[tuple[Scalar, ...], ...]
    implicit: bool = False
    unknowns: tuple[PowerSeries, ...] = ()
    sides: tuple[PowerSeries, ...] = ()
    solutions: tuple[PowerSeries, ...] = ()


class Unknown:
    """An unknown of a system, inside its equations or as its solution.

    One that the system holds does not own it. If the system is gone, it knows no equations.
    """

    __slots__ = ("_system", "position")
    __match_args__ = ("system", "position")

    def __init__(self, system: System, position: int, is_owner: bool = True) -> None:
        self._system, self.position = system if is_owner else weakref.ref(system), position

    @property
    def system(self) -> System:
        if isinstance(self._system, System):
            return self._system
        if (system := self._system()) is None:
            system = self._system = System(())
        return system

    def own(self) -> None:
        self._system = self.system

    def __eq__(self, other: object) -> bool:
        is_unknown = isinstance(other, Unknown)
        return is_unknown and (self.system, self.position) == (other.system, other.position)  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash((self.system, self.position))


class Opaque(NamedTuple):
    """A stream of which only coefficients are known; `what` completes "it is ..."."""

    what: str
    parts: tuple[PowerSeries, ...] = ()  # that it is computed from, which no proof may use


Formula = (
    Operation | Power | Function | Equivalent | Substitution | Section | Partial
    | Recurrence | Forced | Unknown | Opaque
)  # fmt: skip


def formula_of(f: PowerSeries) -> Formula | None:
    """Return what a stream is, or `None` for another kind of series."""
    return getattr(f, "_formula", None)


def operands_of(formula: Formula | None) -> Sequence[PowerSeries]:
    """Return the series that a formula names. An unknown names none: its system defines it."""
    match formula:
        case Operation(_, operands):
            return operands
        case Power(a, _) | Function(_, a) | Substitution(a, _) | Section(a) | Partial(a, _):
            return (a,)
        case Forced(_, right):
            return (right,)
    return ()


def walk(
    roots: Iterable[PowerSeries], below: Callable[[PowerSeries], Sequence[PowerSeries]]
) -> Iterator[PowerSeries]:
    """Yield each series under the roots once, and after those below it unless on a cycle."""
    seen: set[int] = set()
    stack = [(f, False) for f in roots]
    while stack:
        f, finished = stack.pop()
        if finished:
            yield f
        elif id(f) not in seen:
            spend(STEP)
            seen.add(id(f))
            stack += [(f, True), *((g, False) for g in below(f))]


def applied(formula: Operation | Power | Section, operands: Sequence[PowerSeries]) -> PowerSeries:
    """Return the same operation on other operands, which may be of any kind."""
    if isinstance(formula, Operation):
        return OPERATORS[formula.operator](*operands)
    [f] = operands
    return f**formula.exponent if isinstance(formula, Power) else f.section(*formula[1:])
