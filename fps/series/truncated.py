"""`Series`: the coefficients below a precision, which every operation keeps sharp."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from operator import add, sub
from typing import TYPE_CHECKING, cast

from fps.kernels import composition, elementary, termwise
from fps.kernels.block import SMALL, Block, Sign, block_of
from fps.kernels.quotient import quotient
from fps.kernels.rings.modular import Residues, residues
from fps.kernels.rings.rational import EMPTY, RATIONALS, UNIT, of_integers
from fps.kernels.rings.sparse import NEAR, placed, shifted, sparse_block
from fps.scalars.notation import Notation
from fps.scalars.number import Expression, NumberLike, Scalar, listed
from fps.scalars.radicals import rational_power
from fps.scalars.rational import Rational
from fps.series.base import CLOSED, LAZY, TRUNCATED, Kinds, PowerSeries, Rule, as_series, general
from fps.series.composing import FACTORED_MIN_LENGTH, compose
from fps.series.printing import terms_text
from fps.series.requirements import no_integral, no_reversion, power_valuation, require_regular
from fps.series.signatures import Table
from fps.support.budget import reserve
from fps.support.classes import typed_as
from fps.support.errors import DomainError, PrecisionError, whole
from fps.support.gmp import mpq
from fps.support.storage import Data
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.kernels.rings.native import NativeRing
    from fps.series import RationalSeries

Method = Callable[["Series", object], PowerSeries]

MAX_ZEROS = 8  # a product carries this many leading zeros along, since removing them takes a copy
DIRECT_MAX_TERMS = 2048  # a longer list of integers is kept from FLINT until it is needed
CARRY_BITS = 12  # what a term of a product gains by being a sum
_new = object.__new__


def _additive(sign: Sign, otherwise: Method, is_reflected: bool = False) -> Method:
    """Return the method for a sum or a difference."""

    def method(self: Series, other: object) -> PowerSeries:
        ring, shift, length = self._ring, self._shift, self._length
        if type(other) is Series:
            if other._held is EMPTY:
                return self._cut(other._shift + other._length)
            if other._ring is not ring:
                return by_blocks(self, other)
            bits, q, places, theirs = other._bits, other._poly, other._shift - shift, other._zeros
            if (reach := places + other._length) < length:
                length, reach = reach, length
        elif (type(other) is int or type(other) is mpq) and shift + length > 0:
            if (y := ring.constants[other]) is None:
                return -self if is_reflected else self
            bits, q, places, theirs, reach = y.bits, y._poly, -shift, 0, length
        elif (
            type(other) is Kinds.closed
            and other._numerator is UNIT is other._denominator
            and (places := other._shift - shift) < length
            and (y := ring.constants[1]) is not None
        ):
            bits, q, theirs, reach = y.bits, y._poly, 0, length
        else:
            return by_blocks(self, other)
        bits, p, zeros = bits + self._bits + 1, self._poly, None
        if bits * (reach + 1) >= SMALL or (places and abs(places) > NEAR):
            return by_blocks(self, other)
        is_cut = reach > length
        if places > 0:  # the first term of the lower operand stays
            q, zeros = ring.shift(q, places), self._zeros
        elif places:
            p, zeros = ring.shift(p, -places), theirs
            shift, length = shift + places, length - places
        elif self._zeros:
            zeros = theirs
        if is_reflected:
            p, q = q, p
        p = ring.add(p, q) if sign is add else ring.subtract(p, q)
        p = ring.truncate(p, length) if is_cut else p
        return _small(ring, p, bits, shift, length, None if zeros else zeros)

    def by_blocks(self: Series, other: object) -> PowerSeries:
        x, shift, prec = self._terms, self._shift, self._shift + self._length
        if type(other) is Series:
            if x is EMPTY and sign is add:
                return other._cut(prec)
            y, start, prec = other._terms, other._shift, min(prec, other._shift + other._length)
        elif type(other) is Kinds.closed and other._denominator is UNIT:
            y, start = other._numerator, other._shift
            if y is EMPTY:
                return -self if is_reflected else self
            if x is EMPTY and sign is add:
                return other.truncate(prec)
        elif (type(other) is int or type(other) is mpq) and (
            constant := x.ring.constants[other]
        ) is not None:
            y, start = constant, 0
        else:
            return otherwise(self, other)
        if is_reflected:
            x, shift, y, start = y, start, x, shift
        places, low = start - shift, start if start < shift else shift
        if -NEAR <= places <= NEAR:
            return _make(x.plus(y, places, prec - low, sign), low, prec - low)
        return _make(placed(x, y, places, prec - low, sign), low, prec - low)

    return method


class Series(PowerSeries, stored_as="fps.Series"):
    """A series whose coefficients are known below z^prec, and unknown from there on.

    `coefficients` lists exact numbers from z^0 up, and `prec` defaults to how many there are.
    Every operation keeps as many terms as its operands justify. Reading a later one raises
    `PrecisionError`.

    >>> Series([0, 1], prec=2) ** 2
    z^2 + O(z^3)
    """

    # z^_shift * (p + O(z^_length)), where p starts with `_zeros` zeros, which are counted when that
    # is needed. Small operations work on FLINT's `_poly`, and only any other asks for the block
    # `_terms`. `_bits` is as in a block, but SMALL without `_poly`. `_read` keeps single reads.
    __slots__ = ("_bits", "_held", "_length", "_poly", "_read", "_ring", "_shift", "_zeros")
    _rank = TRUNCATED
    _ring: NativeRing[object]  # any other ring has no `_poly`
    _poly: object
    _bits: int
    _held: Block | None
    _shift: int
    _length: int
    _zeros: int | None
    _read: dict[int, Scalar] | None

    def __new__(cls, coefficients: Iterable[NumberLike], prec: int | None = None) -> Series:
        block: Block | None = None
        if type(coefficients) is list and 0 < (count := len(coefficients)) <= DIRECT_MAX_TERMS:
            block = of_integers(coefficients) if type(coefficients[-1]) is int else None
        if block is None:
            if prec is not None and isinstance(coefficients, Iterator):  # it may be endless
                reserve(prec := whole(prec, "prec"), 0, "This many coefficients")
                coefficients = islice(coefficients, max(prec, 0))
            values = listed(coefficients, "coefficients")
            block, count = block_of(values), len(values)
        return _make(block, 0, count) if prec is None else from_block(block, 0, whole(prec, "prec"))

    @staticmethod
    def _from_block(block: Block, shift: int, prec: int, zeros: int | None = None) -> Series:
        """Return z^shift * block + O(z^prec)."""
        if prec <= shift:
            return _make(block.truncate(0), prec, 0, 0)
        return _make(block.truncate(prec - shift), shift, prec - shift, zeros)

    @property
    def _terms(self) -> Block:
        if (block := self._held) is None:
            block = self._held = self._ring.held(self._poly, None, self._bits)
        elif block.bits < self._bits and (poly := block._poly) is not None:
            self._poly, self._bits = poly, block.bits  # it has been packed or measured since
        return block

    def _cut(self, prec: int) -> Series:
        """Return this series plus O(z^prec)."""
        ring, shift, bits = self._ring, self._shift, self._bits
        if (length := prec - shift) >= self._length:
            return self
        if length <= 0 or bits * self._length >= SMALL:
            return from_block(self._terms, shift, prec)
        zeros = None if self._zeros else self._zeros
        return _small(ring, ring.truncate(self._poly, length), bits, shift, length, zeros)

    @property
    def prec(self) -> int:
        """The first exponent whose coefficient is unknown.

        >>> Series([1, 2, 3]).prec
        3
        """
        return self._shift + self._length

    @property
    def _modulus(self) -> int:  # type: ignore[override]
        return self._ring.modulus

    def _reduced(self, modulus: int) -> Series:
        return _make(self._terms.over(residues(modulus)), self._shift, self._length)

    def _count_zeros(self) -> int:
        if (zeros := self._zeros) is None:
            if self._held is None:
                zeros = self._ring.valuation(self._poly, 0, self._length)
            else:
                zeros = self._held.valuation(0, self._length)
            self._zeros = zeros
        return zeros

    def _valuation_bound(self) -> int:
        return self._shift + self._count_zeros()

    @property
    def _relative_precision(self) -> int:
        """The relative precision: how many terms are known, from the first nonzero one on."""
        return self._length - self._count_zeros()

    @property
    def _block(self) -> Block:
        """The coefficients from the first nonzero one on."""
        zeros = self._count_zeros()
        return self._terms.shift(-zeros) if zeros else self._terms

    def _from_origin(self) -> Block:
        """Return the coefficients from z^0 on."""
        return shifted(self._terms, self._shift) if self._shift else self._terms

    def _require(self, stop: int) -> None:
        if stop > self.prec:
            raise PrecisionError(
                f"The coefficient of z^{brief(stop - 1)} is unknown: the series ends with "
                f"O(z^{brief(self.prec)}). Compute it to a higher precision."
            )

    def _slice(self, start: int, stop: int | None) -> list[Scalar]:
        stop = max(self.prec, start) if stop is None else stop
        if start < stop:
            self._require(stop)
        return self._terms.slice(start - self._shift, stop - self._shift)

    @typed_as(PowerSeries.__getitem__)
    def __getitem__(self, index: int) -> Scalar:
        if type(index) is not int:
            return super().__getitem__(index)
        if (read := self._read) is None:
            read = self._read = {}
        elif index in read:
            return read[index]
        if index - self._shift >= self._length:
            self._require(index + 1)
        block = self._terms
        if len(read) == 3 + self._length // 8 and not block.is_sparse:
            block.values  # noqa: B018  # all terms cost less than as many single reads again
        value = read[index] = block[index - self._shift]
        return value

    def coefficients(self) -> Iterator[Scalar]:
        return (self[n] for n in range(self.prec))

    def valuation(self) -> int:
        if (zeros := self._count_zeros()) == self._length:
            raise PrecisionError(
                f"Every known coefficient of {self!r} is 0, so its first term is unknown."
            )
        return self._shift + zeros

    def truncate(self, n: int) -> Series:
        if type(n) is not int or n > self._shift + self._length:
            self._require(n := whole(n, "n"))
        return self._cut(n)

    if not TYPE_CHECKING:  # the signatures are those of the base
        __add__ = __radd__ = _additive(add, PowerSeries.__add__)
        __sub__ = _additive(sub, PowerSeries.__sub__)
        __rsub__ = _additive(sub, PowerSeries.__rsub__, is_reflected=True)

    @staticmethod
    def _add(a: PowerSeries, b: PowerSeries) -> Series:
        x, other = _series_first(a, b)
        is_ready = isinstance(other, Series) or getattr(other, "_denominator", None) is UNIT
        return x + (other if is_ready else other.truncate(x.prec))

    def __neg__(self) -> Series:
        ring, bits, length = self._ring, self._bits, self._length
        if 0 < bits * length < SMALL:
            return _small(ring, ring.negate(self._poly), bits, self._shift, length, self._zeros)
        return _make(-self._terms, self._shift, length, self._zeros)

    @typed_as(Table.arithmetic)
    def __mul__(self: Series, other: object) -> PowerSeries:
        ring, length, zeros = self._ring, self._length, self._zeros
        if type(other) is Series:
            shift, theirs = self._shift + other._shift, other._length
            if zeros != 0 or other._zeros != 0:
                zeros = self._count_zeros() if zeros is None else zeros
                more = other._count_zeros() if other._zeros is None else other._zeros
                if zeros + more > MAX_ZEROS:
                    return self._stripped() * other._stripped()
                length, theirs, zeros = length + more, theirs + zeros, zeros + more
            if theirs < length:
                length = theirs
            bits = self._bits + other._bits + CARRY_BITS
            if other._ring is ring and 0 < bits * length < SMALL:
                poly = ring.multiply(self._poly, other._poly, length)
                return _small(ring, poly, bits, shift, length, None if ring.modulus else zeros)
            return self._times(other._terms, shift, length, zeros, other)
        if type(other) is int or type(other) is mpq:
            if (y := ring.constants[other]) is not None:
                return self._times(y, self._shift, length, zeros, other)
        elif type(other) is Kinds.closed and other._denominator is UNIT:
            shift = self._shift + other._shift
            if (y := other._numerator) is UNIT:
                return _small(ring, self._poly, self._bits, shift, length, zeros, self._held)
            if y is not EMPTY and (not y.ring.modulus or len(y)):
                return self._times(y, shift, length, zeros, other)
        return general("_multiply", self, other)

    def _times(
        self, y: Block, shift: int, length: int, zeros: int | None, other: object
    ) -> PowerSeries:
        """Return the product with the block of `other`, given what is known of it."""
        ring, bits = self._ring, self._bits + y.bits + CARRY_BITS
        if ring.modulus:
            zeros = None  # first terms may multiply to zero
            if y.ring is RATIONALS and not (image := y.over(ring)).valuation():
                y = image
        if y.ring is ring and 0 < bits * length < SMALL and (q := y._poly) is not None:
            return _small(ring, ring.multiply(self._poly, q, length), bits, shift, length, zeros)
        if ring.modulus != y.ring.modulus:
            return general("_multiply", self, other)  # reducing may make a first term zero
        return _make(self._terms.times(y, length), shift, length, zeros)

    __rmul__ = __mul__  # type: ignore[assignment]

    def _stripped(self) -> Series:
        return _make(self._block, self._valuation_bound(), self._relative_precision, 0)

    @staticmethod
    def _multiply(a: PowerSeries, b: PowerSeries) -> PowerSeries:
        x, other = _series_first(a, b)
        if _is_exact_zero(other):
            return other
        if isinstance(other, Kinds.closed) and other._denominator is not UNIT:
            above, below = other._parts()  # its denominator is mostly short, and its series is not
            return x * above / below
        return x * (other if other._rank == CLOSED else _to_match(other, x))

    @typed_as(Table.arithmetic)
    def __truediv__(self: Series, other: object) -> PowerSeries:
        ring = self._ring
        if type(other) is Series and other._ring is ring:
            return self._over_series(other)
        if (type(other) is int or type(other) is mpq) and (
            factor := ring.reciprocals[other]
        ) is not None:
            return self._times(factor, self._shift, self._length, self._zeros, other)
        if type(other) is Kinds.closed and other._numerator.ring.modulus == ring.modulus:
            return self._divide(self, other)
        return general("_divide", self, other)

    @typed_as(Table.arithmetic)
    def __rtruediv__(self: Series, other: object) -> PowerSeries:
        ring, length = self._ring, self._length or 1
        if type(other) is int and (top := ring.constants[other]) is not None:
            return _make(UNIT if other == 1 else top, 0, length, 0)._over_series(self)
        if (
            type(other) is Kinds.closed
            and other._denominator is UNIT
            and other._numerator is not EMPTY
            and not (ring.modulus or other._numerator.ring.modulus)
        ):
            return _make(other._numerator, other._shift, length, 0)._over_series(self)
        return general("_divide", other, self)

    def _over_series(self, divisor: Series) -> Series:
        """Divide by a series; both are over Z/m if either is."""
        if divisor._zeros != 0 and divisor._count_zeros():
            divisor = divisor._stripped()
        if not divisor._length:
            raise PrecisionError(
                f"Cannot divide by {divisor!r}: no nonzero coefficient of it is known."
            )
        if (zeros := self._zeros) is None:
            zeros = self._count_zeros()
        if zeros > MAX_ZEROS:
            return self._stripped()._over_series(divisor)
        if (length := divisor._length + zeros) > self._length:
            length = self._length
        block = quotient(self._terms, divisor._terms, length)
        return _make(block, self._shift - divisor._shift, length, zeros)

    @staticmethod
    def _divide(a: PowerSeries, b: PowerSeries) -> PowerSeries:
        if isinstance(b, Kinds.closed):
            if len(b._numerator) <= 1:
                return a * (1 / b)
            x = cast("Series", a if b._denominator is UNIT else a * b._parts()[1])
            # A polynomial is known as far as is needed, and a block may be longer than that.
            return x._over_series(_make(b._numerator, b._shift, max(x._length, 1), 0))
        divisor = b if isinstance(b, Series) else _to_match(b, cast("Series", a), 1)
        if _is_exact_zero(a) and divisor._relative_precision:
            return a
        dividend = divisor if _is_exact_zero(a) else _to_match(a, divisor)
        return dividend._over_series(divisor)

    @typed_as(Table.power)
    def __pow__(self: Series, exponent: object) -> PowerSeries:
        if type(exponent) is not int or not exponent:
            return self._raised(exponent)
        zeros = 0 if self._zeros == 0 else self._count_zeros()
        if zeros == self._length and exponent > 0:
            return _make(self._terms, self.prec * exponent, 0, 0)
        if zeros or not self._length:
            self.valuation()  # a negative power needs the first term
            return self._stripped() ** exponent
        block = elementary.whole_power(self._terms, exponent, self._length)
        return _make(block, self._shift * exponent, self._length, None if block.ring.modulus else 0)

    def _power(self, exponent: Rational) -> Series:
        if exponent.denominator == 1:
            unit = UNIT.over(self._ring)
            return (
                self ** int(exponent)
                if exponent
                else _make(unit, 0, max(self._relative_precision, 1), 0)
            )
        if self._shift == 0 == self._count_zeros() < self._length and self[0] == 1:
            return _make(elementary.power(self._terms, exponent, self._length), 0, self._length, 0)
        valuation, known = self.valuation(), self._relative_precision
        shift, leading = power_valuation(valuation, exponent), self[valuation]
        factor = rational_power(leading, exponent)
        unit = elementary.power(self._block.scale(1 / leading), exponent, known)
        return _make(unit.scale(factor), shift, known, 0)

    def _power_by_number(self, exponent: Scalar) -> PowerSeries:
        if not (self._relative_precision and self._valuation_bound() == 0 and self[0] == 1):
            return super()._power_by_number(exponent)
        return _make(elementary.power(self._block, exponent, self.prec), 0, self.prec, 0)

    def _elementary(self, name: str, constant: int, formula: Rule) -> PowerSeries:
        prec, ring = self._shift + self._length, self._ring
        valuation = self._shift + (self._count_zeros() if self._zeros is None else self._zeros)
        is_fit = (valuation == 0 < prec and self[0] == 1) if constant else valuation > 0
        if is_fit and name in elementary.IN_FLINT:
            # An even function has no term in f, so the unknown tail first shows through f^2.
            length = prec + valuation if name in ("cos", "cosh") else prec
            if not ring.modulus or (isinstance(ring, Residues) and ring.has_units(length)):
                block = self._from_origin() if self._shift else self._terms
                if (found := elementary.function(name, block, length)) is not None:
                    return _make(found, 0, length)
        return super()._elementary(name, constant, formula)

    def _function(self, kernel: Callable[[Block, int], Block]) -> Series:
        prec = self._shift + self._length
        return _make(kernel(self._from_origin() if self._shift else self._terms, prec), 0, prec)

    def _require_units(self, stop: int, name: str) -> None:
        if isinstance(ring := self._ring, Residues):
            ring.require_units(stop, name)

    def _exp(self) -> Series:
        self._require_units(self.prec, "exp")
        return self._function(elementary.exp)

    def _sin(self) -> Series:
        self._require_units(self.prec, "sin")
        return self._function(elementary.sin)

    def _section(self, step: int, offset: int) -> Series:
        first, skipped = divmod(self._shift - offset + step - 1, step)
        block = termwise.section(self._terms, step, step - 1 - skipped)
        return from_block(block, first, -((offset - self.prec) // step))

    def _by_factorials(self, exponent: int) -> Series:
        name = "laplace" if exponent > 0 else "borel"
        if (start := self._valuation_bound()) < 0:
            require_regular([self[self.valuation()]], name)
        self._require_units(self.prec if exponent < 0 else 0, name)
        return from_block(termwise.by_factorials(self._block, start, exponent), start, self.prec)

    def derivative(self) -> Series:
        if self._shift == 0 < (length := self._length):
            if (bits := self._bits + CARRY_BITS) * length < SMALL:
                return _small(self._ring, self._ring.derivative(self._poly), bits, 0, length - 1)
            return _make(self._terms.derivative(), 0, length - 1)
        # (z^v B)' = z^(v-1) (v B + z B')
        block = self._terms.scale(mpq(self._shift)).plus(self._terms.derivative(), 1)
        # Even with the constant term unknown, the coefficient of 1/z is known to be 0.
        return from_block(block, self._shift - 1, self.prec - 1 if self.prec else 0)

    def integral(self) -> Series:
        start, prec, ring = self._shift, self._shift + self._length, self._ring
        if start < 0 and (residue := self[-1]):
            raise no_integral(residue)
        if isinstance(ring, Residues) and (start < 0 or not ring.has_units(prec + 1)):
            ring.require_units(max(prec + 1, -self._valuation_bound()), "The integral")
        if start == 0 or 0 < start <= NEAR + len(self._terms):
            return _make(
                (self._terms.shift(start) if start else self._terms).integral(), 0, prec + 1
            )
        terms = {k: c / (k + start + 1) for k, c in self._terms.terms()}
        return _make(sparse_block(terms, ring), start + 1, self._length)

    def reversion(self) -> Series:
        low = self._shift + (self._zeros or self._count_zeros())
        if low > 1 or (low if low < self._shift + self._length else self.valuation()) != 1:
            raise no_reversion()
        return self._function(composition.revert)

    @staticmethod
    def _hadamard(a: PowerSeries, b: PowerSeries) -> PowerSeries:
        x, other = _series_first(a, b)
        if _is_exact_zero(other):
            return other
        # A known zero on either side settles a coefficient; a stream's are not known in advance.
        start = (
            x._valuation_bound()
            if other._rank == LAZY
            else max(x._valuation_bound(), other._valuation_bound())
        )
        prec = max(common_precision(a, b), start)
        stop = min(prec, x._shift + len(x._terms))
        pairs = zip(x[start:stop], other[start:stop], strict=True)
        return from_block(block_of([p * q for p, q in pairs]), start, prec)

    @typed_as(Table.call)
    def __call__(self: Series, g: object) -> PowerSeries | Scalar:
        ring = self._ring
        if type(g) is Series and g._ring is ring:
            prec = g._shift + g._length
            low = g._shift + (g._zeros or g._count_zeros())
            is_plain = self._shift == 0 < self._length and low == 1 <= g._length
            is_short = self._length <= prec and self._length < FACTORED_MIN_LENGTH
            if is_plain and (is_short or self._terms.valuation(1) == 1):
                prec = self._length if self._length < prec else prec
                inner = g._from_origin() if g._shift else g._terms
                return _make(composition.compose(self._terms, inner, prec), 0, prec)
        elif type(g) is not Kinds.closed or ring.modulus != g._numerator.ring.modulus:
            return self._of(g)
        return compose(self, g)

    _compose = staticmethod(compose)

    @staticmethod
    def _equal(a: PowerSeries, b: PowerSeries) -> bool:
        prec = comparable_precision(a, b)
        x, y = a.truncate(prec), b.truncate(prec)
        return bool(x._valuation_bound() == y._valuation_bound() and x._block == y._block)

    def _map(self, function: Callable[[Scalar], Scalar]) -> Series:
        return _make(self._terms.mapped(function), self._shift, self._length)

    def _text(self, notation: Notation) -> str:
        order = f"O({notation.power('z', self.prec) or 1})"
        return notation.sum([*terms_text(self._terms, self._shift, notation), order])

    def _sympy_(self) -> Expression:
        import sympy

        known = Kinds.closed._from_blocks(self._terms, UNIT, self._shift)._sympy_()
        return sympy.expand(known, deep=False) + sympy.Order(
            sympy.Symbol("z") ** self.prec, sympy.Symbol("z")
        )

    def _state(self) -> list[Data]:
        return [self._valuation_bound(), termwise.stored(self._block), self.prec]

    @classmethod
    def _from_state(cls, *state: Data) -> Series:
        valuation, values, prec = state
        return from_block(termwise.restored(values), valuation, prec)


def _make(terms: Block, shift: int, length: int, zeros: int | None = None) -> Series:
    made = _new(Series)
    made._held = terms
    made._ring = terms.ring  # type: ignore[assignment]
    made._poly = poly = terms._poly
    made._bits = SMALL if poly is None else terms.bits
    made._shift = shift
    made._length = length
    made._zeros = zeros
    made._read = None
    return made


def _small(
    ring: NativeRing[object],
    poly: object,
    bits: int,
    shift: int,
    length: int,
    zeros: int | None = None,
    terms: Block | None = None,
) -> Series:
    made = _new(Series)
    made._held = terms
    made._ring = ring
    made._poly = poly
    made._bits = bits
    made._shift = shift
    made._length = length
    made._zeros = zeros
    made._read = None
    return made


from_block = Series._from_block


def _series_first(a: PowerSeries, b: PowerSeries) -> tuple[Series, PowerSeries]:
    return (a, b) if isinstance(a, Series) else (cast("Series", b), a)


def _is_exact_zero(f: PowerSeries) -> bool:
    return f._rank == CLOSED and not f


def _to_match(f: PowerSeries, partner: Series, least: int = 0) -> Series:
    """Return as much of an exact series as a product with `partner` can use."""
    return (
        f
        if isinstance(f, Series)
        else f.truncate(f.valuation() + max(partner._relative_precision, least))
    )


def common_precision(*operands: PowerSeries) -> int:
    return min(f.prec for f in operands if isinstance(f, Series))


def comparable_precision(a: PowerSeries, b: PowerSeries) -> int:
    """Return the exponent below which both are known, if that leaves anything to compare."""
    prec = common_precision(a, b)
    if prec <= 0 and not (
        a.truncate(prec)._relative_precision or b.truncate(prec)._relative_precision
    ):
        raise PrecisionError(f"{brief(a)} and {brief(b)} have no known coefficient to compare.")
    return prec


def O(monomial: RationalSeries | NumberLike) -> Series:
    """Return the unknown tail O(z**n). Adding it to a series cuts that off below z^n.

    Raises `DomainError` unless `monomial` is a power of z, or a multiple of one.

    >>> from fps import z
    >>> 1 / (1 - z) + O(z**3)
    1 + z + z^2 + O(z^3)
    """
    if type(monomial) is Kinds.closed and monomial._numerator is UNIT is monomial._denominator:
        return _make(EMPTY, monomial._shift, 0, 0)
    form = as_series(monomial)
    if not (isinstance(form, Kinds.closed) and form._is_monomial()):
        raise DomainError(f"O() takes a power of z, such as O(z**5), not {brief(monomial)}.")
    return _make(EMPTY, form.valuation(), 0, 0)._modulo(form._modulus)
