"""Equations that fit given terms: found modulo a prime, then lifted and checked exactly.

An equation of order r is a linear relation between the series x^j * f_i for i up to r. Here f_i is
f^i or derivative i of f, and x is z; or else f_i is the sequence a(n + i), and x is n.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from math import comb, isqrt
from operator import itemgetter

from flint import nmod_poly

from fps.equations.elimination import Elimination
from fps.equations.polynomials import falling, polynomial
from fps.equations.reduction import images
from fps.guessing.hermite_pade import Relation, least_relation
from fps.kernels.approximants import lifted
from fps.kernels.block import Block
from fps.kernels.composition import revert
from fps.kernels.interpolation import interpolated
from fps.kernels.rings.modular import residues as residue_ring
from fps.scalars.number import NumberLike, Scalar, are_rational, listed, size
from fps.scalars.rational import ONE, ZERO
from fps.series import Series
from fps.series.equation import Equation, Kind, kinds
from fps.series.requirements import require_rational_field
from fps.support.errors import DomainError, LimitError, NonProductiveError
from fps.support.gmp import mpq
from fps.support.text import brief
from fps.support.threads import cached

SPARE_TERMS = 4
# A search in vain through all orders takes up to a fifth of a second for each kind at this size.
MAX_UNKNOWNS = 300
# Up to so many coefficients, elimination is quicker than more primes, or than interpolation.
FEW_RATIONAL, FEW_SYMBOLIC = 12, 6
MAX_UNLUCKY_PRIMES = 5
# Elimination over symbols or algebraic numbers takes about a minute at this many bits in all.
MAX_GENERIC_BITS = 1 << 25


def guess_equation(
    terms: Iterable[NumberLike] | Series, kind: str | None = None
) -> Equation | None:
    """Return the simplest equation that the terms obey, or `None` if none is found.

    `terms` lists the coefficients of a series f from z^0 on, or is a `Series`. They may be
    rational, algebraic or symbolic; residues raise `DomainError`. `kind` is "algebraic" for a
    polynomial in z and f, "recurrence" or "differential" for a linear equation with polynomial
    coefficients, or `None` to try them in that order.

    The simplest equation has the least order, and then the least degree. It may have up to 300
    coefficients, and must leave four terms over that confirm it. It is a guess: `f.equation()`
    gives a proved one.

    >>> catalan = [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862]
    >>> guess_equation(catalan)
    z*f^2 - f + 1 = 0
    >>> guess_equation(catalan, "recurrence")
    (n + 2)*a(n+1) - (4*n + 2)*a(n) = 0
    """
    wanted = kinds(kind)
    fitting = Fitting(terms if isinstance(terms, Series) else Series(listed(terms, "terms")))
    return fitting.simplest(*wanted)


class Fitting:
    """The terms of a series, ready for a search of each kind."""

    def __init__(self, f: Series) -> None:
        require_rational_field(f._modulus, "An equation")
        self.f, self.low = f, min(f._valuation_bound(), 0)
        self.values = f[self.low : min(f.prec, self.low + 2 * MAX_UNKNOWNS)]
        self.image = nmod_poly(*images(self.values))

    def simplest(self, *wanted: Kind) -> Equation | None:
        """Return the equation of the first kind that has one, of least order and then degree.

        Zeros between sparse terms confirm many false equations. One that rests on them comes last,
        and the one that the fewest terms confirm is taken, so that a further term cannot unseat it.
        """
        doubtful = []
        for kind in wanted:
            for lift, confirmed, is_firm in _Search(self, kind).candidates():
                if not is_firm:
                    doubtful.append((confirmed, lift))
                elif equation := lift():
                    return equation
        return next(filter(None, (lift() for _, lift in sorted(doubtful, key=itemgetter(0)))), None)


class _Search:
    def __init__(self, fitting: Fitting, kind: Kind) -> None:
        self._kind, self._f, self._low = kind, fitting.f, fitting.low
        skipped = -fitting.low if kind == "recurrence" else 0
        self._values = fitting.values[skipped:]
        self._image = fitting.image.right_shift(skipped)
        self._bases = _Bases(kind, self._image, len(self._values))
        self._relations: dict[int, Relation | None] = {}

    def candidates(self) -> Iterator[tuple[Callable[[], Equation | None], int, bool]]:
        """Yield for each confirmed relation the way to its equation, and its `_evidence`."""
        for order in self._orders():
            if (relation := self._relation(order)) and (found := self._evidence(order, relation)):
                yield partial(self._equation, order, relation), *found

    def _orders(self) -> Iterator[int]:
        most = min(len(self._values), MAX_UNKNOWNS)
        # A polynomial in f alone is obeyed only by a constant, which order 1 finds.
        orders = range(1, most // 2) if self._kind == "algebraic" else range(most)
        if self._kind == "algebraic" and (square := isqrt(most) - 1) > 3:
            # Every polynomial that f obeys is a multiple of the least, which therefore shows at
            # any order that has room for it. The order that equals the degree mostly has.
            yield 1
            self._relation(square, is_likely=True)
            yield square
        for degree, members in groupby(orders, self._degree):
            if degree < 0:
                return
            # What fits at one order fits at the next, so the last order speaks for its group.
            *lower, last = members
            if relation := self._relation(last):
                used = max(i for i, _ in _support(relation, last))
                yield from (order for order in (*lower, last) if order <= used)

    def _rows(self, order: int) -> int:
        return len(self._values) - (0 if self._kind == "algebraic" else order)

    def _degree(self, order: int) -> int:
        """Return the highest degree at which the terms overdetermine an equation."""
        return min(self._rows(order) + 1 - SPARE_TERMS, MAX_UNKNOWNS) // (order + 1) - 1

    @cached
    def _reverted(self) -> "_Bases | None":
        """The powers of z as a series in f - f(0), which obey the same polynomials as f and z."""
        f, length = self._image, len(self._values)
        if self._kind != "algebraic" or not f[1]:
            return None
        ring = residue_ring(f.modulus())
        return _Bases("algebraic", ring.of(revert(ring.held(f - f[0]), length)), length)

    def _relation(self, order: int, is_likely: bool = False) -> Relation | None:
        if order not in self._relations:
            rows, degree = self._rows(order), self._degree(order)
            most = (order + 1) * (degree + 1)
            # The work follows the number of series, so fewer rule a relation out sooner.
            fewer = self._reverted if degree < order and not is_likely else None
            is_ruled_out = fewer and not fewer.relation(degree, rows, most, solve=False)
            found = None if is_ruled_out else self._bases.relation(order, rows, most, is_likely)
            if found and not is_likely:
                found = self._bases.relation(order, found.needed, found.size)
            self._relations[order] = found
        return self._relations[order]

    def _equation(self, order: int, relation: Relation) -> Equation | None:
        """Return the exact equation behind a candidate, if it gives all the terms."""
        is_settled = relation.needed + SPARE_TERMS <= self._rows(order)
        used = max(i for i, _ in _support(relation, order)) + 1
        for solution in self._solutions(order, relation):
            polynomials = [polynomial(solution[i :: order + 1]) for i in range(used)]
            with suppress(DomainError, NonProductiveError):
                polynomials = _unshifted(self._kind, polynomials, -self._low)
                equation = Equation._of(self._kind, polynomials, self._f)
                if equation._predicts(self._f, SPARE_TERMS, is_settled):
                    return equation
        return None

    def _evidence(self, order: int, relation: Relation) -> tuple[int, bool] | None:
        """Return how many of the terms confirm a relation, and whether they all do so firmly.

        Rows of zeros count only at the end of those terms, where they suggest a polynomial. They
        are firm evidence only beyond the length of every earlier gap, and some must be firm.
        """
        support, rows = _support(relation, order), self._rows(order)
        missing, zeros, gap, confirmed = len(support) - 1 + SPARE_TERMS, 0, 0, 0
        for n in range(rows):
            if any(self._bases.is_nonzero(n, i, j) for i, j in support):
                missing, zeros, gap = missing - 1, 0, max(gap, zeros)
            else:
                zeros += 1
            wanting = missing - max(zeros - gap, 0)
            if n + 1 >= relation.needed and zeros >= missing and wanting < SPARE_TERMS:
                confirmed = confirmed or len(self._values) - rows + n + 1
                if wanting <= 0:
                    return confirmed, True
        return (confirmed, False) if confirmed else None

    def _solutions(self, order: int, relation: Relation) -> Iterator[Sequence[Scalar | int]]:
        """Yield candidates for the exact relation with this image, the cheapest first."""

        def solve(numbers: list[Scalar]) -> Sequence[Scalar] | None:
            if not are_rational(numbers):
                return _eliminated(self._kind, numbers, order, relation)
            found = next(self._lifts(numbers, order, relation, 1), None)
            return [mpq(c, found[-1]) for c in found] if found else None

        values, is_rational = self._values[: relation.needed + order], are_rational(self._values)
        if is_rational and (small := lifted(relation.coefficients, self._bases.prime)):
            yield small
        if len(_support(relation, order)) > (FEW_RATIONAL if is_rational else FEW_SYMBOLIC):
            if is_rational:
                yield from self._lifts(values, order, relation, self._bases.prime)
                return
            yield from filter(None, [interpolated(solve, values)])
        yield _eliminated(self._kind, values, order, relation)

    def _lifts(
        self, values: Sequence[Scalar], order: int, relation: Relation, modulus: int
    ) -> Iterator[list[int]]:
        """Yield lifts of a relation that is right for this modulus, until they stop changing."""
        residues, earlier, unlucky, draw = relation.coefficients, None, 0, 0
        while unlucky < MAX_UNLUCKY_PRIMES:
            bases = _Bases(self._kind, nmod_poly(*images(values, draw := draw + 1)), len(values))
            if (other := bases.relation(order, relation.needed, relation.size)) is None:
                return
            if other.size < relation.size or not modulus % bases.prime:
                unlucky += 1
                continue
            unit = pow(modulus, -1, bases.prime)
            pairs = zip(residues, other.coefficients, strict=True)
            residues = [a + (b - a) * unit % bases.prime * modulus for a, b in pairs]
            modulus *= bases.prime
            # With many primes a lift costs more than a prime, so the tries thin out.
            if draw % (1 << (draw >> 3).bit_length()) == 0 and (later := lifted(residues, modulus)):
                if later == earlier:
                    return
                yield (earlier := later)


class _Bases:
    """The series f_i modulo a prime, made as they are needed."""

    def __init__(self, kind: Kind, f: nmod_poly, length: int) -> None:
        self._kind, self._f, self._length, self.prime = kind, f, length, f.modulus()
        self._series = [f * 0 + 1 if kind == "algebraic" else f]

    def relation(self, order: int, rows: int, most: int, solve: bool = True) -> Relation | None:
        while len(self._series) <= order:
            last = self._series[-1]
            if self._kind == "algebraic":
                self._series.append(last.mul_low(self._f, self._length))
            elif self._kind == "recurrence":
                self._series.append(last.right_shift(1))
            else:
                self._series.append(last.derivative())
        by_index = self._kind == "recurrence"
        return least_relation(self._series[: order + 1], rows, most, by_index, solve)

    def is_nonzero(self, n: int, i: int, j: int) -> bool:
        """Say whether x^j * f_i has a term n."""
        if self._kind == "recurrence":
            return bool(self._series[i][n]) and (n > 0 or j == 0)
        return n >= j and bool(self._series[i][n - j])


def _support(relation: Relation, order: int) -> list[tuple[int, int]]:
    """Return the (i, j) of the terms x^j * f_i that a relation has."""
    return [divmod(k, order + 1)[::-1] for k, c in enumerate(relation.coefficients) if c]


def _eliminated(kind: Kind, values: list[Scalar], order: int, relation: Relation) -> list[Scalar]:
    """Return the exact coefficients of a relation, where its image shows which are not zero."""
    *unknowns, last = support = _support(relation, order)
    system: Elimination[tuple[int, int], Scalar] = Elimination()
    f = Series(values)
    bases = [Series([1], prec=len(values)) if kind == "algebraic" else f]
    for _ in range(0 if kind == "recurrence" else max(i for i, _ in support)):
        bases.append(bases[-1] * f if kind == "algebraic" else bases[-1].derivative())

    def entry(n: int, i: int, j: int) -> Scalar:
        return values[n + i] * mpq(n) ** j if kind == "recurrence" else bases[i][n - j]

    for n in range(relation.needed):
        if all(system.value(name) is not None for name in unknowns):
            break
        system.add({name: entry(n, *name) for name in unknowns}, entry(n, *last))
        if sum(map(size, system.numbers())) > MAX_GENERIC_BITS and not are_rational(values):
            raise LimitError(
                f"An equation with {brief(len(support))} coefficients seems to fit, but is too "
                "large to find exactly. Put numbers for some of the symbols."
            )
    names = (divmod(k, order + 1)[::-1] for k in range(relation.size - 1))
    return [*(system.value(name) or ZERO for name in names), ONE]


def _unshifted(kind: Kind, polynomials: list[Block], v: int) -> list[Block]:
    """From an equation of z^v * f, return one of f."""
    if kind == "recurrence" or not v:
        return polynomials
    if kind == "algebraic":
        return [p.shift(i * v) for i, p in enumerate(polynomials)]
    order, result = len(polynomials) - 1, [polynomial([])] * len(polynomials)
    for j, p in enumerate(polynomials):
        for i in range(j + 1):  # Leibniz's rule
            result[i] += p.scale(comb(j, i) * falling(j - i).evaluate(mpq(v))).shift(order - j + i)
    return result
