"""Polynomials over a number field Q(t): one rational polynomial for each power of t."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from itertools import zip_longest
from math import prod
from operator import neg
from typing import cast

from flint import fmpq_poly, fmpq_series, fmpz, fmpz_poly

from fps.kernels import flint_series
from fps.kernels.block import NUMBERS, Block
from fps.kernels.ring import RINGS, Element, Ring, common_ring
from fps.kernels.rings.packed import PackedBlock, PackedRing
from fps.kernels.rings.rational import RationalBlock, wrap
from fps.scalars.algebraic.fields import POLYNOMIAL_ONE, Field, composite
from fps.scalars.algebraic.number import AlgebraicNumber
from fps.scalars.number import Scalar
from fps.scalars.rational import from_flint, to_flint
from fps.support import guard
from fps.support.errors import LimitError
from fps.support.gmp import mpq
from fps.support.operators import poly_add, poly_mod, poly_mul, poly_sub

Parts = list[fmpq_poly]  # as many as the field's degree

# Numbers of several fields are packed only if a field of at most this degree holds them all.
MAX_COMPOSITE_DEGREE = 16
# Up to this many pairs of parts, a product of each is faster than one of them all interleaved.
SEPARATE_MAX_PAIRS = 16
KARATSUBA_MIN_TERMS = 16  # from here on, a product costs more than three sums
APART_MAX_TERMS = 16
HALVES_MIN_TERMS = 300
NOTHING = fmpq_poly()


class NumberField(PackedRing[Parts]):
    def __init__(self, field: Field) -> None:
        super().__init__(is_quasi_linear=True)
        self.field, self.degree, self._modulus = field, field.degree, field.modulus
        self.most_lags = min(10 * self.degree - 12, 30)  # a packed product pays for each part
        self.has_direct_inverse, self.is_cheap = self.degree == 2, self.degree <= 8
        # t^degree is the sum of c * t^k for these k and c.
        *lower, _ = self._modulus.coeffs()
        self._relation = [(k, fmpq_poly([-c])) for k, c in enumerate(lower) if c]

    def join(self, other: Ring) -> Ring | None:
        if not isinstance(other, NumberField):
            return None
        if self.field == other.field:
            return self
        try:
            return number_field(composite(self.field, other.field)[0])
        except LimitError:  # the numbers that meet may lie in smaller fields
            return NUMBERS

    def adds_apart(self, other: Block) -> bool:
        # A polynomial that is built from many surds would climb to a field of them all.
        return type(other.ring) is NumberField and other.has_at_most(APART_MAX_TERMS)

    def convert(self, block: Block) -> Block:
        if isinstance(block, RationalBlock):
            poly = block.poly
            return self.held([poly] + [NOTHING] * (self.degree - 1), len(poly), block.bits)
        if isinstance(block, PackedBlock) and isinstance(ring := block.ring, NumberField):
            t = self.elements([AlgebraicNumber(ring.field) * ring.field.scale])
            if t is not None and (parts := block.packed) is not None:
                return self.held(self._carried(parts, cast("fmpq_poly", t[0])))
        return self.block(block.values)

    def _carried(self, given: Parts, image: fmpq_poly) -> Parts:
        """Return a polynomial over a subfield, whose generator is `image` here."""
        parts, power = [NOTHING] * self.degree, POLYNOMIAL_ONE
        for part in given:
            for k, c in enumerate(power.coeffs()):
                parts[k] = guard.add(parts[k], guard.scale(part, c))
            power = self.field.times(power, image)
        return parts

    def elements(self, values: Sequence[Scalar]) -> list[Element] | None:
        try:
            return [*map(self._element, values)]  # type: ignore[list-item]
        except LimitError:  # the degrees are too high to place a subfield in this one
            return None

    def _element(self, value: Scalar) -> fmpq_poly:
        if isinstance(value, mpq):
            return (
                POLYNOMIAL_ONE if value == 1 else fmpq_poly([to_flint(value)]) if value else NOTHING
            )
        assert isinstance(value, AlgebraicNumber)
        if value._field is self.field and (given := value._given) and given[1] is POLYNOMIAL_ONE:
            return given[0]
        number = cast("AlgebraicNumber", value._as_coefficient())
        if number._field is self.field:
            return number._quotient[0]
        field, _, (top, _) = AlgebraicNumber(self.field)._aligned(number)
        assert field == self.field
        return top

    def numbers(self, elements: Sequence[Element]) -> list[Scalar]:
        field = self.field
        return [
            AlgebraicNumber(field, (x, POLYNOMIAL_ONE)) if len(x) > 1 else from_flint(x[0])
            for x in cast("Parts", elements)
        ]

    def dot(self, left: Iterable[fmpq_poly], right: Iterable[fmpq_poly]) -> fmpq_poly:  # type: ignore[override]
        products = map(poly_mul, left, right)
        total = reduce(poly_add, products, next(products, NOTHING))
        return total if len(total) <= self.degree else poly_mod(total, self._modulus)

    def size(self, element: Element) -> int:
        return self.degree * guard.height(cast("fmpq_poly", element))

    def pack(self, values: Sequence[Scalar]) -> Parts | None:
        if (elements := self.elements(values)) is None:
            return None
        parts = _transposed(cast("Parts", elements))
        return parts + [NOTHING] * (self.degree - len(parts))

    def read(self, p: Parts, start: int, stop: int) -> list[Scalar]:
        if stop - start <= 4:
            elements = [fmpq_poly([part[n] for part in p]) for n in range(start, stop)]
        else:
            is_whole = not start and stop >= self.length(p)
            elements = _transposed(p if is_whole else self.shift(self.truncate(p, stop), -start))
            elements += [NOTHING] * (stop - start - len(elements))
        return self.numbers(cast("list[Element]", elements))

    def length(self, p: Parts) -> int:
        return max(map(len, p))

    def valuation(self, p: Parts, start: int, default: int) -> int:
        for k in range(start, max(map(len, p))):
            for part in p:
                if part[k]:
                    return k
        return default

    def height(self, p: Parts) -> int:
        return sum(map(guard.height, filter(None, p))) + 1

    def truncate(self, p: Parts, length: int) -> Parts:
        return [part.truncate(length) for part in p]

    def shift(self, p: Parts, places: int) -> Parts:
        if places > 0:
            return [part.left_shift(places) for part in p]
        return [part.right_shift(-places) for part in p]

    def add(self, p: Parts, q: Parts) -> Parts:
        return list(map(poly_add, p, q))

    def subtract(self, p: Parts, q: Parts) -> Parts:
        return list(map(poly_sub, p, q))

    def negate(self, p: Parts) -> Parts:
        return list(map(neg, p))

    def multiply(self, p: Parts, q: Parts, length: int) -> Parts:
        if not any(q[1:]) or not any(p[1:]):
            (factor, *_), parts = (p, q) if any(q[1:]) else (q, p)
            return [part.mul_low(factor, length) for part in parts]
        if self.degree == 2:
            parts = product_of_pairs(p, q, length)
        elif sum(map(bool, p)) * sum(map(bool, q)) <= SEPARATE_MAX_PAIRS:
            parts = product_by_parts(p, q, length)
        else:
            parts = product_by_interleaving(p, q, length)
        for low in reversed(range(self.degree - 1)):
            if top := parts.pop():
                for k, c in self._relation:
                    parts[low + k] += top.mul_low(c, length)
        return parts

    def derivative(self, p: Parts) -> Parts:
        return list(map(fmpq_poly.derivative, p))

    def integral(self, p: Parts) -> Parts:
        return list(map(fmpq_poly.integral, p))

    def inverse(self, p: Parts, length: int) -> Parts:
        if not self.has_direct_inverse:
            return super().inverse(p, length)
        # The product with the conjugate is rational, and FLINT inverts that.
        p = self.truncate(p, length)
        conjugate = [p[0] - p[1] * trace if (trace := self._modulus[1]) else p[0], -p[1]]
        self.reserve_product(p, p, length)
        norm = wrap(poly := self.multiply(p, conjugate, length)[0], guard.height(poly))
        inverse = flint_series.call(fmpq_series.inv, length, norm).poly
        if length < HALVES_MIN_TERMS:
            return [part.mul_low(inverse, length) for part in conjugate]
        # FLINT pads all terms to the size of the last, so two halves need half the room.
        low, inverse = inverse.truncate(half := length // 2), inverse.right_shift(half)
        return [
            part.mul_low(low, length) + part.mul_low(inverse, length - half).left_shift(half)
            for part in conjugate
        ]

    def is_irrational(self, p: Parts) -> bool:
        return any(p[1:])

    def rational(self, p: Parts, bits: int) -> Block:
        return wrap(p[0], bits)


def product_of_pairs(a: Parts, b: Parts, length: int) -> Parts:
    low, high = a[0].mul_low(b[0], length), a[1].mul_low(b[1], length)
    if length < KARATSUBA_MIN_TERMS or len(a[0]) < 4 or len(b[0]) < 4:
        return [low, a[0].mul_low(b[1], length) + a[1].mul_low(b[0], length), high]
    left = a[0] + a[1]
    return [low, left.mul_low(left if a is b else b[0] + b[1], length) - low - high, high]


def product_by_parts(a: Parts, b: Parts, length: int) -> Parts:
    total = [NOTHING] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b if x else ()):
            if y and not (a is b and j < i):
                product = x.mul_low(y, length)
                total[i + j] += product + product if a is b and j > i else product
    return total


def product_by_interleaving(a: Parts, b: Parts, length: int) -> Parts:
    """Kronecker's substitution: z is a power of t so high that no two terms meet."""
    width = len(a) + len(b) - 1

    def flat(parts: Parts) -> fmpq_poly:
        rows, common = _over_one_denominator([part.truncate(length) for part in parts], width)
        terms = [fmpz(0)] * (width * max(map(len, rows)))
        for k, row in enumerate(rows):
            terms[k : k + width * len(row) : width] = row
        return fmpq_poly(fmpz_poly(terms), common)

    left = flat(a)
    product = guard.multiply(left, left if a is b else flat(b), width * length)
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
    return guard.call(work, size, common.bit_length(), "A common denominator", 1), common


def _transposed(polys: Parts) -> Parts:
    """Turn polynomials in z, by power of t, into polynomials in t by power of z, or back."""
    rows, common = _over_one_denominator(polys, len(polys))
    columns = map(fmpz_poly, map(list, zip_longest(*rows, fillvalue=fmpz(0))))
    return [*map(fmpq_poly, columns)] if common == 1 else [fmpq_poly(c, common) for c in columns]


_equal_field = lru_cache(maxsize=256)(NumberField)


def number_field(field: Field) -> NumberField:
    if (ring := vars(field).get("ring")) is None:  # comparing fields is slow, so it is done once
        ring = vars(field)["ring"] = _equal_field(field)
    return cast("NumberField", ring)


def _ring_of(values: Sequence[Scalar]) -> Ring:
    fields = [x._field for x in values if type(x) is AlgebraicNumber]
    if fields.count(fields[0]) == len(fields):
        return number_field(fields[0])
    rings = dict.fromkeys(map(number_field, fields))
    if prod(ring.degree for ring in rings) > MAX_COMPOSITE_DEGREE:
        return NUMBERS
    return reduce(common_ring, cast("dict[Ring, None]", rings))


RINGS[AlgebraicNumber] = _ring_of
