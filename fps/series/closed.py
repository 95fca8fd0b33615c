"""`RationalSeries`: a quotient of polynomials, with every coefficient in closed form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from fps.kernels import elementary, far
from fps.kernels.block import Block
from fps.kernels.quotient import quotient
from fps.kernels.rational_block import EMPTY, UNIT, block_of, fastest
from fps.scalars.algebraic.number import rational_power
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
from fps.scalars.rational import ONE, ZERO, Rational
from fps.scalars.symbolic import slope
from fps.series.base import (
    CLOSED,
    Kinds,
    PowerSeries,
    Rule,
    no_integral,
    no_reversion,
    power_valuation,
)
from fps.series.equation import Equation
from fps.series.general_term import GeneralTerm
from fps.series.hook import Prover
from fps.series.printing import terms_text
from fps.series.truncated import Series, from_block
from fps.support.budget import reserve
from fps.support.errors import DomainError, whole
from fps.support.gmp import mpq
from fps.support.storage import Data
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.series import Stream


class RationalSeries(PowerSeries, stored_as="fps.RationalSeries"):
    """The series of numerator/denominator, each a list of coefficients from z^0 up.

    >>> RationalSeries([0, 1], [1, -1, -1])[:8]
    [mpq(0,1), mpq(1,1), mpq(1,1), mpq(2,1), mpq(3,1), mpq(5,1), mpq(8,1), mpq(13,1)]
    """

    # z^_shift * _top/_bottom: coprime, _top[0] nonzero unless the series is 0, _bottom[0] = 1.
    __slots__ = ("_bottom", "_shift", "_top")
    _rank = CLOSED
    _top: Block
    _bottom: Block
    _shift: int

    def __new__(
        cls, numerator: Iterable[NumberLike], denominator: Iterable[NumberLike] = (1,)
    ) -> RationalSeries:
        top, bottom = listed(numerator, "numerator"), listed(denominator, "denominator")
        return cls._from_blocks(block_of(top), block_of(bottom))

    @staticmethod
    def _from_blocks(
        top: Block, bottom: Block, shift: int = 0, coprime: bool = False
    ) -> RationalSeries:
        if not len(bottom):
            raise ZeroDivisionError("Division by the zero series.")
        if not len(top):
            return _make(EMPTY, UNIT, 0)
        above, below = top.valuation(), bottom.valuation()
        top, bottom = top.shift(-above), bottom.shift(-below)
        if not coprime:
            top, bottom = _cancel(top, bottom)
        if (leading := bottom[0]) != 1:
            top, bottom = top.scale(1 / leading), bottom.scale(1 / leading)
        return _make(fastest(top), fastest(bottom), shift + above - below)

    @staticmethod
    def _monomial(value: Scalar, exponent: int) -> RationalSeries:
        return _make(block_of([value]), UNIT, exponent if value else 0)

    @classmethod
    def from_recurrence(
        cls,
        coefficients: Sequence[NumberLike] | Mapping[int, NumberLike],
        initial: Iterable[NumberLike],
    ) -> RationalSeries:
        """Return the series with a(n) = c1*a(n-1) + c2*a(n-2) + ... after the `initial` terms.

        A mapping from shifts to coefficients states a homogeneous recurrence as it is written:
        {2: 1, 1: -3, 0: 1} is a(n+2) - 3a(n+1) + a(n) = 0.
        """
        if isinstance(coefficients, Mapping):
            bottom = _homogeneous(coefficients)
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
        """The coefficients from z^0 up, coprime to the denominator."""
        return list(self._top.shift(max(self._shift, 0)).values) or [ZERO]

    @property
    def denominator(self) -> list[Scalar]:
        """The coefficients from z^0 up; the lowest nonzero one is 1."""
        return list(self._bottom.shift(max(-self._shift, 0)).values)

    def recurrence(self) -> tuple[list[Scalar], list[Scalar]]:
        """Return the shortest (coefficients, initial) that `from_recurrence` turns into this."""
        if self._shift < 0:
            raise DomainError(f"{brief(self)} has negative powers of z, so no recurrence gives it.")
        coefficients = [-c for c in self._bottom.values[1:]]
        return coefficients, self[: max(len(coefficients), self._shift + len(self._top))]

    def general_term(self) -> GeneralTerm:
        """Return coefficient n as a formula: a sum of p(n) * r**n, from n = `.start` on."""
        return GeneralTerm._of(self, self._top, self._bottom, self._shift)

    def companion_matrix(self) -> list[list[Scalar]]:
        """Return the matrix that takes (a(n-1), a(n-2), ...) to (a(n), a(n-1), ...)."""
        order = len(self._bottom) - 1
        reserve(order * order // 8, 0, "This companion matrix")
        first = [-c for c in self._bottom.values[1:]]
        rest: list[list[Scalar]] = [
            [ONE if j == i else ZERO for j in range(order)] for i in range(order - 1)
        ]
        return [first, *rest] if order else []

    def _parts(self) -> tuple[RationalSeries, RationalSeries]:
        return _make(self._top, UNIT, self._shift), _make(self._bottom, UNIT, 0)

    def _is_constant(self) -> bool:
        return self._shift == 0 and len(self._top) <= 1 and len(self._bottom) == 1

    def _is_polynomial(self) -> bool:
        return self._shift >= 0 and len(self._bottom) == 1

    def _floor(self) -> int:
        return self._shift

    def valuation(self) -> int:
        if not self:
            raise DomainError("The zero series has no nonzero coefficient, so no valuation.")
        return self._shift

    def _slice(self, start: int, stop: int | None) -> list[Scalar]:
        assert stop is not None
        reserve(stop - start, 0, "This slice")
        first = min(max(start, self._shift), stop)
        if first == stop:
            return [ZERO] * (stop - start)
        [terms] = far.slices([self._top], self._bottom, first - self._shift, stop - self._shift)
        return [ZERO] * (first - start) + terms

    def coefficients(self) -> Iterator[Scalar]:
        start = 0
        while True:
            stop = start + min(start + 16, max(4096, 8 * len(self._bottom)))
            yield from self[start:stop]
            start = stop

    def truncate(self, n: int) -> Series:
        n = whole(n, "n")
        return from_block(quotient(self._top, self._bottom, n - self._shift), self._shift, n)

    def _at(self, point: Scalar) -> Scalar:
        below = self._bottom.evaluate(point)
        if type(below) is mpq and not below:
            raise ZeroDivisionError(f"{brief(self)} has a pole at {brief(point)}.")
        return self._top.evaluate(point) * integer_power(point, self._shift) / below

    def __bool__(self) -> bool:
        return len(self._top) > 0

    def __neg__(self) -> RationalSeries:
        return _make(-self._top, self._bottom, self._shift)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(self._top[0] if self._is_constant() else (self._shift, self._top, self._bottom))

    @staticmethod
    def _equal(a: RationalSeries, b: RationalSeries) -> bool:  # type: ignore[override]
        return a._shift == b._shift and a._top == b._top and a._bottom == b._bottom

    @staticmethod
    def _add(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        if not a or not b:
            return a or b
        shift = min(a._shift, b._shift)
        left, right = a._top.shift(a._shift - shift), b._top.shift(b._shift - shift)
        if a._bottom == b._bottom:
            return a._from_blocks(left + right, a._bottom, shift)
        p, q = _cancel(a._bottom, b._bottom)
        top = _times(left, q) + _times(right, p)
        return a._from_blocks(top, _times(a._bottom, q), shift, coprime=p is a._bottom)

    @staticmethod
    def _multiply(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        (p, s), (r, q) = _cancel(a._top, b._bottom), _cancel(b._top, a._bottom)
        return a._from_blocks(_times(p, r), _times(q, s), a._shift + b._shift, coprime=True)

    @staticmethod
    def _divide(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        if not b:
            raise ZeroDivisionError("Division by the zero series.")
        return a._multiply(a, _make(b._bottom, b._top, -b._shift))

    def _power(self, exponent: Rational) -> RationalSeries | Stream:
        if exponent.denominator == 1:
            base, count = (self if exponent >= 0 else 1 / self), abs(int(exponent))
            top, bottom = base._top.power(count), base._bottom.power(count)
            return self._from_blocks(top, bottom, base._shift * count, coprime=True)
        if not self:
            return self if exponent > 0 else 1 / self
        order, leading = int(exponent.denominator), self._top[0]
        shift = power_valuation(self._shift, exponent)
        factor = rational_power(leading, exponent)
        above = _exact_root(self._top.scale(1 / leading), order)
        if above is None or (below := _exact_root(self._bottom, order)) is None:
            return self._lazy()._power(exponent)
        return _make(above, below, 0) ** exponent.numerator * self._monomial(factor, shift)

    def _lazy(self) -> Stream:
        return Kinds.lazy(self)

    def _exp(self) -> Stream:
        return self._lazy()._exp()

    def _sin(self) -> Stream:
        return self._lazy()._sin()

    def _elementary(self, name: str, constant: int, formula: Rule) -> PowerSeries:
        return super()._elementary(name, constant, lambda f: formula(self._lazy()))

    def derivative(self) -> RationalSeries:
        p, q = self._top, self._bottom
        top = (p.derivative().times(q) - p.times(q.derivative())).shift(1)
        top += p.times(q).scale(mpq(self._shift))
        return self._from_blocks(top, q.times(q), self._shift - 1)

    def integral(self) -> RationalSeries | Stream:
        if residue := self[-1]:
            raise no_integral(residue)
        # A rational integral has each pole one order lower, and a degree one higher at most.
        bottom = self._bottom
        if len(bottom) > 1:
            bottom = divmod(bottom, bottom.cancel(bottom.derivative())[0])[0]
        if len(bottom) > 1 or len(self._bottom) == 1:
            degree = max(self._shift + len(self._top) - len(self._bottom) + 1, 0) + len(bottom)
            head = self.truncate(degree).integral()
            top = head._block.times(bottom, head._known)
            candidate = self._from_blocks(top, bottom, head._valuation)
            if candidate.derivative() == self:
                return candidate
        return self._lazy().integral()

    def reversion(self) -> RationalSeries | Stream:
        if self._shift != 1:
            raise no_reversion()
        if len(self._top) == 1 and len(self._bottom) <= 2:
            return z / (self._top[0] - self._bottom[1] * z)
        return self._lazy().reversion()

    @staticmethod
    def _hadamard(a: RationalSeries, b: RationalSeries) -> RationalSeries:  # type: ignore[override]
        # The poles multiply in pairs, so their power sums multiply term by term.
        order = (len(a._bottom) - 1) * (len(b._bottom) - 1)
        sums = [quotient(f._bottom.derivative(), f._bottom, order).slice(0, order) for f in (a, b)]
        logarithm = block_of([-p * q for p, q in zip(*sums, strict=True)]).integral()
        bottom = elementary.exp(logarithm, order + 1)
        start = max(a._shift, b._shift)
        ends = [f._shift + len(f._top) for f in (a, b) if len(f._bottom) == 1]
        stop = min(ends) if ends else max(f._shift + len(f._top) for f in (a, b)) + order
        terms = block_of([p * q for p, q in zip(a[start:stop], b[start:stop], strict=True)])
        return a._from_blocks(terms.times(bottom, stop - start), bottom, start)

    @staticmethod
    def _compose(outer: RationalSeries, inner: PowerSeries) -> PowerSeries:  # type: ignore[override]
        """Return outer(inner) by Horner's rule, for an inner series of any kind."""
        if (
            isinstance(inner, RationalSeries)
            and len(inner._top) == len(inner._bottom) == 1 <= inner._shift
        ):
            factor, stride = inner._top[0], inner._shift
            top, bottom = (
                block_of(b.dilated(factor)).stretch(stride) for b in (outer._top, outer._bottom)
            )
            top = top.scale(integer_power(factor, outer._shift))
            return outer._from_blocks(top, bottom, outer._shift * stride, coprime=True)
        value = _horner(outer._top, inner)
        value = value * inner**outer._shift if outer._shift else value
        value /= _horner(outer._bottom, inner)
        return value + 0 * inner if value._rank < inner._rank else value

    def _map(self, function: Callable[[Scalar], Scalar]) -> RationalSeries:
        top, bottom = (block_of([*map(function, b.values)]) for b in (self._top, self._bottom))
        return self._from_blocks(top, bottom, self._shift)

    def _slope(self, symbol: str) -> RationalSeries:
        p, q = self._top, self._bottom
        dp, dq = (block_of([slope(c, symbol) for c in block.values]) for block in (p, q))
        return self._from_blocks(dp.times(q) - p.times(dq), q.times(q), self._shift)

    def equation(self, kind: str | None = None) -> Equation:
        """Return a proved "algebraic", "recurrence" or "differential" equation of this series."""
        return Prover.equation(self, kind)

    def _text(self, notation: Notation) -> str:
        if len(self._bottom) == 1:
            return notation.sum(terms_text(self._top, self._shift, notation))
        top = terms_text(self._top, max(self._shift, 0), notation)
        bottom = terms_text(self._bottom, max(-self._shift, 0), notation)
        return notation.fraction(notation.sum(top), notation.sum(bottom))

    def _sympy_(self) -> Expression:
        import sympy

        top, bottom = (
            sympy.Add(*(to_expression(c) * sympy.Symbol("z") ** (k + shift) for k, c in b.terms()))
            for b, shift in ((self._top, self._shift), (self._bottom, 0))
        )
        return top / bottom

    def _state(self) -> list[Data]:
        return [self._shift, self._top.values, self._bottom.values]

    @classmethod
    def _from_state(cls, *state: Data) -> RationalSeries:
        shift, top, bottom = state
        return cls._from_blocks(block_of(top), block_of(bottom), shift, coprime=True)


