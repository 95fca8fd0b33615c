"""Real numbers known through proved bounds, which are refined on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from flint import arb

from fps.scalars.algebraic.forms import approximate_text
from fps.scalars.algebraic.number import AlgebraicNumber
from fps.scalars.balls import ball_float, dyadic, magnitude, rational_ball, rung
from fps.scalars.number import Expression, Scalar, Sign, as_comparand, to_expression
from fps.scalars.ordered import Ordered
from fps.scalars.rational import Rational
from fps.support.budget import reserve
from fps.support.errors import DomainError, NotStorableError, UndecidedError
from fps.support.gmp import mpq
from fps.support.guard import with_precision
from fps.support.storage import Data
from fps.support.text import brief

EFFORT_BITS = 4096  # how far beyond the accuracy asked for a question is pursued
MAX_CANCELLED = 1 << 18  # bits

# What a node does with the balls of its operands. The names are stored in pickles; any other
# name is a method of the ball, such as "exp".
_OPERATIONS: dict[str, Callable[..., arb]] = {
    "add": lambda a, b: a + b,
    "multiply": lambda a, b: a * b,
    "invert": lambda a: 1 / a,
    "same": lambda a: a,
    "abs": abs,
    "max": lambda a, b: a.max(b),
    "root": lambda a, n: a if a.is_zero() else (a.log() / n).exp(),
}
Origin: TypeAlias = tuple[object, str, tuple[object, ...], tuple[int | str, ...]]


class Enclosure(Ordered, stored_as="fps.Enclosure"):
    """A real number that can be bounded as tightly as wanted, by `bounds` or `to_decimal`.

    >>> from fps import exp, to_decimal
    >>> to_decimal(exp(1) / 2, 10)
    Decimal('1.3591409142')
    """

    __slots__ = ("_latest", "_operands", "_operation", "_origin")
    _kind = "an enclosure"

    def __init__(
        self, operation: str | Callable[[int], arb], *operands: Scalar, origin: Origin | None = None
    ) -> None:
        # A function gives the ball for a precision, which it sets itself. `origin` names a public
        # call that returns this number, (object, method, arguments, indices), for a pickle to hold.
        if not (operands or callable(operation)):
            raise TypeError("Make an enclosure with a function of a number, such as fps.exp(1).")
        self._operation, self._operands, self._origin = operation, operands, origin
        self._latest: tuple[int, arb] = (0, arb())

    def _ball(self, bits: int) -> arb:
        """Return a ball computed at this precision; it may be wide, or not even finite."""
        bits = rung(bits)
        known, ball = self._latest
        return ball if known == bits else self._balls(bits, reuse=True)[id(self)]

    def _balls(self, bits: int, reuse: bool) -> dict[int, arb]:
        """Return the balls of this node and those below it. Other threads may be at them too."""
        balls: dict[int, arb] = {}

        def is_known(node: Enclosure) -> bool:
            known, ball = node._latest
            if known == bits:
                balls[id(node)] = ball
            return reuse and known == bits

        for node in _operands_first(self, is_known):
            if id(node) not in balls:
                if callable(name := node._operation):
                    ball = name(bits)
                else:
                    operands = [
                        balls[id(x)] if isinstance(x, Enclosure) else real_ball(x, bits)
                        for x in node._operands
                    ]
                    operation = _OPERATIONS.get(name) or getattr(arb, name)
                    ball = with_precision(bits, partial(operation, *operands))
                balls[id(node)], node._latest = ball, (bits, ball)
        return balls

    def _refinements(self, bits: int) -> Iterator[arb]:
        """Yield ever tighter finite balls, aiming at an absolute error of 2**-bits."""
        working, enough = rung(bits), 2 * bits + EFFORT_BITS
        while working <= enough:
            ball = self._ball(working)
            if ball.is_finite():
                yield ball
                if bits and not ball.contains(0):  # the digits before the point are needed too
                    enough = 2 * (bits + max(magnitude(ball.mid()), 0)) + EFFORT_BITS
                    reserve(1, enough, f"The digits of {brief(self)}", 64)
            if bits and 2 * working > enough:  # so are those of large terms that cancel
                cancelled = min(self._largest(working), MAX_CANCELLED)
                enough = max(enough, 2 * (bits + cancelled) + EFFORT_BITS)
            working *= 2

    def _largest(self, bits: int) -> int:
        """Return the bits before the point of the largest value in an evaluation."""
        nodes = _operands_first(self, lambda node: False)
        exact = (x for node in nodes for x in node._operands if not isinstance(x, Enclosure))
        balls = [*self._balls(bits, reuse=False).values(), *(real_ball(x, 64) for x in exact)]
        return max((magnitude(ball.mid()) for ball in balls if ball.is_finite()), default=0)

    def _undecided(
        self,
        question: str,
        why: str = "It may lie exactly on the boundary, or divide by zero. Try fps.bounds().",
    ) -> UndecidedError:
        return UndecidedError(
            f"Cannot {question}: bounds computed with {EFFORT_BITS} extra bits do not settle it. "
            + why
        )

    def _as_coefficient(self) -> Scalar:
        raise DomainError(
            f"{brief(self)} is an enclosure, which cannot be a coefficient of a series."
        )

    def _accepts(self, other: Scalar) -> bool:
        if isinstance(other, AlgebraicNumber):
            other._real_ball(64)
        return isinstance(other, mpq | AlgebraicNumber | Enclosure)

    def _add(self, other: Scalar) -> Enclosure:
        return Enclosure("add", self, other)

    def _multiply(self, other: Scalar) -> Enclosure:
        return Enclosure("multiply", self, other)

    def _invert(self) -> Enclosure:
        return Enclosure("invert", self)

    def _power(self, exponent: int) -> Scalar:
        return super()._power(exponent) if exponent else Enclosure("same", mpq(1))

    def _root(self, n: int) -> Scalar:
        if self >= 0:
            return Enclosure("root", self, mpq(n))
        if n % 2 == 0:
            raise DomainError(f"{brief(self)} is negative, and an enclosure is always real.")
        return -Enclosure("root", -self, mpq(n))

    def _size(self) -> int:
        return 2048

    def _sign(self, other: Scalar) -> Sign | None:
        if other is self:
            return 0
        difference = self if isinstance(other, mpq) and not other else self._add(-other)
        for ball in difference._refinements(0):
            if ball.is_zero() or not ball.contains(0):
                return 1 if ball > 0 else -1 if ball < 0 else 0
        return None

    def _compare(self, other: Scalar) -> Sign:
        if (sign := self._sign(other)) is None:
            raise self._undecided(f"compare {brief(self)} with {brief(other)}")
        return sign

    def __eq__(self, other: object) -> bool:
        number = as_comparand(other)
        if isinstance(number, AlgebraicNumber) and not number._is_real():
            return False
        if number is None or not self._accepts(number):
            return NotImplemented
        return self._compare(number) == 0

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return self != 0

    def __abs__(self) -> Enclosure:
        return Enclosure("abs", self)

    def _near(self) -> Rational:
        for ball in self._refinements(8):
            if ball.rad() < arb(1) / 2:
                return dyadic(ball.mid()) if magnitude(ball.mid()) > -2 else mpq(0)
        raise self._undecided(f"round {brief(self)}")

    def __float__(self) -> float:
        for ball in self._refinements(0):
            middle, radius = (
                -1100 if x.is_zero() else magnitude(x) for x in (ball.mid(), ball.rad())
            )
            if max(middle, radius) <= -1100:
                return 0.0
            if middle > 1025 and radius < middle - 1:
                raise OverflowError(f"{brief(self)} is too large for a float.")
            if middle > max(radius, -1100) and (nearest := ball_float(ball)) is not None:
                return nearest
        raise self._undecided(f"convert {brief(self)} to a float")

    def _text(self, short: bool, latex: bool) -> str:
        text = "?"
        for bits in (64, 128):
            with suppress(Exception):  # a message must be able to show any enclosure
                text = approximate_text(self._ball(bits), latex)
        return text if latex else f"Enclosure({text})"

    def _sympy_(self) -> Expression:
        import sympy

        forms: dict[str, Callable[..., Expression]] = {
            **{name: _OPERATIONS[name] for name in ("add", "multiply", "invert", "same", "abs")},
            "max": sympy.Max,
            "root": sympy.root,
        }

        def convert(value: Scalar) -> Expression:
            return done[id(value)] if isinstance(value, Enclosure) else to_expression(value)

        done: dict[int, Expression] = {}
        for node in _operands_first(self, lambda node: False):
            if callable(name := node._operation):
                raise DomainError(f"{brief(self)} has no formula. Use fps.bounds() on it.")
            done[id(node)] = (forms.get(name) or getattr(sympy, name))(
                *map(convert, node._operands)
            )
        return done[id(self)]

    def _state(self) -> list[Data]:
        # A flat list of steps, in which an int refers to an earlier step: no deep recursion.
        places: dict[int, int] = {}
        steps: list[Data] = []
        for node in _operands_first(self, lambda node: node._origin is not None):
            if node._origin is not None:
                steps.append(["call", *node._origin])
            elif callable(node._operation):
                raise NotStorableError("This enclosure holds code. Store its fps.bounds().")
            else:
                steps.append([node._operation, *(places.get(id(x), x) for x in node._operands)])
            places[id(node)] = len(places)
        return steps

    @classmethod
    def _from_state(cls, *state: Data) -> Scalar:
        made: list[Scalar] = []
        for name, *operands in state:
            if name == "call":
                target, method, arguments, indices = operands
                value = getattr(target, method)(*arguments)
                for index in indices:
                    value = getattr(value, index) if isinstance(index, str) else value[index]
            else:
                value = cls(name, *(made[x] if type(x) is int else x for x in operands))
            made.append(value)
        return made[-1]


def _operands_first(top: Enclosure, is_leaf: Callable[[Enclosure], bool]) -> Iterator[Enclosure]:
    """Visit each node once, after its operands, without recursion."""
    seen, stack = set(), [(top, False)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack.append((node, True))
            if not is_leaf(node):
                stack += [(x, False) for x in node._operands if isinstance(x, Enclosure)]


def real_ball(value: Scalar, bits: int) -> arb:
    """Return a ball around a real number of any kind."""
    if isinstance(value, mpq):
        return with_precision(bits, partial(rational_ball, value))
    if isinstance(value, Enclosure):
        return value._ball(bits)
    if isinstance(value, AlgebraicNumber):
        return value._real_ball(bits)
    advice = " Use fps.subs() first." * ("symbolic" in value._kind)
    raise DomainError(f"{brief(value)} is {value._kind}, not a real number.{advice}")
