"""Algebraic numbers: exact field arithmetic, equality and order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import cast

from flint import acb, arb, fmpq_poly, fmpz_poly

from fps.scalars.algebraic.deferred import Circuit
from fps.scalars.algebraic.embedded import Embedded, Quotient
from fps.scalars.algebraic.fields import MAX_DEGREE, POLYNOMIAL_ONE, Field, X, composite
from fps.scalars.algebraic.forms import algebraic_expression, algebraic_text
from fps.scalars.balls import rational_ball
from fps.scalars.notation import Notation
from fps.scalars.number import (
    Expression,
    Number,
    Scalar,
    as_comparand,
    power_modulo,
    size,
)
from fps.scalars.rational import (
    ONE,
    ZERO,
    Rational,
    bit_size,
    exact_root,
    from_flint,
    from_polynomial,
    to_flint,
    to_polynomial,
)
from fps.scalars.roots.isolation import Ball, Root, isolate, ladder, primitive, vanishing
from fps.support import guard
from fps.support.budget import WORKSPACE, forecast, reserve
from fps.support.errors import LimitError
from fps.support.gmp import mpq
from fps.support.guard import height, with_precision
from fps.support.storage import Data
from fps.support.text import brief
from fps.support.threads import cached

# Up to this degree an inverse is cheap; above it, quotients are kept as they are.
EAGER_INVERSE_DEGREE = 8
# Below these, arithmetic in one field needs no guard.
SMALL_DEGREE, SMALL_BITS = 32, 1 << 16


class AlgebraicNumber(Embedded, stored_as="fps.AlgebraicNumber"):
    """An irrational algebraic number, made by `sqrt`, `root`, `I` or a growth rate.

    Arithmetic and equality are exact, and a rational result is an `mpq`. Real ones have an exact
    order; comparing others is a `DomainError`. Arithmetic between two fields raises `LimitError`
    if the product of their degrees passes 256. For digits, see `to_decimal` and `bounds`.

    >>> from fps import sqrt
    >>> (1 + sqrt(5)) / 2
    1/2 + sqrt(5)/2
    >>> (sqrt(2) + sqrt(3))**2 == 5 + 2*sqrt(6)
    True
    """

    _kind = "algebraic"

    def __init__(self, field: Field, quotient: Quotient | None = None) -> None:
        # Without a quotient this is the field's own root, which needs no factoring.
        if not isinstance(field, Field):
            raise TypeError("Make an algebraic number with fps.sqrt(), fps.root() or fps.I.")
        self._field, self._given = field, quotient

    @cached
    def _polynomial(self) -> fmpq_poly:
        """The number as a polynomial in the generator, if `_bits` is small."""
        return self._quotient[0]

    @cached
    def _bits(self) -> int:
        """Bound the height of a short polynomial in a small field. Any other number is large."""
        if self._circuit or self._field.root.polynomial.degree() > SMALL_DEGREE:
            return SMALL_BITS
        top, bottom = self._quotient
        is_small = bottom.is_one() and self._field.product_bits < SMALL_BITS
        return height(top) if is_small else SMALL_BITS

    def _small(self, polynomial: fmpq_poly, bits: int) -> Scalar:
        """Return a reduced polynomial in the same field, whose height is at most `bits`."""
        if len(polynomial) < 2:
            return from_flint(polynomial[0])
        made = object.__new__(AlgebraicNumber)
        made._field, made._given, made._polynomial = (
            self._field,
            (polynomial, POLYNOMIAL_ONE),
            polynomial,
        )
        if bits < SMALL_BITS // 4:  # bounds only grow, so a larger one is measured anew
            made._bits = bits
        return made

    def _first_bounds(self) -> tuple[mpq, mpq] | None:
        """Return the interval that isolates a real root, which is often tight enough to round."""
        if self._circuit or self._given is not None or self._field.root.imaginary is not None:
            return None
        return self._field.root.real

    @property
    def _in_own_field(self) -> AlgebraicNumber:
        """The same number in the field that it generates, if that is smaller and quickly found."""
        if self._given is None or (degree := self._field.degree) > 2 * SMALL_DEGREE:
            return self
        own = self._own_root
        return AlgebraicNumber(Field(own)) if own.minimal.degree() < degree else self

    def _aligned(self, other: AlgebraicNumber) -> tuple[Field, Quotient, Quotient]:
        if self._field == other._field:
            return self._field, self._quotient, other._quotient
        x, y = self, other
        if x._field.degree * y._field.degree > MAX_DEGREE:  # sqrt(2) may come from a wide series
            x, y = x._in_own_field, y._in_own_field
        field, s, t = composite(x._field, y._field)
        (a, b), (c, d) = x._quotient, y._quotient
        carry = field.substitute
        return field, (carry(a, s), carry(b, s)), (carry(c, t), carry(d, t))

    def _deferring(
        self, operation: Callable[[Circuit, Circuit | mpq], Circuit], other: Scalar
    ) -> Scalar | None:
        """Return the result of an operation if it can be had without the field."""
        operand = other._circuit if isinstance(other, AlgebraicNumber) else cast("mpq", other)
        if self._circuit is None or operand is None:
            return None
        if isinstance(operand, Circuit) and operand.reduction is not self._circuit.reduction:
            return None
        try:
            circuit = operation(self._circuit, operand)
        except ZeroDivisionError:  # modulo the prime
            return None
        return deferred(circuit)

    def _add(self, other: Scalar) -> Scalar:
        if isinstance(other, AlgebraicNumber):
            if (bits := self._bits + other._bits + 1) < SMALL_BITS and self._field is other._field:
                return self._small(self._polynomial + other._polynomial, bits)
        elif self._bits < SMALL_BITS and other:
            number = to_flint(other)  # type: ignore[arg-type]
            if (bits := self._bits + 2 * number.height_bits() + 1) < SMALL_BITS:
                return self._small(self._polynomial + number, bits)
        if self._circuit and (total := self._deferring(Circuit.plus, other)) is not None:
            return total
        if isinstance(other, mpq):
            top, bottom = self._quotient
            top = guard.add(top, guard.scale(bottom, to_flint(other)))
            return element(self._field, top, bottom) if other else self
        assert isinstance(other, AlgebraicNumber)
        field, (a, b), (c, d) = self._aligned(other)
        if b == d:
            return element(field, guard.add(a, c), b)
        return element(field, guard.add(field.times(a, d), field.times(c, b)), field.times(b, d))

    def __neg__(self) -> Scalar:
        if self._bits < SMALL_BITS:
            return self._small(-self._polynomial, self._bits)
        return self._multiply(-ONE)

    def _multiply(self, other: Scalar) -> Scalar:
        if isinstance(other, AlgebraicNumber):
            if (bits := self._bits + other._bits) < SMALL_BITS and self._field is other._field:
                rest = self._polynomial * other._polynomial % self._field.modulus
                return self._small(rest, bits + self._field.product_bits)
        elif self._bits < SMALL_BITS and other != 1:
            number = to_flint(other)  # type: ignore[arg-type]
            if (bits := self._bits + 2 * number.height_bits()) < SMALL_BITS:
                return self._small(self._polynomial * number, bits)
        if self._circuit and (product := self._deferring(Circuit.times, other)) is not None:
            return product
        if isinstance(other, mpq):
            if other == 1:
                return self
            top, bottom = self._quotient
            return element(self._field, guard.scale(top, to_flint(other)), bottom)
        assert isinstance(other, AlgebraicNumber)
        field, (a, b), (c, d) = self._aligned(other)
        if b == c or a == d:
            return element(field, a, d) if b == c else element(field, c, b)
        return element(field, field.times(a, c), field.times(b, d))

    def _invert(self) -> Scalar:
        if self._bits < SMALL_BITS and (degree := self._field.degree) <= EAGER_INVERSE_DEGREE:
            bits = 2 * degree * (self._bits + self._field.product_bits)
            return self._small(self._polynomial.xgcd(self._field.modulus)[1], bits)
        if self._circuit and all(self._circuit.images):
            return deferred(self._circuit.inverse())
        top, bottom = self._quotient
        return element(self._field, bottom, top)

    def _power(self, exponent: int) -> Scalar:
        bits = self._bits
        if bits < SMALL_BITS and exponent * (bits + self._field.product_bits) < SMALL_BITS:
            found = power_modulo(self._polynomial, exponent, self._field.modulus)
            return self._small(found, height(found))
        if exponent > 4096:  # a trial foretells an oversized result before the work is done
            earlier, bits = (size(Number._power(self, trial)) for trial in (1021, 2039))
            reserve(1, forecast(earlier, bits, 2039, exponent), "This power", WORKSPACE)
        return super()._power(exponent)

    def _as_coefficient(self) -> Scalar:
        # Denominators multiply in every sum, which a long series could not afford.
        if self._given is None or self._given[1].is_one():
            return self._built if self._circuit else self
        (top, bottom), field = self._given, self._field
        return element(field, field.times(top, field.inverse(bottom)))

    def _size(self) -> int:
        bits = vars(self).get("_bits", SMALL_BITS)  # a larger bound may be loose
        return len(self._polynomial) * bits + 1 if bits <= 64 else super()._size()

    def _evaluate(self, polynomial: fmpq_poly) -> Scalar | None:
        (top, bottom), field = self._quotient, self._field
        if not bottom.is_one():
            return None
        if top.degree() > 1:
            return element(field, field.substitute(polynomial, top))
        bits = height(polynomial) + len(polynomial) * height(top)
        value = guard.call(lambda: polynomial(top), len(polynomial), bits, "This value", 2)
        return element(field, field.reduced(value))

    def _root(self, n: int) -> Scalar:
        real = self._is_real()
        return _radical(self._own_root.minimal, n, self._real_ball if real else self._ball)

    def __eq__(self, other: object) -> bool:
        if type(other) is int or type(other) is mpq:
            return False
        if not isinstance(other, AlgebraicNumber):
            number = as_comparand(other)
            return False if isinstance(number, mpq) else NotImplemented
        mine, theirs = self._circuit, other._circuit
        same_field = not (mine or theirs) and self._field is other._field
        if same_field and self._bits + other._bits < SMALL_BITS:
            return self._polynomial == other._polynomial
        if not acb(self._ball(64)).overlaps(acb(other._ball(64))):
            return False
        if mine and theirs and (mine is theirs or mine.differs_from(theirs)):
            return mine is theirs
        if not (mine or theirs) and self._field == other._field:
            field, (a, b), (c, d) = self._aligned(other)
            return a == c if b == d else field.times(a, d) == field.times(c, b)
        # Deeper bounds are far cheaper than the minimal polynomials that prove equality.
        if not acb(self._ball(1024)).overlaps(acb(other._ball(1024))):
            return False
        return self._built == other._built if mine or theirs else self._own_root == other._own_root

    def __hash__(self) -> int:
        # Equal numbers may lie in different fields; pi keeps the value off a boundary of floor.
        for bits in ladder():
            ball = self._ball(bits)
            cell = with_precision(
                bits, lambda: ((ball.real + 3 * ball.imag) * 2**40 + arb.pi()).floor()
            )
            if (unique := cell.unique_fmpz()) is not None:
                return hash(int(unique))
        raise AssertionError  # the ladder has no end

    def __abs__(self) -> Scalar:
        if self._is_real():
            return -self if self < 0 else self
        ball = self._ball
        mirrored = isolate(
            self._own_root.minimal, lambda bits: acb(ball(bits)).conjugate(exact=True)
        )
        norm = self * AlgebraicNumber(Field(mirrored))
        return norm._root(2) if isinstance(norm, Number) else exact_root(norm, 2) or surd(norm, 2)

    def _text(self, short: bool, latex: bool) -> str:
        return algebraic_text(self, Notation(short, latex))

    def _sympy_(self) -> Expression:
        return algebraic_expression(self)

    def _state(self) -> list[Data]:
        # Coefficients by power of the root itself, so that the field's scale is not stored.
        own, scaled = self._field.root, X * self._field.scale
        parts = self._given and [from_polynomial(part(scaled)) for part in self._given]
        return [from_polynomial(own.minimal), own.real, own.imaginary, parts]

    @classmethod
    def _from_state(cls, *state: Data) -> Scalar:
        polynomial, real, imaginary, parts = state
        field = Field(
            Root(to_polynomial(polynomial).numer(), tuple(real), imaginary and tuple(imaginary))
        )
        if parts is None:
            return cls(field)
        return element(field, *(to_polynomial(part)(X / field.scale) for part in parts))


def deferred(circuit: Circuit) -> Scalar:
    """Return the value of a circuit, which is computed here unless it is proved irrational."""
    if not circuit.is_irrational():
        return circuit.exact()
    number = object.__new__(AlgebraicNumber)
    number._circuit = circuit
    return number


def element(field: Field, top: fmpq_poly, bottom: fmpq_poly = POLYNOMIAL_ONE) -> Scalar:
    """Return top/bottom, for reduced polynomials in the field's generator; `mpq` if rational."""
    if top.is_zero():
        return ZERO
    if top.degree() == bottom.degree():
        ratio = top.leading_coefficient() / bottom.leading_coefficient()
        if top[0] == ratio * bottom[0] and top == ratio * bottom:
            return from_flint(ratio)
    if not bottom.is_one() and (bottom.degree() <= 1 or field.degree <= EAGER_INVERSE_DEGREE):
        inverse = POLYNOMIAL_ONE / bottom[0] if bottom.degree() == 0 else field.inverse(bottom)
        top, bottom = field.times(top, inverse), POLYNOMIAL_ONE
    return AlgebraicNumber(field, (top, bottom))


