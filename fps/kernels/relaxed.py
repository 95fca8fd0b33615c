"""Relaxed multiplication (van der Hoeven): term n of a product from terms up to n alone.

Pairs (i, j) whose smaller index lies in [s, 2s) are multiplied in s-by-s squares, for s = base,
2*base, ...; a square is known before the first term that it touches. The rest are summed directly.
"""

from abc import abstractmethod
from collections.abc import Sequence
from operator import mul
from typing import Generic, TypeVar

from flint import fmpz_poly

from fps.kernels.block import Block, block_of
from fps.scalars.number import Scalar
from fps.scalars.rational import ZERO
from fps.scalars.residue import Residue, residue
from fps.support.budget import WORKSPACE, reserve
from fps.support.gmp import mpq

Number = TypeVar("Number", Scalar, int)
Polynomial = TypeVar("Polynomial", Block, fmpz_poly)
# Of a product of first terms: GMP multiplies larger ones much faster than Python.
PLAIN_MAX_BITS = 1500


class _Squares(Generic[Number, Polynomial]):
    """The product of left[i:] and right[j:], for two lists that grow."""

    base: int  # measured: smaller squares cost more to convert than FLINT saves
    zero: Number

    def __init__(self, left: list[Number], i: int, right: list[Number], j: int) -> None:
        self.left: list[Number] = left
        self.right: list[Number] = right
        self._i, self._j, self._is_square = i, j, left is right and i == j
        self._strips: dict[int, tuple[Polynomial, Polynomial]] = {}
        # By size: a chunk, its carry, and what its squares spill into the next chunk.
        self._carries: dict[int, tuple[int, Polynomial, Polynomial]] = {}
        # A chunk, what the squares add to it, and the first terms of each factor backwards.
        self._near: tuple[int, Sequence[Number], list[Number], list[Number]] = 0, [], [], []

    @abstractmethod
    def _polynomial(self, values: list[Number]) -> Polynomial: ...
    @abstractmethod
    def _numbers(self, polynomial: Polynomial) -> list[Number]: ...
    @abstractmethod
    def _times(self, a: Polynomial, b: Polynomial) -> Polynomial: ...
    @abstractmethod
    def _beyond(self, polynomial: Polynomial, places: int) -> Polynomial: ...

    def term(self, n: int) -> Number:
        left, i, right, j, base = self.left, self._i, self.right, self._j, self.base
        if n < 2 * base:
            return sum(map(mul, left[i : i + n + 1], reversed(right[j : j + n + 1])), self.zero)
        chunk, carried, x, y = self._near
        if chunk != n // base:
            carried = self._numbers(self._carry(base, n // base))
            x, y = x or left[i : i + base][::-1], y or right[j : j + base][::-1]
            self._near = n // base, carried, x, y
        near: Number = sum(map(mul, x, right[j + n - base + 1 : j + n + 1]), self.zero)
        if self._is_square:
            return near + near + carried[n % base]
        return sum(map(mul, y, left[i + n - base + 1 : i + n + 1]), near) + carried[n % base]

    def _carry(self, size: int, chunk: int) -> Polynomial:
        """Return what squares of this size and larger add to terms [chunk*size, (chunk+1)*size)."""
        known = self._carries.get(size)
        if known is None or known[0] != chunk:
            total = self._product(size, chunk)
            total, spill = total.truncate(size), self._beyond(total, size)
            if known is not None and known[0] == chunk - 1:
                total += known[2]
            elif chunk > 2:
                total += self._beyond(self._product(size, chunk - 1), size)
            if chunk > 3:
                larger = self._carry(2 * size, chunk // 2)
                total += self._beyond(larger, size) if chunk % 2 else larger.truncate(size)
            known = self._carries[size] = chunk, total, spill
        return known[1]

    def _product(self, size: int, chunk: int) -> Polynomial:
        """Return the squares of this size whose product starts at term chunk*size."""
        if size not in self._strips:
            self._strips[size] = self._factors(size, 2 * size)
        left_strip, right_strip = self._strips[size]
        if chunk == 2:
            return self._times(left_strip, right_strip)
        left, right = self._factors((chunk - 1) * size, chunk * size)
        total = self._times(left, right_strip)
        return total + (total if self._is_square else self._times(right, left_strip))

    def _factors(self, start: int, stop: int) -> tuple[Polynomial, Polynomial]:
        left = self._polynomial(self.left[self._i + start : self._i + stop])
        if self._is_square:
            return left, left
        return left, self._polynomial(self.right[self._j + start : self._j + stop])


class _BlockSquares(_Squares[Scalar, Block]):
    base, zero = 8, ZERO
    _polynomial = staticmethod(block_of)

    def _numbers(self, polynomial: Block) -> list[Scalar]:
        return polynomial.slice(0, self.base)

    def _times(self, a: Block, b: Block) -> Block:
        return a.times(b)

    def _beyond(self, polynomial: Block, places: int) -> Block:
        return polynomial.shift(-places)


class _IntegerSquares(_Squares[int, fmpz_poly]):
    base, zero = 16, 0
    _beyond = staticmethod(fmpz_poly.right_shift)  # type: ignore[assignment]

    def _polynomial(self, values: list[int]) -> fmpz_poly:
        return fmpz_poly([*map(int, values)])

    def _numbers(self, polynomial: fmpz_poly) -> list[int]:
        return [*map(int, polynomial.coeffs()), *[0] * (self.base - len(polynomial))]

    def _times(self, a: fmpz_poly, b: fmpz_poly) -> fmpz_poly:
        if len(a) > 2 * self.base:
            reserve(len(a) + len(b), a.height_bits() + b.height_bits(), "This product", WORKSPACE)
        return a * b


def _is_whole(value: Scalar) -> bool:
    return type(value) is Residue or (type(value) is mpq and value.is_integer())


class RelaxedProduct:
    """The product of left[i:] and right[j:], for two lists that grow.

    Terms may be asked for in any order; in rising order they take quasi-linear time. The caches
    only ever hold finished values, so an interruption loses nothing but time.
    """

    def __init__(self, left: list[Scalar], i: int, right: list[Scalar], j: int) -> None:
        self._factors, self._modulus = (left, i, right, j), 0
        copy: list[int] = []  # fractions would pay for a gcd in every sum and product
        other = copy if left is right and i == j else []
        self._squares: _IntegerSquares | _BlockSquares = _IntegerSquares(copy, 0, other, 0)

    def term(self, n: int) -> Scalar:
        squares = self._squares
        if type(squares) is _IntegerSquares:
            left, i, right, j = self._factors
            k, ours, theirs = len(squares.right), squares.left, squares.right
            while k <= n:
                a, b = left[i + k], right[j + k]
                if not (type(a) is mpq is type(b) and a.is_integer() and b.is_integer()):
                    if not (_is_whole(a) and _is_whole(b)):
                        break
                    self._modulus = self._modulus or (a + b).modulus  # type: ignore[union-attr]
                x = int(a)
                y = x if b is a else int(b)
                if x.bit_length() + y.bit_length() > PLAIN_MAX_BITS:
                    if (old := k - squares.base) < 0:
                        break
                    if old >= squares.base and not self._modulus:  # no large term is held twice
                        ours[old], theirs[old] = left[i + old], right[j + old]  # type: ignore[call-overload]
                ours[k : k + 1], theirs[k : k + 1] = [x], [y]
                k += 1
            else:
                total, modulus = squares.term(n), self._modulus
                return residue(total % modulus, modulus) if modulus else mpq(total)
            squares = self._squares = _BlockSquares(*self._factors)
        return squares.term(n)  # type: ignore[return-value]
