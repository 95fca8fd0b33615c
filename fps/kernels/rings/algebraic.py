"""Polynomials over a number field Q(t): one rational polynomial for each power of t."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import zip_longest
from math import prod

from flint import fmpq_poly, fmpz, fmpz_poly

from fps.kernels.rational_block import RationalBlock
from fps.kernels.rings.packed import Form, register
from fps.scalars.algebraic.fields import UNIT, Field
from fps.scalars.algebraic.number import AlgebraicNumber, common_field
from fps.scalars.number import Scalar
from fps.scalars.rational import from_flint
from fps.support import door

# Numbers of several fields are packed only if a field of at most this degree holds them all.
MAX_COMPOSITE_DEGREE = 16
# Up to this many pairs of parts, a product of each is faster than one of them all interleaved.
SEPARATE_MAX_PAIRS = 9
Parts = Sequence[fmpq_poly]


class AlgebraicForm(Form):
    def __init__(self, field: Field, parts: Parts) -> None:
        self.field, self.parts = field, parts

    @classmethod
    def of(cls, values: Sequence[Scalar]) -> AlgebraicForm | None:
        fields = {id(x._field): x._field for x in values if isinstance(x, AlgebraicNumber)}
        distinct = set(fields.values()) if len(fields) > 1 else fields.values()
        if len(distinct) > 1 and prod(f.degree for f in distinct) > MAX_COMPOSITE_DEGREE:
            return None
        field, numbers = common_field(values)
        return cls(field, _transposed(numbers))

    def lift(self, block: RationalBlock) -> AlgebraicForm:
        return AlgebraicForm(self.field, [block.poly])

    def joined(self, other: AlgebraicForm) -> tuple[AlgebraicForm, AlgebraicForm] | None:
        if self.field == other.field:
            return self, other
        if self.field.degree * other.field.degree > MAX_COMPOSITE_DEGREE**2:
            return None
        generators = [AlgebraicNumber(f) * f.scale for f in (self.field, other.field)]
        field, images = common_field(generators)
        return self._carried(field, images[0]), other._carried(field, images[1])

    def _carried(self, field: Field, image: fmpq_poly) -> AlgebraicForm:
        """Return this polynomial over a larger field, in which t is `image`."""
        parts, power = [fmpq_poly()] * field.degree, UNIT
        for part in self.parts:
            for k, c in enumerate(power.coeffs()):
                parts[k] = door.add(parts[k], door.scale(part, c))
            power = field.times(power, image)
        return AlgebraicForm(field, parts)

    def _each(self, operation: Callable[[fmpq_poly], fmpq_poly]) -> AlgebraicForm:
        return AlgebraicForm(self.field, [*map(operation, self.parts)])

    def __len__(self) -> int:
        return max(map(len, self.parts), default=0)

    def read(self, start: int, stop: int) -> list[Scalar]:
        if stop - start == 1:
            numbers = [fmpq_poly([part[start] for part in self.parts])]
        else:
            numbers = _transposed([p.truncate(stop).right_shift(start) for p in self.parts])
        numbers += [fmpq_poly()] * (stop - start - len(numbers))
        field = self.field
        return [
            AlgebraicNumber(field, (x, UNIT)) if len(x) > 1 else from_flint(x[0]) for x in numbers
        ]

    def height(self) -> int:
        return sum(map(door.height, self.parts))

    def truncate(self, length: int) -> AlgebraicForm:
        return self._each(lambda part: part.truncate(length))

    def shift(self, places: int) -> AlgebraicForm:
        return self._each(lambda p: door.shift(p, places) if places > 0 else p.right_shift(-places))

    def plus(self, other: AlgebraicForm) -> AlgebraicForm:
        pairs = zip_longest(self.parts, other.parts, fillvalue=fmpq_poly())
        return AlgebraicForm(self.field, [door.add(a, b) for a, b in pairs])

    def times(self, other: AlgebraicForm, length: int) -> AlgebraicForm:
        a, b = self.parts, other.parts
        few = min(len(a), len(b)) <= 1 or len(a) * len(b) <= SEPARATE_MAX_PAIRS
        parts = (product_by_parts if few else product_by_interleaving)(a, b, length)
        *lower, _ = self.field.modulus.coeffs()
        while len(parts) > len(lower):  # the modulus is monic
            top = parts.pop()
            for k, c in enumerate(lower, len(parts) - len(lower)):
                if c:
                    parts[k] = door.add(parts[k], door.scale(top, -c))
        return AlgebraicForm(self.field, parts)

    def derivative(self) -> AlgebraicForm:
        return self._each(fmpq_poly.derivative)

    def integral(self) -> AlgebraicForm:
        return self._each(door.integral)


def product_by_parts(a: Parts, b: Parts, length: int) -> list[fmpq_poly]:
    total = [fmpq_poly()] * (len(a) + len(b) - 1)
    if len(a) == len(b) == 2:  # Karatsuba's three products
        low, high = (door.multiply(x, y, length) for x, y in zip(a, b, strict=True))
        left = door.add(a[0], a[1])
        both = door.multiply(left, left if a is b else door.add(b[0], b[1]), length)
        return [low, door.add(both, -door.add(low, high)), high]
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            total[i + j] = door.add(total[i + j], door.multiply(x, y, length))
    return total


def product_by_interleaving(a: Parts, b: Parts, length: int) -> list[fmpq_poly]:
    """Kronecker's substitution: z is a power of t so high that no two terms meet."""
    width = len(a) + len(b) - 1

    def flat(parts: Parts) -> fmpq_poly:
        rows, common = _over_one_denominator([part.truncate(length) for part in parts], width)
        terms = [fmpz(0)] * (width * max(map(len, rows)))
        for k, row in enumerate(rows):
            terms[k : k + width * len(row) : width] = row
        return fmpq_poly(fmpz_poly(terms), common)

    left = flat(a)
    product = door.multiply(left, left if a is b else flat(b), width * length)
    terms, below = product.numer().coeffs(), product.denom()
    return [fmpq_poly(fmpz_poly(terms[k::width]), below) for k in range(width)]


def _over_one_denominator(polys: Parts, count: int) -> tuple[list[list[fmpz]], fmpz]:
    """Return the numerators, which are to fill `count` rows, and their common denominator."""
    common = fmpz(1)
    for poly in reversed(polys):
        if common % poly.denom():
            common = common.lcm(poly.denom())

    def work() -> list[list[fmpz]]:
        return [(p if common == 1 else p * common).numer().coeffs() for p in polys]

    size = count * max(map(len, polys), default=0)
    return door.call(work, size, common.bit_length(), "A common denominator", 1), common


def _transposed(polys: Parts) -> list[fmpq_poly]:
    """Turn polynomials in z, by power of t, into polynomials in t by power of z, or back."""
    rows, common = _over_one_denominator(polys, len(polys))
    return [fmpq_poly(fmpz_poly(list(c)), common) for c in zip_longest(*rows, fillvalue=fmpz(0))]


register(AlgebraicNumber, AlgebraicForm)
