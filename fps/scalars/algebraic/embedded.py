"""Where an algebraic number lies in the complex plane: its balls, its order and its floats."""

from __future__ import annotations

from typing import cast

from flint import arb, fmpq_poly, fmpz_poly

from fps.scalars.algebraic.deferred import Circuit
from fps.scalars.algebraic.fields import POLYNOMIAL_ONE, Field, X
from fps.scalars.balls import ball_float, dyadic, magnitude, rational_ball
from fps.scalars.number import (
    Scalar,
    Sign,
)
from fps.scalars.ordered import Ordered
from fps.scalars.rational import (
    Rational,
)
from fps.scalars.roots.isolation import Ball, Root, isolate, ladder
from fps.support.errors import DomainError
from fps.support.gmp import mpq
from fps.support.guard import height, with_precision
from fps.support.text import brief
from fps.support.threads import cached

Quotient = tuple[fmpq_poly, fmpq_poly]


class Embedded(Ordered):
    """A quotient of polynomials in the generator of a field. `AlgebraicNumber` adds arithmetic."""

    # With a circuit, `_field` and `_given` wait until algebra reads them. See `deferred`.
    _circuit: Circuit | None = None

    @property
    def _built(self) -> Embedded:
        return cast("Embedded", self._circuit.exact()) if self._circuit else self

    @cached
    def _field(self) -> Field:
        return self._built._field

    @cached
    def _given(self) -> Quotient | None:
        return self._built._given

    @property
    def _quotient(self) -> Quotient:
        return self._given or (X / self._field.scale, POLYNOMIAL_ONE)

    def _minimal_polynomial(self) -> fmpz_poly:
        if self._given is None:
            return self._field.root.minimal
        top, bottom = self._given
        return self._field.norm([-top, bottom])

    @cached
    def _own_root(self) -> Root:
        if self._given is None:
            return self._field.root
        return isolate(self._minimal_polynomial(), self._ball)

    def _ball(self, bits: int) -> Ball:
        """Return a ball with `bits` correct leading bits."""
        if self._circuit:
            return self._circuit.ball(bits)
        if self._given is None:
            return self._field.root.ball(bits)
        for working in ladder(bits + 16):
            top, bottom = (self._field.value(part, working) for part in self._given)
            ball: Ball = with_precision(working, lambda: top / bottom)
            if ball.is_finite() and ball.rel_accuracy_bits() >= bits:
                break
        return ball

    def _is_real(self) -> bool:
        if self._circuit or self._field.root.imaginary is None:
            return True
        return bool(self._ball(64).imag.contains(0)) and self._own_root.imaginary is None

    def _real_ball(self, bits: int) -> arb:
        if self._circuit:
            return self._circuit.ball(bits)
        if not self._is_real():
            raise DomainError(f"{brief(self)} is not a real number.")
        ball: arb = self._ball(bits).real
        return ball

    def _size(self) -> int:
        return sum(len(part) * height(part) for part in self._quotient)

    def _ball_of(self, other: Scalar, bits: int) -> Ball:
        if isinstance(other, mpq):
            return with_precision(bits, lambda: rational_ball(other))
        assert isinstance(other, Embedded)
        return other._ball(bits)

    def _sign(self, other: Scalar) -> Sign | None:
        real = all(x._is_real() for x in (self, other) if isinstance(x, Embedded))
        return self._compare(other) if real else None

    def _compare(self, other: Scalar) -> Sign:
        for number in (self, other):
            if isinstance(number, Embedded):
                number._real_ball(64)
        for bits in ladder():
            mine, theirs = self._ball(bits).real, self._ball_of(other, bits).real
            if not mine.overlaps(theirs):
                break
            if bits == 128 and self == other:  # otherwise the bounds must part in the end
                return 0
        return 1 if mine > theirs else -1

    def _near(self) -> Rational:
        return dyadic(self._real_ball(max(magnitude(self._real_ball(64).mid()), 0) + 8).mid())

    def __float__(self) -> float:
        floats = (ball_float(self._real_ball(bits)) for bits in ladder())
        return next(nearest for nearest in floats if nearest is not None)

    def __complex__(self) -> complex:
        if self._is_real():
            return complex(float(self))
        for bits in (128, 4096):  # a part may be rational, so it may never leave a tie
            ball = self._ball(bits)
            real, imaginary = ball_float(ball.real), ball_float(ball.imag)
            if real is not None and imaginary is not None:
                return complex(real + 0, imaginary)
        return complex(ball)
