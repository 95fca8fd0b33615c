"""Polynomials over symbols: z is one more variable, and all terms share a denominator."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from fps.kernels.rational_block import RationalBlock
from fps.kernels.rings.packed import Form, register
from fps.scalars.number import Scalar
from fps.scalars.rational import to_flint
from fps.scalars.symbolic import Symbolic, cancelled, context_of, quotient, split
from fps.support import door
from fps.support.door import symbolic_product as times
from fps.support.gmp import mpq

# Below this many pairs of terms, the part of a product that is cut off costs less than avoiding it.
WHOLE_MAX_PAIRS = 20_000
# Each halving of a cut product saves half as much as the one before.
HALVINGS = 3


def _wide(names: Iterable[str]) -> fmpq_mpoly_ctx:
    """With z first, terms are ordered by their power of z."""
    return fmpq_mpoly_ctx.get(("z", *sorted(set(names) - {"z"})), "lex")


def _length(top: fmpq_mpoly) -> int:
    return 0 if top.is_zero() else int(top.monomial(0)[0]) + 1


def _z(beside: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
    return beside.context().gen(0) ** exponent


def _low(top: fmpq_mpoly, length: int) -> fmpq_mpoly:
    return top if _length(top) <= length else top % _z(top, length)


class SymbolicForm(Form):
    # A product of two long results is dear here: in several variables it is not even dense.
    is_quasi_linear = False

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.top, self.bottom = top, bottom

    @classmethod
    def of(cls, values: Sequence[Scalar]) -> SymbolicForm | None:
        symbolic = [value for value in values if isinstance(value, Symbolic)]
        contexts = {value._top.context() for value in symbolic}
        context = _wide(name for narrow in contexts for name in narrow.names())
        bottoms = [
            x._bottom.project_to_context(context) for x in symbolic if not x._bottom.is_one()
        ]
        common, most = context.constant(1), 64 + 8 * sum(map(len, bottoms))
        for bottom in reversed(bottoms):
            if len(common := times(common, cancelled(bottom, common)[0])) > most:
                return None  # unrelated denominators

        def joined(start: int, stop: int) -> fmpq_mpoly:
            if stop - start > 1:
                half = (stop - start) // 2
                high = joined(start + half, stop)
                return door.symbolic_sum(joined(start, start + half), high * _z(high, half))
            if isinstance(value := values[start], mpq):
                return common * to_flint(value)
            assert isinstance(value, Symbolic)
            top, bottom = value._in(context)
            return top if common.is_one() else times(top, common / bottom)

        return cls(joined(0, len(values)), common)

    def lift(self, block: RationalBlock) -> SymbolicForm:
        context, poly = self.top.context(), block.poly
        rest = (0,) * (context.nvars() - 1)
        terms = {(k, *rest): c for k, c in enumerate(poly.numer().coeffs()) if c}
        return SymbolicForm(context.from_dict(terms) / poly.denom(), context.constant(1))

    def joined(self, other: SymbolicForm) -> tuple[SymbolicForm, SymbolicForm]:
        if self.top.context() is other.top.context():
            return self, other
        context = _wide(self.top.context().names() + other.top.context().names())
        return self._in(context), other._in(context)

    def _in(self, context: fmpq_mpoly_ctx) -> SymbolicForm:
        return SymbolicForm(*(p.project_to_context(context) for p in (self.top, self.bottom)))

    def __len__(self) -> int:
        return _length(self.top)

    def read(self, start: int, stop: int) -> list[Scalar]:
        narrow = context_of(self.top.context().names()[1:])
        window, bottom = _low(self.top, stop), self.bottom.project_to_context(narrow)
        parts = split(window // _z(window, start) if start else window, 0, stop - start)
        return [quotient(part.project_to_context(narrow), bottom) for part in parts]

    def height(self) -> int:
        # The last coefficients tend to have the most terms.
        terms = 4 * len(self.top) // (len(self) or 1) + len(self.bottom)
        return terms * (128 + door.term_bits(self.top))

    def truncate(self, length: int) -> SymbolicForm:
        return SymbolicForm(*cancelled(_low(self.top, length), self.bottom))

    def shift(self, places: int) -> SymbolicForm:
        power = _z(self.top, abs(places))
        return SymbolicForm(self.top * power if places > 0 else self.top // power, self.bottom)

    def plus(self, other: SymbolicForm) -> SymbolicForm:
        p, q = cancelled(self.bottom, other.bottom)
        top = door.symbolic_sum(times(self.top, q), times(other.top, p))
        return SymbolicForm(top, times(self.bottom, q))

    def times(self, other: SymbolicForm, length: int) -> SymbolicForm:
        top = cut_product(self.top, other.top, length, HALVINGS)
        return SymbolicForm(*cancelled(top, times(self.bottom, other.bottom)))

    def derivative(self) -> SymbolicForm:
        return SymbolicForm(self.top.derivative(0), self.bottom)

    def integral(self) -> SymbolicForm:
        top, bits = self.top, door.term_bits(self.top) + 2 * len(self)
        return SymbolicForm(
            door.call(lambda: top.integral(0), len(top), bits, "This integral", 1), self.bottom
        )

    def cancelled(self, other: SymbolicForm) -> tuple[SymbolicForm, SymbolicForm]:
        # One gcd with z as a variable, where Euclid over the symbols would take seconds.
        if _length(shared := door.symbolic_gcd(self.top, other.top)) == 1:
            return self, other
        return SymbolicForm(self.top / shared, self.bottom), SymbolicForm(
            other.top / shared, other.bottom
        )


def cut_product(a: fmpq_mpoly, b: fmpq_mpoly, length: int, halvings: int) -> fmpq_mpoly:
    """Return a product below z^length. The terms beyond would be the largest, so skip most."""
    square = a is b
    a, b = _low(a, length), _low(b, length)
    beyond = _length(a) + _length(b) - 1 - length
    if not halvings or 8 * beyond < length or len(a) * len(b) < WHOLE_MAX_PAIRS:
        return _low(times(a, b), length)
    power = _z(a, half := (length + 1) // 2)
    (a_high, a_low), (b_high, b_low) = divmod(a, power), divmod(b, power)
    cross = cut_product(a_high, b_low, length - half, halvings - 1)
    other = cross if square else cut_product(a_low, b_high, length - half, halvings - 1)
    return door.symbolic_sum(times(a_low, b_low), door.symbolic_sum(cross, other) * power)


register(Symbolic, SymbolicForm)