def common_field(values: Sequence[Scalar]) -> tuple[Field, list[fmpq_poly]]:
    """Return a field that holds the numbers, some irrational, and each as a polynomial in it."""
    fields = [value._field for value in values if isinstance(value, AlgebraicNumber)]
    field = reduce(lambda a, b: a if a == b else composite(a, b)[0], fields)
    parts = []
    for value in values:
        if isinstance(value, mpq):
            parts.append(to_polynomial([value]))
        else:
            number = cast("AlgebraicNumber", value._as_coefficient())
            same = number._field is field
            parts.append(
                (number._quotient if same else AlgebraicNumber(field)._aligned(number)[2])[0]
            )
    return field, parts


def enclosed_root(polynomial: fmpz_poly, ball: Callable[[int], Ball]) -> Scalar:
    """Return the root of a polynomial that `ball` encloses at every precision."""
    factor = primitive(vanishing([factor for factor, _ in polynomial.factor()[1]], ball))
    if factor.degree() == 1:
        return mpq(-int(factor[0]), int(factor[1]))
    return AlgebraicNumber(Field(isolate(factor, ball)))


def _radical(minimal: fmpz_poly, n: int, ball: Callable[[int], Ball]) -> Scalar:
    if minimal.degree() * n > MAX_DEGREE:
        raise LimitError(
            f"A root of order {brief(n)} of a number of degree {minimal.degree()} would pass "
            f"degree {MAX_DEGREE}, which is the limit."
        )

    def root_ball(bits: int) -> Ball:
        x = ball(bits)
        if isinstance(x, arb) and x < 0 and n % 2:
            return with_precision(bits, lambda: -((-x).root(n)))
        return with_precision(bits, lambda: acb(x).root(n))

    return enclosed_root(minimal.inflate(n), root_ball)


def surd(value: Rational, n: int) -> Scalar:
    """Return an irrational n-th root: the real one if there is one, else the principal one."""
    small = bit_size(value) < 256 and n <= SMALL_DEGREE
    return (_shared_radical if small else _rational_radical)(value, n)


def _rational_radical(value: Rational, n: int) -> Scalar:
    linear = fmpz_poly([-int(value.numerator), int(value.denominator)])
    return _radical(linear, n, lambda bits: with_precision(bits, lambda: rational_ball(value)))


# Each sqrt(5) of a script then has the very same field, which is quick to recognise.
_shared_radical = lru_cache(maxsize=256)(_rational_radical)


I = AlgebraicNumber(Field(Root(fmpz_poly([1, 0, 1]), (-ONE, ONE), (ONE / 2, 2 * ONE))))
