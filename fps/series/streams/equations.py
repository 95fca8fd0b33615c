"""Quotients and functions of nodes. Each has a kernel, and an equation that gives the next term."""

from __future__ import annotations

from collections.abc import Callable

from fps.kernels import elementary, quotient
from fps.kernels.block import Block
from fps.kernels.relaxed import RelaxedProduct
from fps.kernels.rings.modular import residues
from fps.kernels.rings.rational import EMPTY, RATIONALS
from fps.kernels.rings.sparse import shifted
from fps.scalars.number import Scalar, integer_power, size
from fps.scalars.radicals import rational_power
from fps.scalars.rational import ONE, ZERO, Rational
from fps.scalars.residue import Residue
from fps.series.requirements import power_valuation, require_constant
from fps.series.streams import products
from fps.series.streams.depth import Trail
from fps.series.streams.engine import FIRST_TERMS, Node, ZeroTest, first_terms, shared, valuation_of
from fps.series.streams.leaves import Closed
from fps.series.streams.modular import root_rule
from fps.series.streams.nodes import (
    ONE_NODE,
    Deferred,
    Derivative,
    Linear,
    Tail,
    Termwise,
    block_from,
)
from fps.series.streams.products import (
    AHEAD_MAX_BITS,
    SHORT_TERMS,
    natural_power,
    polynomial_terms,
    scale,
)
from fps.support.errors import LimitError
from fps.support.gmp import mpq

# A longer read of a named function goes by its formula, whose parts may have found recurrences.
KERNEL_MAX_LENGTH = 2047


class Convolution:
    """The sums over k >= 1 of f[shift + k] * values[m - k], each term times k if `weighted`."""

    def __init__(
        self, f: Node, shift: int, values: list[Scalar], offset: int = 0, weighted: bool = False
    ) -> None:
        self._values, self._offset, self._short = values, offset, None
        if (terms := polynomial_terms(f)) is not None:
            lags = [(k - shift, c) for c, k, _ in terms if k > shift]
            self._short = [(k, k * c if weighted else c) for k, c in lags]
            return
        assert f.start is not None
        first = max(shift + 1, f.start)
        if weighted:
            f = Termwise(lambda n, value: (n - shift) * value, f, start=first)
        self._f, self._shift, self._lag = f, shift, first - shift
        self._relaxed = RelaxedProduct(f.values, first - (f.start or 0), values, offset)

    def term(self, m: int, trail: Trail) -> Scalar:
        if self._short is not None:
            values, last = self._values, self._offset + m
            return sum([c * values[last - k] for k, c in self._short if k <= m], ZERO)
        if m < self._lag:
            return ZERO
        self._f.require(self._shift + m, trail)
        return self._relaxed.term(m - self._lag)


class Inductive(Node):
    """A node whose next term follows from a convolution with its earlier ones."""

    in_order = is_dense = True
    _sums: tuple[Convolution, ...] = ()  # made for the first term that is computed by itself


class Quotient(Inductive):
    """q = (a - (b - its first term) * q) / that term."""

    _inverse: Scalar

    def __init__(self, a: Node, b: Node, is_zero: ZeroTest = bool) -> None:
        super().__init__(None, shared(a.pure_ring, b.pure_ring))
        self._a, self._b, self._is_zero = a, b, is_zero

    def locate(self, trail: Trail) -> int:
        b = self._b
        if type(b) is Closed:  # a polynomial whose first term has an inverse
            self._shift = b.start
        else:
            self._shift = valuation_of(b, self._is_zero, trail)
            if b.pure_ring is None or b.pure_ring.modulus:
                1 / b.at(self._shift, trail)  # a residue may have no inverse
        return self._a.valuation_bound(trail) - self._shift

    def term(self, n: int, trail: Trail) -> Scalar:
        value = self._a.at(n + self._shift, trail)
        if not self._sums:  # the divisor's later terms are needed only after a nonzero one
            start, values, zeros = self.valuation_bound(trail), self.values, self.zeros
            self._inverse = 1 / self._b.at(self._shift, trail)
            while zeros < n - start and not values[zeros]:
                self.zeros = zeros = zeros + 1
            if zeros >= n - start:
                return value * self._inverse
            self._first = start + zeros
            self._sums = (Convolution(self._b, self._shift, values, zeros),)
        return (value - self._sums[0].term(n - self._first, trail)) * self._inverse

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        if not len(top := self._a.head(high + self._shift, trail)):
            return top
        zeros = top.valuation()
        length = high - start - zeros
        bottom = block_from(self._b, self._shift, self._shift + length, trail)
        if not zeros:
            return quotient.quotient(top, bottom, length)
        return shifted(quotient.quotient(top.shift(-zeros), bottom, length), zeros)


