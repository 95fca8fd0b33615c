"""Relaxed multiplication (van der Hoeven): term n of a product from terms up to n alone.

Pairs (i, j) whose smaller index lies in [s, 2s) are multiplied in s-by-s squares, for s = BASE,
2*BASE, ...; a square is known before the first term that it touches. The rest are summed directly.
"""

from collections.abc import Callable, Sequence
from operator import mul

from fps.kernels.block import Block, block_of
from fps.kernels.rational_block import EMPTY
from fps.scalars.number import Scalar
from fps.scalars.rational import ZERO

BASE = 8  # measured: smaller squares cost more to convert than FLINT saves
Reader = Callable[[int, int], Sequence[Scalar]]


class RelaxedProduct:
    """Terms may be asked for in any order; in rising order they take quasi-linear time.

    The caches only ever hold finished values, so an interruption loses nothing but time.
    """

    def __init__(self, left: Reader, right: Reader, square: bool) -> None:
        self._left, self._right, self._square = left, right, square
        self._strips: dict[int, tuple[Block, Block]] = {}
        self._squares: dict[int, tuple[int, Block]] = {}
        self._carries: dict[int, tuple[int, Block]] = {}

    def term(self, n: int) -> Scalar:
        left, right = self._left, self._right
        if n < 2 * BASE:
            return sum(map(mul, left(0, n + 1), reversed(right(0, n + 1))), ZERO)
        near = sum(map(mul, left(0, BASE), reversed(right(n - BASE + 1, n + 1))), ZERO)
        if self._square:
            near = 2 * near
        else:
            near = sum(map(mul, right(0, BASE), reversed(left(n - BASE + 1, n + 1))), near)
        return near + self._carry(BASE, n // BASE)[n % BASE]

    def _carry(self, size: int, chunk: int) -> Block:
        """Return what squares of this size and larger add to terms [chunk*size, (chunk+1)*size)."""
        if chunk < 2:
            return EMPTY
        known = self._carries.get(size)
        if known is None or known[0] != chunk:
            larger = self._carry(2 * size, chunk // 2).shift(-size * (chunk % 2))
            spill = self._product(size, chunk - 1).shift(-size)
            total = larger.truncate(size) + spill + self._product(size, chunk).truncate(size)
            known = self._carries[size] = chunk, total
        return known[1]

    def _product(self, size: int, chunk: int) -> Block:
        """Return the squares of this size whose product starts at term chunk*size."""
        if chunk < 2:
            return EMPTY
        known = self._squares.get(size)
        if known is None or known[0] != chunk:
            if size not in self._strips:
                self._strips[size] = self._blocks(size, 2 * size)
            left_strip, right_strip = self._strips[size]
            if chunk == 2:
                total = left_strip.times(right_strip)
            else:
                left, right = self._blocks((chunk - 1) * size, chunk * size)
                total = left.times(right_strip)
                total += total if self._square else right.times(left_strip)
            known = self._squares[size] = chunk, total
        return known[1]

    def _blocks(self, start: int, stop: int) -> tuple[Block, Block]:
        left = block_of(self._left(start, stop))
        return left, left if self._square else block_of(self._right(start, stop))
