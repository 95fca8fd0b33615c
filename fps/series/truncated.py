"""`Series`: the coefficients below a precision, which every operation keeps sharp."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, cast

from fps.kernels import composition, elementary, termwise
from fps.kernels.block import SMALL_BITS, Block
from fps.kernels.quotient import quotient
from fps.kernels.rational_block import EMPTY, UNIT, RationalBlock, block_of
from fps.kernels.rings.modular import reduced_block
from fps.kernels.rings.sparse import placed, shifted
from fps.scalars.algebraic.number import rational_power
from fps.scalars.notation import Notation
from fps.scalars.number import Expression, NumberLike, Scalar, listed
from fps.scalars.rational import Rational
from fps.scalars.residue import require_units
from fps.series.base import CLOSED, LAZY, TRUNCATED, Kinds, PowerSeries, as_series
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
    from fps.series import RationalSeries

_new = object.__new__


class Series(PowerSeries, stored_as="fps.Series"):
    """A series known below z^prec. `prec` defaults to the number of coefficients given.

    >>> Series([0, 1], prec=2) ** 2
    z^2 + O(z^3)
    """

    # z^_valuation * (_block + O(z^_known)); the block starts with a nonzero term, or _known is 0.
    __slots__ = ("_block", "_known", "_valuation")
    _rank = TRUNCATED
    _block: Block
    _known: int
    _valuation: int

    def __new__(cls, coefficients: Iterable[NumberLike], prec: int | None = None) -> Series:
        if prec is not None and isinstance(coefficients, Iterator):  # it may be endless
            reserve(prec := whole(prec, "prec"), 0, "This many coefficients")
            coefficients = islice(coefficients, max(prec, 0))
        values = listed(coefficients, "coefficients")
        return from_block(block_of(values), 0, len(values) if prec is None else whole(prec, "prec"))

    @property
    def prec(self) -> int:
        """The first exponent whose coefficient is unknown."""
        return self._valuation + self._known

    @property
    def _modulus(self) -> int:  # type: ignore[override]
        return self._block.modulus

    def _reduced(self, modulus: int) -> Series:
        return from_block(reduced_block(self._block, modulus), self._valuation, self.prec)

    def _floor(self) -> int:
        return self._valuation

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
        return self._typed(self._block.slice(start - self._valuation, stop - self._valuation))

    def coefficients(self) -> Iterator[Scalar]:
        return (self[n] for n in range(self.prec))

    def valuation(self) -> int:
        if not self._known:
            raise PrecisionError(
                f"Every known coefficient of {self!r} is 0, so its first term is unknown."
            )
        return self._valuation

    def truncate(self, n: int) -> Series:
        self._require(n := whole(n, "n"))
        return from_block(self._block, self._valuation, n)

    @staticmethod
    def _add(a: PowerSeries, b: PowerSeries) -> Series:
        prec = common_precision(a, b)
        x, y = sorted((a.truncate(prec), b.truncate(prec)), key=Series._floor)
        if not y._known:
            return from_block(x._block, x._valuation, prec)
        block = placed(x._block, y._block, y._valuation - x._valuation)
        return from_block(block, x._valuation, prec)

    @typed_as(Table.arithmetic)
    def __mul__(self: Series, other: PowerSeries) -> PowerSeries:
        if type(other) is not Series:
            return super().__mul__(other)
        product = _new(Series)
        product._valuation = self._valuation + other._valuation
        product._known = known = self._known if self._known < other._known else other._known
        x, y = self._block, other._block
        bits = x.bits + y.bits + known
        if 0 < known * bits < SMALL_BITS:
            # RationalBlock.times, spelled out: each call would cost a third of a small product.
            product._block = block = _new(RationalBlock)
            block._values, block.bits = None, bits
            block._poly = x._poly.mul_low(y._poly, known)  # type: ignore[union-attr, arg-type]
        elif x.modulus or y.modulus:
            return super().__mul__(other)
        else:
            product._block = x.times(y, known)
        return product

    @staticmethod
    def _multiply(a: PowerSeries, b: PowerSeries) -> PowerSeries:
        x, other = _series_first(a, b)
        if _is_exact_zero(other):
            return other
        y = _to_match(other, x)
        if x._modulus:  # the first terms may multiply to zero
            shift, known = x._valuation + y._valuation, min(x._known, y._known)
            return from_block(x._block.times(y._block, known), shift, shift + known)
        if len(y._block) == 1 and y._known >= x._known:  # keeps reduced coefficients reduced
            return _make(x._block.scale(y._block[0]), x._valuation + y._valuation, x._known)
        return x * y

    @staticmethod
    def _divide(a: PowerSeries, b: PowerSeries) -> PowerSeries:
        if isinstance(b, Kinds.closed):
            if len(b._top) <= 1:
                return a * (1 / b)
            above, below = b._parts()  # dividing by the short numerator is the fast way
            a, b = a * below, above
        divisor = b if isinstance(b, Series) else _to_match(b, cast("Series", a))
        if not divisor._known and divisor is b:
            raise PrecisionError(f"Cannot divide by {b!r}: no nonzero coefficient of it is known.")
        if _is_exact_zero(a):
            return a
        dividend = _to_match(a, divisor)
        if divisor._modulus and divisor._known:
            1 / divisor._block[0]  # it needs an inverse even where the dividend is zero
        known = min(dividend._known, divisor._known)
        block = quotient(dividend._block, divisor._block, known)
        return _make(block, dividend._valuation - divisor._valuation, known)

    def _power(self, exponent: Rational) -> Series:
        if exponent == 0:
            return _make(UNIT, 0, max(self._known, 1))
        if not self._known and exponent > 0 and exponent.denominator == 1:
            return _make(EMPTY, self._valuation * int(exponent), 0)
        valuation = power_valuation(self.valuation(), exponent)
        if self._modulus and exponent > 0 and exponent.denominator == 1:  # this divides by nothing
            block = self._block.power(int(exponent), self._known)
            return from_block(block, valuation, valuation + self._known)
        leading = self._block[0]
        factor = rational_power(leading, exponent)
        unit = elementary.power(self._block.scale(1 / leading), exponent, self._known)
        return _make(unit.scale(factor), valuation, self._known)

    def _function(self, kernel: Callable[[Block, int], Block]) -> Series:
        block = shifted(self._block, self._valuation)
        return from_block(kernel(block, self.prec), 0, self.prec)._over(self._modulus)

    def _exp(self) -> Series:
        require_units(self._modulus, 1, self.prec, "exp")
        return self._function(elementary.exp)

    def _sin(self) -> Series:
        require_units(self._modulus, 1, self.prec, "sin")
        return self._function(elementary.sin)

    def _section(self, step: int, offset: int) -> Series:
        first, skipped = divmod(self._valuation - offset + step - 1, step)
        block = termwise.section(self._block, step, step - 1 - skipped)
        return from_block(block, first, -((offset - self.prec) // step))

    def _by_factorials(self, exponent: int) -> Series:
        name = "laplace" if exponent > 0 else "borel"
        if self._valuation < 0:
            require_regular([self[self.valuation()]], name)
        require_units(self._modulus, 1, self.prec if exponent < 0 else 0, name)
        block = termwise.by_factorials(self._block, self._valuation, exponent)
        return from_block(block, self._valuation, self.prec)

    def derivative(self) -> Series:
        # (z^v B)' = z^(v-1) (v B + z B')
        block = self._block.derivative().shift(1) + self._block.scale(mpq(self._valuation))
        # Even with the constant term unknown, the coefficient of 1/z is known to be 0.
        prec = self.prec - 1 if self.prec else 0
        return from_block(block, self._valuation - 1, prec)._over(self._modulus)

    def integral(self) -> Series:
        if residue := self[-1]:
            raise no_integral(residue)
        start, modulus = self._valuation, self._modulus
        require_units(modulus, 1, max(self.prec + 1, -start), "The integral")
        if 0 <= start <= len(self._block):
            return from_block(self._block.shift(start).integral(), 0, self.prec + 1)._over(modulus)
        values = [c / (n + 1) if c else c for n, c in enumerate(self._block.values, start)]
        return from_block(block_of(values), start + 1, self.prec + 1)._over(modulus)

    def reversion(self) -> Series:
        if self._valuation > 1 or self.valuation() != 1:
            raise no_reversion()
        return self._function(composition.revert)

    @staticmethod
    def _hadamard(a: PowerSeries, b: PowerSeries) -> PowerSeries:
        x, other = _series_first(a, b)
        if _is_exact_zero(other):
            return other
        # A known zero on either side settles a coefficient; a stream's are not known in advance.
        start = x._valuation if other._rank == LAZY else max(x._valuation, other._floor())
        prec = max(common_precision(a, b), start)
        stop = min(prec, x._valuation + len(x._block))
        pairs = zip(x[start:stop], other[start:stop], strict=True)
        return from_block(block_of([p * q for p, q in pairs]), start, prec)

    @staticmethod
    def _compose(outer: PowerSeries, inner: PowerSeries) -> PowerSeries:
        if isinstance(outer, Series) and _is_exact_zero(inner):
            return Series([outer(0)], outer.prec)
        if isinstance(outer, Kinds.closed) and isinstance(inner, Series):
            if outer._is_constant():
                return outer.truncate(max(inner.prec, 1))
            if inner._known and inner._valuation <= 0:
                # Move the point of expansion into the closed form, where that is exact.
                z = Kinds.closed._monomial(UNIT[0], 1)
                if inner._valuation < 0:
                    return Series._compose(outer(1 / z), 1 / inner)
                return Series._compose(outer(inner[0] + z), inner - inner[0])
            if inner._valuation < 1 and outer._is_polynomial():
                return outer._compose(outer, inner)
        stride = inner._floor() if isinstance(inner, Series) else inner.valuation()
        if stride < 1:
            inner.valuation()  # an unknown constant term is a matter of precision
            raise DomainError(
                f"Cannot compose a {type(outer).__name__} with {brief(inner)}, which does not "
                "vanish at 0: every coefficient would be an infinite sum."
            )
        return _substitute(outer, inner, stride)

    @staticmethod
    def _equal(a: PowerSeries, b: PowerSeries) -> bool:
        prec = comparable_precision(a, b)
        x, y = a.truncate(prec), b.truncate(prec)
        return bool(x._valuation == y._valuation and x._block == y._block)

    def _map(self, function: Callable[[Scalar], Scalar]) -> Series:
        block = self._block.mapped(function)
        return from_block(block, self._valuation, self.prec)._over(self._modulus)

    def _text(self, notation: Notation) -> str:
        order = f"O({notation.power('z', self.prec) or 1})"
        return notation.sum([*terms_text(self._block, self._valuation, notation), order])

    def _sympy_(self) -> Expression:
        import sympy

        known = Kinds.closed._from_blocks(self._block, UNIT, self._valuation)._sympy_()
        return sympy.expand(known, deep=False) + sympy.Order(
            sympy.Symbol("z") ** self.prec, sympy.Symbol("z")
        )

    def _state(self) -> list[Data]:
        return [self._valuation, termwise.stored(self._block), self.prec]

    @classmethod
    def _from_state(cls, *state: Data) -> Series:
        valuation, values, prec = state
        return from_block(termwise.restored(values), valuation, prec)


def _make(block: Block, valuation: int, known: int) -> Series:
    made = _new(Series)
    made._block, made._valuation, made._known = block, valuation, known
    return made


def from_block(block: Block, shift: int, prec: int) -> Series:
    """Return z^shift * block + O(z^prec)."""
    block = block.truncate(prec - shift)
    if not len(block):
        return _make(block if block.modulus else EMPTY, prec, 0)
    zeros = block.valuation()
    return _make(block.shift(-zeros), shift + zeros, prec - shift - zeros)


def _series_first(a: PowerSeries, b: PowerSeries) -> tuple[Series, PowerSeries]:
    return (a, b) if isinstance(a, Series) else (cast("Series", b), a)


def _is_exact_zero(f: PowerSeries) -> bool:
    return f._rank == CLOSED and not f


def _to_match(f: PowerSeries, partner: Series) -> Series:
    """Return as much of an exact series as a product with `partner` can use."""
    return f if isinstance(f, Series) else f.truncate(f.valuation() + partner._known)


def common_precision(*operands: PowerSeries) -> int:
    return min(f.prec for f in operands if isinstance(f, Series))


def comparable_precision(a: PowerSeries, b: PowerSeries) -> int:
    """Return the exponent below which both are known, if that leaves anything to compare."""
    prec = common_precision(a, b)
    if prec <= 0 and not (a.truncate(prec)._known or b.truncate(prec)._known):
        raise PrecisionError(f"{brief(a)} and {brief(b)} have no known coefficient to compare.")
    return prec


def _substitute(outer: PowerSeries, inner: PowerSeries, stride: int) -> Series:
    """Return outer(inner), where inner starts at z^stride and one of the two is a Series."""
    if outer._floor() < 0 and (isinstance(outer, Series) or outer.truncate(0)._known):
        inner.valuation()  # a negative power needs the first term
    limits = [outer.prec * stride] if isinstance(outer, Series) else []
    if isinstance(inner, Series):
        # The unknown tail of inner shows first through the lowest power that outer has.
        limits.append(inner.prec + _lowest_power_less_one(outer) * stride)
    prec = min(limits)
    head = outer.truncate(-(-prec // stride))
    if not head._known:
        return from_block(head._block, 0, prec)
    # outer = z^low * rest, so inner^low is a mere factor, and leaves fewer terms to compose.
    low = head._valuation if head._valuation != 1 else 0
    length = prec - low * stride
    needed = length + stride if low else prec - _lowest_power_less_one(head) * stride
    point = inner if isinstance(inner, Series) else inner.truncate(needed)
    # Zeros may stand for the unknown tail, which cannot reach below z^prec.
    rest, moved = shifted(head._block, head._valuation - low), shifted(point._block, stride)
    result = from_block(composition.compose(rest, moved, length), 0, length)
    return result * _make(point._block, stride, length) ** low if low else result


def _lowest_power_less_one(f: PowerSeries) -> int:
    rest = f - f[0] if not isinstance(f, Series) or f.prec > 0 else f
    return (rest._valuation if isinstance(rest, Series) else rest.valuation()) - 1


def O(monomial: RationalSeries | NumberLike) -> Series:
    """Return the unknown tail O(z**n), to be added to a series.

    >>> from fps import z
    >>> 1 / (1 - z) + O(z**3)
    1 + z + z^2 + O(z^3)
    """
    form = as_series(monomial)
    if not isinstance(form, Kinds.closed) or len(form._top) != 1 or len(form._bottom) != 1:
        raise DomainError(f"O() takes a power of z, such as O(z**5), not {brief(monomial)}.")
    return _make(EMPTY, form.valuation(), 0)._over(form._modulus)