def multiply(a: Node, b: Node) -> Node:
    """Return a product; one with a short closed form is a short recurrence."""
    for factor, other in ((a, b), (b, a)):
        if type(factor) is Closed and type(other) is not Closed:
            top, bottom = factor.form._numerator, factor.form._denominator
            if len(bottom) > 1 and top.has_at_most(SHORT_TERMS) and bottom.has_at_most(SHORT_TERMS):
                above, below = map(Closed, factor.form._parts())
                return Quotient(products.multiply(above, other), below)
    return products.multiply(a, b)


def divide(a: Node, b: Node, is_zero: ZeroTest = bool) -> Node:
    if type(b) is Closed and (
        type(a) is Closed
        or b.form._numerator.ring is not RATIONALS
        or len(b.form._denominator) > 1
        or len(b.form._numerator) < 2
    ):
        return multiply(a, Closed(1 / b.form))
    if type(a) is Closed and (inverse := _by_own_rule(b, -1)) is not None:
        return multiply(a, inverse)
    return Quotient(a, b, is_zero)


def derivative(node: Node) -> Node:
    if type(node) is Closed and node.is_small():
        return Closed(node.form.derivative())
    return Derivative(node)


class Exp(Inductive):
    """h = exp(f) has z h' = z f' h."""

    def __init__(self, f: Node) -> None:
        super().__init__(0, f.pure_ring)
        self._f = f

    def term(self, n: int, trail: Trail) -> Scalar:
        if not self._sums:
            self._f.valuation_bound(trail)
            self._sums = (Convolution(self._f, 0, self.values, weighted=True),)
        return self._sums[0].term(n, trail) / n if n else ONE

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return elementary.exp(block_from(self._f, 0, high, trail), high)


class Sin(Inductive):
    """s = sin(f) and c = cos(f) have s' = f' c and c' = -f' s."""

    def __init__(self, f: Node) -> None:
        super().__init__(0, f.pure_ring)
        self._f = f
        self._cosine: list[Scalar] = [ONE]

    def term(self, n: int, trail: Trail) -> Scalar:
        if not self._sums:
            self._f.valuation_bound(trail)
            both = self._cosine, self.values
            self._sums = tuple(Convolution(self._f, 0, known, weighted=True) for known in both)
        for m in range(len(self._cosine), n):
            self._cosine[m : m + 1] = [self._sums[1].term(m, trail) / -m]
        return self._sums[0].term(n, trail) / n if n else ZERO

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        return elementary.sin(block_from(self._f, 0, high, trail), high)


class UnitPower(Inductive):
    """h = u**r, for u = f over its first term, has u h' = r u' h."""

    _rule: Node | None = None

    def __init__(self, f: Node, valuation: int, leading: Scalar, exponent: Rational) -> None:
        super().__init__(0, f.pure_ring)
        self._f, self._valuation, self._inverse, self._exponent = (
            f,
            valuation,
            1 / leading,
            exponent,
        )

    def term(self, n: int, trail: Trail) -> Scalar:
        f, valuation = self._f, self._valuation
        if isinstance(self._inverse, Residue):  # a root that never divides by n
            if self._rule is None:
                earlier, u = Node(0), scale(Tail(f, valuation, 0), self._inverse)
                earlier.values = self.values  # in place of this node, which would close a cycle
                self._rule = root_rule(earlier, u, int(self._exponent.denominator))
            return self._rule.at(n, trail)
        if not n:
            return ONE
        if not self._sums:
            self._sums = tuple(Convolution(f, valuation, self.values, 0, w) for w in (False, True))
        plain, weighted = self._sums[0].term(n, trail), self._sums[1].term(n, trail)
        return ((self._exponent + 1) / n * weighted - plain) * self._inverse

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        u = block_from(self._f, self._valuation, self._valuation + high, trail).scale(self._inverse)
        return elementary.power(u, self._exponent, high)


