"""`RationalSeries`: a quotient of polynomials, with every coefficient in closed form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from operator import add, sub
from typing import TYPE_CHECKING, cast

from fps.kernels import closed_forms, termwise
from fps.kernels.block import Block, Sign, block_of
from fps.kernels.closed_forms import cancel, cancel_any, times
from fps.kernels.quotient import quotient
from fps.kernels.ring import common_ring
from fps.kernels.rings.modular import residues
from fps.kernels.rings.rational import EMPTY, RATIONALS, UNIT, of_integers
from fps.kernels.rings.sparse import NEAR, placed
from fps.scalars.notation import Notation
from fps.scalars.number import (
    Expression,
    NumberLike,
    Scalar,
    coefficient,
    integer_power,
    listed,
    to_expression,
)
from fps.scalars.parametric import derivative
from fps.scalars.radicals import rational_power
from fps.scalars.rational import ONE, ZERO, Rational
from fps.scalars.residue import reduced
from fps.series import composing, runs
from fps.series.base import CLOSED, Kinds, PowerSeries, Rule, general
from fps.series.callbacks import Prover
from fps.series.printing import terms_text
from fps.series.requirements import (
    no_integral,
    no_reversion,
    power_valuation,
    require_constant,
    require_regular,
)
from fps.series.signatures import Table
from fps.series.truncated import DIRECT_MAX_TERMS, Series, from_block
from fps.support.classes import typed_as
from fps.support.errors import DomainError, whole
from fps.support.gmp import mpq
from fps.support.storage import Data
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.series import Stream
    from fps.series.equation import Equation
    from fps.series.general_term import GeneralTerm


Method = Callable[["RationalSeries", object], PowerSeries]
# While a part of an infinite sum or product is written: what makes a product of powers, unexpanded.
Factoring = Callable[..., "RationalSeries | None"]
FACTORING: ContextVar[Factoring | None] = ContextVar("f", default=None)
_ONE = (1,)
_new = object.__new__


def _additive(sign: Sign, otherwise: Method, is_reflected: bool = False) -> Method:
    """Return the method for a sum or a difference."""

    def method(self: RationalSeries, other: object) -> PowerSeries:
        x = self._numerator
        if type(other) is RationalSeries:
            y: Block | None = other._numerator
            bottom, start = other._denominator, other._shift
        elif type(other) is int or type(other) is mpq:
            y, bottom, start = x.ring.constants[other], UNIT, 0
        elif type(other) is Series:
            if other._held is EMPTY:
                return self.truncate(other._shift + other._length)
            return NotImplemented  # type: ignore[no-any-return]
        else:
            y = None
        if y is None or (x.ring is not y.ring and x.ring.modulus != y.ring.modulus):
            return otherwise(self, other)
        below, places = self._denominator, start - self._shift
        if bottom is not UNIT or below is not UNIT:
            p, q = (UNIT, UNIT) if bottom is below else cancel(below, bottom)
            x, y = times(x, q), times(y, p)
        low = start if places < 0 else self._shift
        if is_reflected:
            x, y, places = y, x, -places
        if -NEAR <= places <= NEAR:
            top = x.plus(y, places, None, sign)
        else:
            top = placed(x, y, places, None, sign)
        if bottom is not UNIT or below is not UNIT:
            if p is not below:  # a common factor lies in either denominator (Henrici)
                p, bottom = (p, bottom) if len(bottom) < len(below) else (q, below)
                top, bottom = cancel_any(top, bottom)
            return self._from_blocks(top, times(p, bottom), low, coprime=True)
        if top.ring is RATIONALS:
            zeros = 0 if places and x is not EMPTY is not y else top.valuation()
            if zeros >= 0:
                return _make(top.shift(-zeros) if zeros else top, UNIT, low + zeros)
        return self._from_blocks(top, UNIT, low)

    return method


class RationalSeries(PowerSeries, stored_as="fps.RationalSeries"):
    """A closed form: the series of a quotient of polynomials, with every coefficient known.

    Arithmetic on `z` makes these. Here both polynomials are lists of exact numbers from z^0 up.
    Raises `ZeroDivisionError` if the denominator is zero.

    >>> RationalSeries([0, 1], [1, -1, -1])[:8]
    [mpq(0,1), mpq(1,1), mpq(1,1), mpq(2,1), mpq(3,1), mpq(5,1), mpq(8,1), mpq(13,1)]
    """

    # z^_shift * _numerator/_denominator, in lowest terms. The denominator starts with 1, and the
    # numerator with a nonzero term unless the series is 0.
    __slots__ = ("_denominator", "_numerator", "_powers", "_run", "_shift")
    _rank = CLOSED
    _numerator: Block
    _denominator: Block
    _shift: int
    _run: runs.Run  # only after a read
    _powers: tuple[int, list[tuple[RationalSeries, int]]]  # an unexpanded product's depth and parts

    def __new__(
        cls, numerator: Iterable[NumberLike], denominator: Iterable[NumberLike] = _ONE
    ) -> RationalSeries:
        top = _block(numerator, "numerator")
        return cls._from_blocks(
            top, UNIT if denominator is _ONE else _block(denominator, "denominator")
        )

    @staticmethod
    def _from_blocks(
        top: Block, bottom: Block, shift: int = 0, coprime: bool = False
    ) -> RationalSeries:
        if bottom is not UNIT:
            if (ring := common_ring(top.ring, bottom.ring)).modulus:
                top, bottom = top.over(ring), bottom.over(ring)
            if (below := bottom.valuation()) < 0:
                raise ZeroDivisionError("Division by the zero series.")
            if below:
                bottom, shift = bottom.shift(-below), shift - below
        if (above := top.valuation()) < 0:
            if top.ring.modulus:
                1 / bottom[0]  # even zero cannot be divided by a number without an inverse
            return _make(top if top.ring.modulus else EMPTY, UNIT, 0)
        if above:
            top = top.shift(-above)
        if bottom is not UNIT:
            if not coprime:
                top, bottom = cancel(top, bottom)
            if not bottom.starts_with_one():
                top, bottom = top.scale(inverse := 1 / bottom[0]), bottom.scale(inverse)
            bottom = bottom.simplest() if len(bottom) > 1 else UNIT
        return _make(top.simplest(), bottom, shift + above)

    @staticmethod
    def _monomial(value: Scalar, exponent: int) -> RationalSeries:
        top = RATIONALS.constants[value] if type(value) is mpq else block_of([value])
        return _make(EMPTY if top is None else top, UNIT, exponent if value else 0)

    @classmethod
    def from_recurrence(
        cls,
        coefficients: Sequence[NumberLike] | Mapping[int, NumberLike],
        initial: Iterable[NumberLike],
    ) -> RationalSeries:
        """Return the series with a(n) = c1*a(n-1) + c2*a(n-2) + ... after the `initial` terms.

        A mapping from shifts to coefficients states a homogeneous recurrence as it is written:
        {2: 1, 1: -3, 0: 1} is a(n+2) - 3a(n+1) + a(n) = 0. Raises `DomainError` if `initial` has
        fewer terms than the order.

        >>> RationalSeries.from_recurrence([1, 1], [0, 1])
        z/(1 - z - z^2)
        """
        if isinstance(coefficients, Mapping):
            named = {
                whole(k, "A shift"): coefficient(c, f"coefficients[{k}]")
                for k, c in coefficients.items()
            }
            bottom = closed_forms.recurrence_bottom(named)
        else:
            bottom = block_of([ONE, *(-c for c in listed(coefficients, "coefficients"))])
        head = listed(initial, "initial")
        if len(head) < len(bottom) - 1:
            raise DomainError(
                f"A recurrence of order {len(bottom) - 1} needs as many terms in initial, "
                f"which has {len(head)}."
            )
        return cls._from_blocks(block_of(head).times(bottom, len(head)), bottom)

    @property
    def numerator(self) -> list[Scalar]:
        """The coefficients of the numerator from z^0 up, in lowest terms.

        >>> print(*((2 + z) / (2 - z)).numerator)
        1 1/2
        """
        return self._typed(list(self._numerator.shift(max(self._shift, 0)).values) or [ZERO])

    @property
    def denominator(self) -> list[Scalar]:
        """The coefficients of the denominator from z^0 up; the lowest nonzero one is 1.

        >>> print(*((2 + z) / (2 - z)).denominator)
        1 -1/2
        """
        return self._typed(list(self._denominator.shift(max(-self._shift, 0)).values))

    def recurrence(self) -> tuple[list[Scalar], list[Scalar]]:
        """Return the shortest (coefficients, initial) that `from_recurrence` turns into this.

        Raises `DomainError` if the series has negative powers of z.

        >>> coefficients, initial = (z / (1 - z - 2 * z**2)).recurrence()
        >>> print(*coefficients, "from", *initial)
        1 2 from 0 1
        """
        if self._shift < 0:
            raise DomainError(f"{brief(self)} has negative powers of z, so no recurrence gives it.")
        coefficients = self._typed([-c for c in self._denominator.values[1:]])
        return coefficients, self[: max(len(coefficients), self._shift + len(self._numerator))]

    def general_term(self) -> GeneralTerm:
        """Return coefficient n as a formula: a sum of p(n) * r**n, from n = `.start` on.

        A denominator with symbols that has no roots among their rational functions, or a series
        modulo m, is a `DomainError`.

        >>> (1 / (1 - 2 * z) ** 2).general_term()
        a(n) = (n + 1)*2^n
        """
        from fps.series.general_term import GeneralTerm

        return GeneralTerm._of(self, self._numerator, self._denominator, self._shift)

    def companion_matrix(self) -> list[list[Scalar]]:
        """Return the matrix that takes (a(n-1), a(n-2), ...) to (a(n), a(n-1), ...), as rows.

        >>> for row in (1 / (1 - z - 2 * z**2)).companion_matrix():
        ...     print(*row)
        1 2
        1 0
        """
        return [*map(self._typed, closed_forms.companion(self._denominator))]

    @property
    def _modulus(self) -> int:  # type: ignore[override]
        return self._numerator.ring.modulus

    def _reduced(self, modulus: int) -> RationalSeries:
        ring, bottom = residues(modulus), self._denominator
        top, bottom = self._numerator.over(ring), bottom if bottom is UNIT else bottom.over(ring)
        return self._from_blocks(top, bottom, self._shift)

    def _lifted(self) -> RationalSeries:
        """Return a series of integers that reduces to this modular one."""
        return _make(
            termwise.lifted(self._numerator), termwise.lifted(self._denominator), self._shift
        )

    def _parts(self) -> tuple[RationalSeries, RationalSeries]:
        return _make(self._numerator, UNIT, self._shift), _make(self._denominator, UNIT, 0)

    def _is_constant(self) -> bool:
        return self._shift == 0 and len(self._numerator) <= 1 and len(self._denominator) == 1

    def _is_monomial(self) -> bool:
        return self._denominator is UNIT and len(self._numerator) == 1

    def _is_polynomial(self) -> bool:
        return self._shift >= 0 and len(self._denominator) == 1

    def _valuation_bound(self) -> int:
        return self._shift

    def valuation(self) -> int:
        if not self:
            raise DomainError("The zero series has no nonzero coefficient, so no valuation.")
        return self._shift

    _slice = runs.read  # type: ignore[assignment]

    def coefficients(self) -> Iterator[Scalar]:
        start = 0
        while True:
            stop = start + min(start + 16, max(4096, 8 * len(self._denominator)))
            yield from runs.computed(self, start, stop)
            start = stop

    def truncate(self, n: int) -> Series:
        n, top, shift = n if type(n) is int else whole(n, "n"), self._numerator, self._shift
        block = top if self._denominator is UNIT else quotient(top, self._denominator, n - shift)
        return from_block(block, shift, n, None if top is EMPTY or top.ring.modulus else 0)

    def _at(self, point: Scalar) -> Scalar:
        if self._denominator is UNIT and not (self._shift or self._modulus):
            return self._numerator.evaluate(point)
        if modulus := self._modulus:
            point = reduced(point, modulus)
        below = self._denominator.evaluate(point)
        if type(below) is mpq and not below:
            raise ZeroDivisionError(f"{brief(self)} has a pole at {brief(point)}.")
        above = self._numerator.evaluate(point)
        value = (above * integer_power(point, self._shift) if self._shift else above) / below
        return reduced(value, modulus) if modulus else value

    def __bool__(self) -> bool:
        return len(self._numerator) > 0

    def __neg__(self) -> RationalSeries:
        return (
            _make(-self._numerator, self._denominator, self._shift)
            if self._numerator is not EMPTY
            else self
        )

    def __hash__(self) -> int:  # type: ignore[override]
        if self._modulus or self._is_constant():  # over Z/m there may be no lowest terms
            return hash(self._numerator[0]) + self._shift
        return hash((self._shift, self._numerator, self._denominator))

    @staticmethod
    def _equal(a: RationalSeries, b: RationalSeries) -> bool:  # type: ignore[override]
        if a._modulus:
            return not a - b
        return (
            a._shift == b._shift
            and a._numerator == b._numerator
            and a._denominator == b._denominator
        )

    if not TYPE_CHECKING:  # the signatures are those of the base
        __add__ = __radd__ = _additive(add, PowerSeries.__add__)
        __sub__ = _additive(sub, PowerSeries.__sub__)
        __rsub__ = _additive(sub, PowerSeries.__rsub__, is_reflected=True)

    @staticmethod
    def _add(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        return a + _make(b._numerator, b._denominator, b._shift)  # b may be unexpanded

    @typed_as(Table.arithmetic)
    def __mul__(self: RationalSeries, other: object) -> PowerSeries:
        x = self._numerator
        if type(other) is RationalSeries:
            y: Block | None = other._numerator
            bottom, shift = other._denominator, self._shift + other._shift
        elif type(other) is int or type(other) is mpq:
            y, bottom, shift = x.ring.constants[other], UNIT, self._shift
        elif type(other) is Series:
            return other.__mul__(self)
        else:
            y = None
        if y is None or (x.ring is not y.ring and x.ring.modulus != y.ring.modulus):
            return general("_multiply", self, other)
        if x is EMPTY or y is EMPTY:
            return _make(EMPTY, UNIT, 0)
        below = self._denominator
        if below is UNIT is bottom and (x is UNIT or y is UNIT):
            return _make(y if x is UNIT else x, UNIT, shift)
        if (factored := FACTORING.get()) and (found := factored((self, 1), (other, 1))) is not None:
            return found
        if below is UNIT is bottom:
            if (top := x.times(y)).ring is RATIONALS:
                return _make(top, UNIT, shift)
            return self._from_blocks(top, UNIT, shift)
        (p, s), (r, q) = cancel(x, bottom), cancel(y, below)
        if s is bottom and q is below and x.ring is y.ring is s.ring is q.ring is RATIONALS:
            return _make(times(p, r), times(q, s), shift)
        return self._from_blocks(times(p, r), times(q, s), shift, coprime=True)

    if not TYPE_CHECKING:
        __rmul__ = __mul__

    @staticmethod
    def _multiply(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        return a * b

    @typed_as(Table.arithmetic)
    def __truediv__(self: RationalSeries, other: object) -> PowerSeries:
        ring = self._numerator.ring
        if type(other) is RationalSeries and other._numerator.ring is ring:
            return self._divide(self, other)
        if type(other) is Series:
            return NotImplemented
        is_number = (type(other) is int or type(other) is mpq) and self._numerator is not EMPTY
        if is_number and (factor := ring.reciprocals[cast("int", other)]) is not None:
            return _make(times(self._numerator, factor), self._denominator, self._shift)
        return general("_divide", self, other)

    @typed_as(Table.arithmetic)
    def __rtruediv__(self: RationalSeries, other: object) -> PowerSeries:
        if type(other) is int and (top := self._numerator.ring.constants[other]) is not None:
            return self._divide(_make(top, UNIT, 0), self)
        return general("_divide", other, self)

    @staticmethod
    def _divide(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        if not b:
            raise ZeroDivisionError("Division by the zero series.")
        if (factored := FACTORING.get()) and (found := factored((a, 1), (b, -1))) is not None:
            return found
        (p, s), (r, q) = cancel(a._numerator, b._numerator), cancel(b._denominator, a._denominator)
        return a._from_blocks(times(p, r), times(q, s), a._shift - b._shift, coprime=True)

    @typed_as(Table.power)
    def __pow__(self: RationalSeries, exponent: object) -> PowerSeries:
        if type(exponent) is not int:
            return self._raised(exponent)
        if self._numerator is UNIT is self._denominator:
            return _make(UNIT, UNIT, self._shift * exponent)
        if exponent == 1:
            return self
        if (factored := FACTORING.get()) and (found := factored((self, exponent))) is not None:
            return found
        base, count = (self if exponent >= 0 else 1 / self), abs(exponent)
        bottom = base._denominator if base._denominator is UNIT else base._denominator.power(count)
        return self._from_blocks(
            base._numerator.power(count), bottom, base._shift * count, coprime=True
        )

    def _power(self, exponent: Rational) -> RationalSeries | Stream:
        if exponent.denominator == 1:
            return self ** int(exponent)
        if not self:
            return self if exponent > 0 else 1 / self
        order, top = int(exponent.denominator), self._numerator
        shift = power_valuation(self._shift, exponent) if self._shift else 0
        factor: Scalar = ONE
        if not top.starts_with_one():
            top, factor = top.scale(1 / top[0]), rational_power(top[0], exponent)
        above = closed_forms.exact_root(top, order)
        if above is None or (below := closed_forms.exact_root(self._denominator, order)) is None:
            return self._lazy()._power(exponent)
        root = self._from_blocks(above, below, 0, coprime=True) ** int(exponent.numerator)
        return (root * self._monomial(factor, shift))._modulo(self._modulus)

    def _lazy(self) -> Stream:
        return Kinds.lazy(self)

    def _exp(self) -> Stream:
        return self._lazy()._exp()

    def _sin(self) -> Stream:
        return self._lazy()._sin()

    def _elementary(self, name: str, constant: int, formula: Rule) -> PowerSeries:
        if constant or self._shift < 1:  # a closed form is checked at once
            require_constant(self._slice(min(self._shift, 0), 1), constant, name)
        return self._lazy()._elementary(name, constant, formula)

    def derivative(self) -> RationalSeries:
        p, q, shift = self._numerator, self._denominator, self._shift
        top = p.derivative()
        if shift:  # (z^v p)' = z^(v-1) (v p + z p')
            top, p, shift = p.scale(mpq(shift)).plus(top, 1), p.shift(1), shift - 1
        if q is UNIT:
            return self._from_blocks(top, UNIT, shift)
        # Each pole gains one order, so only the distinct ones multiply the denominator.
        slope, poles = cancel_any(q.derivative(), q)
        top = top.times(poles) - p.times(slope)
        return self._from_blocks(top, q.times(poles), shift, coprime=not self._modulus)

    def integral(self) -> RationalSeries | Stream:
        if residue := self[-1]:
            raise no_integral(residue)
        if self._modulus:  # the terms from z^m on have no integral, even those that are zero
            return self._lazy().integral()
        # A rational integral has each pole one order lower, and a degree one higher at most.
        bottom = self._denominator
        if len(bottom) > 1:
            bottom = divmod(bottom, bottom.cancel(bottom.derivative())[0])[0]
        if len(bottom) > 1 or len(self._denominator) == 1:
            degree = max(self._shift + len(self._numerator) - len(self._denominator) + 1, 0) + len(
                bottom
            )
            head = self.truncate(degree).integral()
            top = head._terms.times(bottom, head._length)
            candidate = self._from_blocks(top, bottom, head._shift)
            if candidate.derivative() == self:
                return candidate
        return self._lazy().integral()

    def reversion(self) -> RationalSeries | Stream:
        if self._shift != 1:
            raise no_reversion()
        if len(self._numerator) == 1 and len(self._denominator) <= 2:
            return z / (self._numerator[0] - self._denominator[1] * z)
        return self._lazy().reversion()

    @staticmethod
    def _hadamard(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        if a._modulus:  # power sums are undone by dividing
            return a._hadamard(a._lifted(), b._lifted())
        bottom = closed_forms.paired_poles(a._denominator, b._denominator)
        order = len(bottom) - 1
        start = max(a._shift, b._shift)
        ends = [f._shift + len(f._numerator) for f in (a, b) if len(f._denominator) == 1]
        stop = min(ends) if ends else max(f._shift + len(f._numerator) for f in (a, b)) + order
        terms = block_of([p * q for p, q in zip(a[start:stop], b[start:stop], strict=True)])
        return a._from_blocks(terms.times(bottom, stop - start), bottom, start)

    def _deflated(self, stride: int) -> RationalSeries:
        """Return a series in z^stride as one in z."""
        top, bottom = self._numerator.deflate(stride), self._denominator
        return _make(
            top, bottom if bottom is UNIT else bottom.deflate(stride), self._shift // stride
        )

    def _section(self, step: int, offset: int) -> RationalSeries:
        first, skipped = divmod(self._shift - offset + step - 1, step)
        parts = closed_forms.section(self._numerator, self._denominator, step, step - 1 - skipped)
        return self._from_blocks(*parts, first)

    def _by_factorials(self, exponent: int) -> RationalSeries | Stream:
        require_regular(
            [self._numerator[0]] * (self._shift < 0), "laplace" if exponent > 0 else "borel"
        )
        if len(self._denominator) > 1 or (self._modulus and exponent < 0):
            return self._lazy()._by_factorials(exponent)
        top = termwise.by_factorials(self._numerator, self._shift, exponent)
        return self._from_blocks(top, UNIT, self._shift)

    _compose = staticmethod(composing.closed_at)  # type: ignore[assignment]

    def _map(self, function: Callable[[Scalar], Scalar]) -> RationalSeries:
        top, bottom = self._numerator.mapped(function), self._denominator.mapped(function)
        return self._from_blocks(top, bottom, self._shift)

    def _partial(self, symbol: str) -> RationalSeries:
        p, q = self._numerator, self._denominator
        dp, dq = (block.mapped(lambda c: derivative(c, symbol)) for block in (p, q))
        return self._from_blocks(dp.times(q) - p.times(dq), q.times(q), self._shift)

    def equation(self, kind: str | None = None) -> Equation:
        """Return an equation of it, whose `kind` is "algebraic", "recurrence" or "differential".

        >>> (z / (1 - z - z**2)).equation("recurrence")
        a(n+2) - a(n+1) - a(n) = 0
        """
        return Prover.equation(self, kind)

    def _text(self, notation: Notation) -> str:
        if len(self._denominator) == 1:
            return notation.sum(terms_text(self._numerator, self._shift, notation))
        top = terms_text(self._numerator, max(self._shift, 0), notation)
        bottom = terms_text(self._denominator, max(-self._shift, 0), notation)
        return notation.fraction(notation.sum(top), notation.sum(bottom))

    def _sympy_(self) -> Expression:
        import sympy

        top, bottom = (
            sympy.Add(*(to_expression(c) * sympy.Symbol("z") ** (k + shift) for k, c in b.terms()))
            for b, shift in ((self._numerator, self._shift), (self._denominator, 0))
        )
        return top / bottom

    def _state(self) -> list[Data]:
        return [self._shift, *map(termwise.stored, (self._numerator, self._denominator))]

    @classmethod
    def _from_state(cls, *state: Data) -> RationalSeries:
        top, bottom = map(termwise.restored, state[1:])
        return cls._from_blocks(top, bottom, state[0], coprime=True)


def _make(top: Block, bottom: Block, shift: int) -> RationalSeries:
    made = _new(RationalSeries)
    made._numerator = top
    made._denominator = bottom
    made._shift = shift
    return made


def _block(values: Iterable[NumberLike], name: str) -> Block:
    block = (
        of_integers(values) if type(values) is list and len(values) <= DIRECT_MAX_TERMS else None
    )
    return block_of(listed(values, name)) if block is None else block


z = RationalSeries._monomial(ONE, 1)
