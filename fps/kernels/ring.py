"""The ring of a block's coefficients, and the one place where two rings meet."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from importlib import import_module
from operator import add, truediv
from typing import TYPE_CHECKING, Protocol, cast

from fps.scalars.number import Scalar, size
from fps.scalars.rational import ONE, ZERO, Rational
from fps.support.classes import Abstract
from fps.support.gmp import gcd, mpq
from fps.support.threads import cached

if TYPE_CHECKING:
    from fps.kernels.block import Block

# For each type of number, what finds the ring of a list of those and rationals. `object` stands
# for any other type. Each file of `rings` enters its own, and loads when its type is first met.
RINGS: dict[type, Callable[[Sequence[Scalar]], Ring]] = {}
FILES = {
    "mpq": "rational",
    "Residue": "modular",
    "Symbolic": "symbolic",
    "AlgebraicNumber": "algebraic",
    "AlgebraicSymbolic": "extension",
}
# For two types of ring that know nothing of each other, what makes the one that holds both.
JOINS: dict[tuple[type, type], Callable[[Ring, Ring], Ring]] = {}
KEPT_CONSTANTS, KEPT_CONSTANT_BITS = 256, 2048


class Element(Protocol):
    """A coefficient in the form that a ring's loops are quickest on."""

    def __add__(self, other: Element, /) -> Element: ...
    def __sub__(self, other: Element, /) -> Element: ...
    def __neg__(self) -> Element: ...
    def __mul__(self, other: Element | int, /) -> Element: ...
    def __truediv__(self, other: int, /) -> Element: ...


class Elements:
    """What a recurrence runs on. These defaults make its elements the numbers themselves."""

    shrunk: Callable[[Element, int], Element] = truediv

    def elements(self, values: Sequence[Scalar]) -> list[Element] | None:
        """Return numbers as elements, or `None` if one has no such form."""
        return list(values)  # type: ignore[arg-type]

    @cached
    def zero_and_one(self) -> list[Element]:
        return self.elements([ZERO, ONE]) or []

    def numbers(self, elements: Sequence[Element]) -> list[Scalar]:
        return list(elements)  # type: ignore[arg-type]

    def dot(self, left: Iterable[Element], right: Iterable[Element]) -> Element:
        """Return the sum of the products, as far as both go."""
        products = [a * b for a, b in zip(left, right, strict=False) if a and b]
        return reduce(add, products) if products else self.zero_and_one[0]

    def size(self, element: Element) -> int:
        return size(cast("Scalar", element))


class Ring(Elements, metaclass=Abstract):
    """One object is shared by all blocks over a ring, so that "the same ring" is one `is`."""

    most_lags = 6  # of a long recurrence; each adds a product and a gcd to every step
    is_cheap = False  # whether a few more terms than were asked for cost next to nothing
    has_direct_inverse = False  # whether one call of FLINT's inverts a series

    def __init__(self, modulus: int = 0, is_quasi_linear: bool = False) -> None:
        self.modulus = modulus  # m for Z/m, and otherwise 0
        self.is_quasi_linear = is_quasi_linear  # whether products are fast enough for Newton
        self.zero: Scalar = ZERO
        self.constants = Constants(self.constant_block)
        self.reciprocals = Constants(self._reciprocal)

    @abstractmethod
    def block(self, values: Sequence[Scalar]) -> Block:
        """Return the block of numbers of this ring, or of one within it. It takes them over."""

    def constant_block(self, number: int | Rational) -> Block | None:
        """Return a rational as a block that is ready for arithmetic, or `None` if it is 0 here."""
        return block if len(block := self.block([mpq(number)]).prepared()) else None

    def _reciprocal(self, number: int | Rational) -> Block | None:
        value = mpq(number)
        is_unit = gcd(value.numerator * value.denominator, self.modulus) == 1
        return self.constant_block(1 / value) if (is_unit if self.modulus else value) else None

    def convert(self, block: Block) -> Block:
        """Return a dense block of another ring over this one."""
        return self.block(block.values)

    def join(self, other: Ring) -> Ring | None:
        """Return the ring in which both meet, or `None` to leave that to the other."""
        return None

    def adds_apart(self, other: Block) -> bool:
        """Say whether a block of another ring is added number by number, without a join."""
        return False

    def digits(
        self, majorant: Callable[..., Block], length: int, *blocks: Block
    ) -> Elements | None:
        """Return integers that stand for the terms of some blocks in a loop; see `evaluation`."""
        return None

    def prefers_recurrence(self, block: Block, length: int) -> bool:
        """Say whether a recurrence beats Newton's iteration for `length` terms of a function."""
        if self.modulus or not self.is_quasi_linear:  # over Z/m nothing grows, so FLINT always wins
            return not self.modulus
        return length <= 2 * self.most_lags or block.has_at_most(self.most_lags)


class Constants(dict[int | Rational, "Block | None"]):
    """The blocks that were made for rationals, since loops use the same few over and over."""

    def __init__(self, make: Callable[[int | Rational], Block | None]) -> None:
        self._make = make

    def __missing__(self, number: int | Rational) -> Block | None:
        found = self._make(number)
        bits = number.bit_length() if type(number) is int else size(mpq(number))
        if bits <= KEPT_CONSTANT_BITS:
            if len(self) >= KEPT_CONSTANTS:
                self.clear()
            self[number] = found
        return found


def common_ring(a: Ring, b: Ring) -> Ring:
    """Return the ring of a result. Rationals that meet residues are reduced."""
    if a is b:
        return a
    first, second = (b, a) if b.modulus and not a.modulus else (a, b)
    if found := first.join(second) or second.join(first):
        return found
    import_module("fps.kernels.rings.extension")
    for x, y in ((a, b), (b, a)):
        if join := JOINS.get((type(x), type(y))):
            return join(x, y)
    return RINGS[object](())


def ring_of(values: Sequence[Scalar]) -> Ring:
    """Return the least ring that holds some numbers."""
    kinds = set(map(type, values))
    kinds.discard(mpq)
    if len(kinds) <= 1:
        if (kind := kinds.pop() if kinds else mpq) not in RINGS and kind.__name__ in FILES:
            import_module(f"fps.kernels.rings.{FILES[kind.__name__]}")
        return RINGS.get(kind, RINGS[object])(values)
    sum({type(value): value for value in values}.values(), ZERO)  # raises if they do not mix
    ring = ring_of(())
    for kind in kinds:
        ring = common_ring(ring, ring_of([value for value in values if type(value) is kind]))
    return ring