class WholePower(Deferred):
    """A pure node's power is one kernel, which skips the leading zeros. Any other is a chain."""

    is_dense = True

    def __init__(self, f: Node, exponent: int) -> None:
        super().__init__(lambda trail: natural_power(f, exponent), None, f.pure_ring)
        self._f, self._exponent = f, exponent

    def locate(self, trail: Trail) -> int:
        return self._exponent * self._f.valuation_bound(trail)

    def prefers_block(self, start: int, low: int, high: int) -> bool:
        return self.pure_ring is not None

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        if not self.pure_ring:
            return super().expand(start, high, trail)
        f, k, low = self._f, self._exponent, start // self._exponent
        first = f.head(low + 1, trail)
        if f.pure_ring and not len(first):
            first = f.head(low + FIRST_TERMS, trail)
        zeros = first.valuation(0, FIRST_TERMS)
        if not f.pure_ring or k * (size(first[zeros]) - 2) > AHEAD_MAX_BITS:
            raise LimitError("Terms of this size are computed only when they are needed.")
        block = f.head(high - (k - 1) * (low + zeros), trail)
        if (zeros := block.valuation()) < 0 or (length := high - start - k * zeros) <= 0:
            return EMPTY
        unit = block.shift(-zeros).truncate(length)
        return shifted(elementary.whole_power(unit, k, length), k * zeros)


def _by_own_rule(f: Node, exponent: int) -> Node | None:
    """A power of the root or the exponential of a short polynomial is another, and as quick."""
    if type(f) is Linear and len(f.terms) == 1 and type(f.terms[0][0]) is mpq and f.terms[0][0]:
        [(factor, shift, inner)] = f.terms
        found = _by_own_rule(inner, exponent)
        return found and scale(found, integer_power(factor, exponent), shift * exponent)
    is_exp = type(f) is Elementary and f._function[0] == "exp"
    if not (is_exp or type(f) is UnitPower):
        return None
    base: Node = f._f  # type: ignore[attr-defined]
    if type(base) is not Closed or base.form._modulus or not polynomial_terms(base):
        return None
    if type(f) is UnitPower:
        return UnitPower(base, f._valuation, 1 / f._inverse, f._exponent * exponent)
    return Exp(scale(base, exponent * ONE)) if base.start > 0 else None


def power(f: Node, exponent: Rational, is_zero: ZeroTest = bool) -> Node:
    if exponent.denominator == 1:
        if (count := abs(int(exponent))) > 1 and (found := _by_own_rule(f, int(exponent))):
            return found
        f = f if exponent >= 0 else divide(ONE_NODE, f, is_zero)
        is_kernel = count > 3 and f.pure_ring and not (type(f) is Closed and f.is_small(count))
        return WholePower(f, count) if is_kernel else natural_power(f, count)
    if type(f) is Closed and not (f.start or f.form._modulus) and f.form._numerator[0] == 1:
        return UnitPower(f, 0, ONE, exponent)

    def build(trail: Trail) -> Node:
        valuation = valuation_of(f, is_zero, trail)
        leading = f.at(valuation, trail)
        shift, factor = power_valuation(valuation, exponent), rational_power(leading, exponent)
        if isinstance(leading, Residue):
            root = UnitPower(f, valuation, leading, ONE / exponent.denominator)
            return scale(power(root, exponent * exponent.denominator), factor, shift)
        unit = UnitPower(f, valuation, leading, exponent)
        return unit if factor == 1 and not shift else scale(unit, factor, shift)

    return Deferred(build, f if exponent > 0 else None, f.pure_ring)


class Elementary(Deferred):
    """A function that is exact at one constant term. `build` makes it from simpler operations."""

    def __init__(
        self, build: Callable[[], Node], f: Node, name: str, constant: int, modulus: int
    ) -> None:
        def checked(trail: Trail) -> Node:
            require_constant(first_terms(f, 1, trail), constant, name)
            return build()

        super().__init__(checked, ONE_NODE, f.pure_ring)
        self._f, self._function, self._modulus = f, (name, constant), modulus
        self.is_dense = f.pure_ring is not None

    def prefers_block(self, start: int, low: int, high: int) -> bool:
        if high > KERNEL_MAX_LENGTH or (
            self._modulus and not residues(self._modulus).has_units(high)
        ):
            return False
        # Nobody can tell how far a polynomial is read, so over any ring a slice takes the kernel.
        f = self._f
        return self.pure_ring is not None or (
            type(f) is Closed and len(f.form._denominator) == 1 and self.is_bulk(start, low, high)
        )

    def expand(self, start: int, high: int, trail: Trail) -> Block:
        if not self.prefers_block(start, start, high):
            return super().expand(start, high, trail)
        f = self._f
        name, constant = self._function
        block = block_from(f, 0, high, trail)
        if f.start < 0 or (constant if f.start else block[0] != constant):  # type: ignore[operator]
            self.target(trail)  # this words the error, if there is one
        found = elementary.function(name, block, high) if name in elementary.IN_FLINT else None
        return super().expand(start, high, trail) if found is None else found
