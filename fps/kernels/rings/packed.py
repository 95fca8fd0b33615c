"""The block of any ring that FLINT can hold, given that ring's `Form`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import TypeVar

from fps.kernels.block import RINGS, Block, block_of
from fps.kernels.rational_block import RationalBlock
from fps.scalars.number import Number, Scalar
from fps.scalars.rational import ZERO
from fps.scalars.residue import residue
from fps.support.classes import Abstract

Same = TypeVar("Same", bound="Form")

# Up to this many products of numbers, a loop is done before two blocks are packed.
PLAIN_MAX_PAIRS = 24


class Form(metaclass=Abstract):
    """A polynomial over one ring, inside FLINT. The two operands of a method come from `joined`."""

    modulus = 0
    is_quasi_linear = True  # whether a product costs little more than its result's size

    @classmethod
    @abstractmethod
    def of(cls: type[Same], values: Sequence[Scalar]) -> Same | None:
        """Pack numbers, some of this ring, or give `None` if they are better left apart."""

    @abstractmethod
    def lift(self: Same, block: RationalBlock) -> Same:
        """Return a rational block in this ring."""

    @abstractmethod
    def joined(self: Same, other: Same) -> tuple[Same, Same] | None:
        """Return both in one ring, or `None` if that would be too large."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def read(self, start: int, stop: int) -> list[Scalar]:
        """Make the numbers start <= n < stop, which lie inside the polynomial."""

    @abstractmethod
    def height(self) -> int: ...

    @abstractmethod
    def truncate(self: Same, length: int) -> Same: ...

    @abstractmethod
    def shift(self: Same, places: int) -> Same: ...

    @abstractmethod
    def plus(self: Same, other: Same) -> Same: ...

    @abstractmethod
    def times(self: Same, other: Same, length: int) -> Same: ...

    @abstractmethod
    def derivative(self: Same) -> Same: ...

    @abstractmethod
    def integral(self: Same) -> Same: ...

    # Where FLINT has no routine for these, `None` leaves them to the general algorithms.

    def inverse(self: Same, length: int) -> Same | None:
        return None

    def divided(self: Same, divisor: Same) -> tuple[Same, Same] | None:
        return None

    def cancelled(self: Same, other: Same) -> tuple[Same, Same] | None:
        """Return both without their gcd, as the very same objects if there is none."""
        return None


class PackedBlock(Block):
    """Holds numbers, their form, or both. Products pack, and numbers are made when read."""

    __slots__ = ("_form", "_ring", "modulus")

    def __init__(self, ring: type[Form], values: Sequence[Scalar] | None, form: Form | None = None):
        self._ring, self._values, self._form = ring, None, form
        if values is not None:
            super().__init__(values)
        self.modulus = 0 if form is None else form.modulus

    @property
    def form(self) -> Form | None:
        if self._form is None:
            self._form = self._ring.of(self.values)
        return self._form

    @property
    def values(self) -> Sequence[Scalar]:
        if self._values is None:
            self._values = self._inside(0, len(self))
        return self._values

    @property
    def is_quasi_linear(self) -> bool:
        return self.form is not None and self.form.is_quasi_linear

    def _like(self, values: Sequence[Scalar]) -> Block:
        # Even an empty block has to remember its modulus.
        return block_of([*values, residue(0, self.modulus)] if self.modulus else values)

    def __len__(self) -> int:
        return len(self.values if self._form is None else self._form)

    def __getitem__(self, n: int) -> Scalar:
        return self._inside(n, n + 1)[0] if 0 <= n < len(self) else ZERO

    def _inside(self, start: int, stop: int) -> list[Scalar]:
        if self._values is not None or self._form is None:
            return super()._inside(start, stop)
        return self._form.read(start, stop) if start < stop else []

    def height(self) -> int:
        return super().height() if self._form is None else self._form.height()

    def truncate(self, length: int) -> Block:
        if self._form is None or length >= len(self):
            return super().truncate(length)
        return held(self._form.truncate(max(length, 0)))

    def shift(self, places: int) -> Block:
        if self._form is None or places == 0 or not len(self):
            return super().shift(places)
        return held(self._form.shift(max(places, -len(self))))

    def _pair(self, other: Block, is_worthwhile: bool) -> tuple[Form, Form] | None:
        """Return both blocks as forms, if either is one already or if packing is worthwhile."""
        packed = isinstance(other, PackedBlock) and other._form is not None
        if not (is_worthwhile or packed or self._form is not None) or (form := self.form) is None:
            return None
        if isinstance(other := other.dense(), RationalBlock):
            return form, form.lift(other)
        if isinstance(other, PackedBlock) and other._ring is self._ring and other.form is not None:
            return form.joined(other.form)
        return None

    def __add__(self, other: Block) -> Block:
        pair = self._pair(other, False)
        return super().__add__(other) if pair is None else held(pair[0].plus(pair[1]))

    def scale(self, factor: Scalar) -> Block:
        if factor == 1 and not isinstance(factor, Number):
            return self
        return super().scale(factor) if self._form is None else self.times(block_of([factor]))

    def times(self, other: Block, length: int | None = None) -> Block:
        if other.is_sparse:
            return other.times(self, length)
        m, n = len(self), len(other)
        if (pair := self._pair(other, m * n > PLAIN_MAX_PAIRS and min(m, n) > 1)) is None:
            return super().times(other, length)
        length = max(m + n - 1 if length is None else min(length, m + n - 1), 0)
        return held(pair[0].times(pair[1], length))

    def derivative(self) -> Block:
        return super().derivative() if self._form is None else held(self._form.derivative())

    def integral(self) -> Block:
        return super().integral() if self._form is None else held(self._form.integral())

    def inverse(self, length: int) -> Block:
        found = None if self._form is None else self._form.inverse(length)
        return super().inverse(length) if found is None else held(found)

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        pair = self._pair(divisor, False)
        found = None if pair is None else pair[0].divided(pair[1])
        return super().__divmod__(divisor) if found is None else (held(found[0]), held(found[1]))

    def cancel(self, other: Block) -> tuple[Block, Block]:
        pair = self._pair(other, True)
        if pair is None or (found := pair[0].cancelled(pair[1])) is None:
            return super().cancel(other)
        return (self, other) if found[0] is pair[0] else (held(found[0]), held(found[1]))


def held(form: Form) -> PackedBlock:
    return PackedBlock(type(form), None, form)


def register(number: type[Number], ring: type[Form]) -> None:
    RINGS[number._kind] = partial(PackedBlock, ring)