def _make(top: Block, bottom: Block, shift: int) -> RationalSeries:
    made = object.__new__(RationalSeries)
    made._top, made._bottom, made._shift = top, bottom, shift
    return made


def _cancel(a: Block, b: Block) -> tuple[Block, Block]:
    return a.cancel(b) if len(a) > 1 and len(b) > 1 else (a, b)


def _times(a: Block, b: Block) -> Block:
    if len(a) == 1 or len(b) == 1:
        return b.scale(a[0]) if len(a) == 1 and (len(b) > 1 or b is UNIT) else a.scale(b[0])
    return a.times(b)


def _horner(block: Block, point: PowerSeries) -> PowerSeries:
    """Return the value of a block that is zero or starts with a nonzero term."""
    above = len(block) - 1
    total: PowerSeries = RationalSeries([block[above]])
    for k, value in reversed(block.terms()[:-1]):
        total, above = total * point ** (above - k) + value, k
    return total


def _exact_root(block: Block, order: int) -> Block | None:
    """Return the polynomial root of a block that starts with 1, if it has one."""
    degree, rest = divmod(len(block) - 1, order)
    if rest:
        return None
    root = elementary.power(block, mpq(1, order), degree + 1)
    return root if root.power(order) == block else None


def _homogeneous(shifts: Mapping[int, NumberLike]) -> Block:
    given = {whole(k, "A shift"): coefficient(c, f"coefficients[{k}]") for k, c in shifts.items()}
    used = [k for k, c in given.items() if c]
    if not used:
        raise DomainError(f"The recurrence {brief(shifts)} has no nonzero coefficient.")
    top, order = max(used), max(used) - min(used)
    reserve(order, 0, "A recurrence of this order")
    return block_of([given.get(top - k, ZERO) / given[top] for k in range(order + 1)])


def slices(forms: Sequence[RationalSeries], start: int, stop: int) -> list[list[Scalar]]:
    """Return f[start:stop] for each closed form, sharing the work among equal denominators."""
    groups: dict[Block, list[int]] = {}
    for k, form in enumerate(forms):
        if 0 <= form._shift <= start and form:
            groups.setdefault(form._bottom, []).append(k)
    found: dict[int, list[Scalar]] = {}
    for bottom, members in groups.items():
        tops = [forms[k]._top.shift(forms[k]._shift) for k in members]
        found.update(zip(members, far.slices(tops, bottom, start, stop), strict=True))
    return [found[k] if k in found else form[start:stop] for k, form in enumerate(forms)]


z = RationalSeries._monomial(ONE, 1)
