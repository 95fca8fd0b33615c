"""The terms of a recurrence: one after another, or far out by binary splitting.

A window before n is the list a(n - order), ..., a(n - 1), with zeros at negative indices.
"""

from collections.abc import Iterator, Mapping, Sequence
from operator import mul

from flint import fmpz, fmpz_mat, fmpz_poly

from fps.equations.polynomials import Polynomials, blocks, moved
from fps.kernels.block import Block
from fps.scalars.number import Scalar, are_rational, size
from fps.scalars.rational import (
    ZERO,
    Integer,
    Rational,
    common_denominator,
    numerators_over,
)
from fps.support.budget import WORKSPACE, forecast, reserve
from fps.support.gmp import gcd, mpq, mpz

# Binary splitting overtakes single steps near this many of them, times the order squared.
SPLITTING_MIN_STEPS = 128
RUN_LENGTH = 32  # after so many steps, a common denominator is reduced
# Steps are multiplied as polynomials in n until their degree would pass this.
LEAF_MAX_DEGREE = 32
Transfer = tuple[fmpz_mat, fmpz]  # the matrix that moves a window, over a denominator


class Terms:
    """The sequence with these `given` terms, in which the recurrence gives all others.

    Every index at which the leading polynomial vanishes must be among them.
    """

    def __init__(self, polynomials: Polynomials, given: Mapping[int, Scalar]) -> None:
        self.order, self.given = len(polynomials) - 1, given
        # By the index of the new term: rule[-1](n) * a(n) = the sum of rule[i](n) * window[i].
        *lower, leading = (moved(p, -self.order) for p in blocks(polynomials))
        self._rule = [*(-p for p in lower), leading]
        rows = [[c for c in p.values if isinstance(c, mpq)] for p in self._rule]
        self._integers: list[fmpz_poly] | None = None
        if list(map(len, rows)) == list(map(len, self._rule)):
            common = common_denominator([c for row in rows for c in row])
            self._integers = [fmpz_poly([*map(int, numerators_over(common, r))]) for r in rows]

    def slice(self, window: list[Scalar], n: int, low: int, high: int) -> list[Scalar]:
        """Return the terms from `low` to `high`, given the window before some n <= low."""
        for stop in sorted(k + 1 for k in self.given if n <= k < low):
            window = [*self._jump(window, n, stop - 1), self.given[stop - 1]][1:]
            n = stop
        reserve(high - low, 0, "This many terms of the series")
        values: list[Scalar] = []
        for run in self._runs(self._jump(window, n, low), low, high):
            values += run
        return values

    def _runs(self, window: list[Scalar], start: int, stop: int) -> Iterator[list[Scalar]]:
        """Yield the terms in short runs, refusing in time if all together would be too large."""
        n, bits = start, [0]
        while n < stop:
            if n in self.given:
                run = [self.given[n]]
            else:
                ahead = range(n, min(n + RUN_LENGTH, stop))
                end = next((k for k in ahead if k in self.given), ahead.stop)
                if self._integers and are_rational(window):
                    run = list(steps_by_integers(self._integers, window, n, end))
                else:
                    run = steps_by_scalars(self._rule, window, n, end)
            yield run
            window, n = [*window, *run][len(run) :], n + len(run)
            bits.append(max(map(size, window), default=0))
            if n < stop and len(bits).bit_count() == 1:
                expected = forecast(bits[len(bits) // 2], bits[-1], n - start, stop - start)
                reserve(stop - start, (expected + bits[-1]) // 2, "This many terms of the series")

    def _jump(self, window: list[Scalar], n: int, stop: int) -> list[Scalar]:
        """Move a window across indices of which none is given."""
        if not any(window):
            return window
        is_long = stop - n >= SPLITTING_MIN_STEPS * self.order**2
        if is_long and self._integers and are_rational(window):
            return list(jump_by_splitting(self._integers, window, n, stop))
        reserve(stop - n, 0, "A term this far out")
        for run in self._runs(window, n, stop):
            window = [*window, *run][len(run) :]
        return window


def steps_by_scalars(
    rule: Sequence[Block], window: Sequence[Scalar], n: int, stop: int
) -> list[Scalar]:
    order, terms = len(window), list(window)
    for k in range(stop - n):
        *weights, leading = (p.evaluate(mpq(n + k)) for p in rule)
        parts = [w * a for w, a in zip(weights, terms[k:], strict=True) if w and a]
        terms.append(sum(parts[1:], parts[0]) / leading if parts else ZERO)
    return terms[order:]


def steps_by_integers(
    rule: Sequence[fmpz_poly], window: Sequence[Rational], n: int, stop: int
) -> list[Rational]:
    """Step over a common denominator, so that a term costs one large gcd at most."""
    order, used = len(window), [i for i, p in enumerate(rule[:-1]) if p]
    rows = zip(*(map(int, map(rule[i], range(n, stop))) for i in (-1, *used)), strict=True)
    terms = list(window)
    if len(used) == 1:  # a product with a small fraction needs no large gcd at all
        for k, (leading, weight) in enumerate(rows, used[0]):
            terms.append(terms[k] * mpq(weight, leading))
        return terms[order:]
    below = common_denominator(window)
    tops = numerators_over(below, window)
    for leading, *weights in rows:
        total = sum(map(mul, weights, map(tops.__getitem__, used)), mpz(0))
        top, rest = divmod(total, leading)
        if rest:
            extra = abs(leading) // gcd(rest, leading)
            top, tops, below = total * extra // leading, [x * extra for x in tops], below * extra
        tops = [*tops, top][1:]
        terms.append(mpq(top) if below == 1 else mpq(top, below))
    return terms[order:]


def jump_by_splitting(
    rule: Sequence[fmpz_poly], window: Sequence[Rational], n: int, stop: int
) -> list[Rational]:
    """Move a window by balanced products of the steps' matrices.

    A product of k steps has k log k bits, where the terms often have only k. So each product is
    only made about as large as the window, which is then moved and reduced.
    """
    order = len(window)
    step_bits = max(p.height_bits() + p.degree() * stop.bit_length() for p in rule) + 1
    reserve(order**2 + 1, step_bits * (stop - n), "A term this far out", WORKSPACE // 2)
    steps, below = _Steps(rule), common_denominator(window)
    tops = numerators_over(below, window)
    while n < stop:
        bits = max(x.bit_length() for x in (below, *tops))
        # With large denominators a reduction costs a real gcd, so it is left to the end.
        count = stop - n if 8 * below.bit_length() > bits > 4096 else max(bits // step_bits, 512)
        end = min(n + count, stop)
        matrix, divisor = steps.product(n, end)
        rows = ([mpz(int(x)) for x in row] for row in matrix.tolist())
        tops, below, n = (
            [sum(map(mul, row, tops), mpz(0)) for row in rows],
            below * int(divisor),
            end,
        )
        if n < stop:
            tops, below = _reduced(tops, below)
    return [mpq(top, below) for top in tops]


def _reduced(tops: list[Integer], below: Integer) -> tuple[list[Integer], Integer]:
    pairs = [divmod(top, below) for top in tops]
    if not any(rest for _, rest in pairs):
        return [whole for whole, _ in pairs], mpz(1)
    shared = below
    for _, rest in pairs:
        shared = gcd(shared, rest)
    return [top // shared for top in tops], below // shared


class _Steps:
    """Products of consecutive steps. Short ones are polynomials in n, evaluated by FLINT."""

    def __init__(self, rule: Sequence[fmpz_poly]) -> None:
        *last, divisor = rule
        order, zero = len(last), fmpz_poly()
        rows = [[divisor if j == i + 1 else zero for j in range(order)] for i in range(order - 1)]
        rows.append(last)
        self._order, self._leaves, length = order, {1: (rows, divisor)}, 1
        while 2 * length * max(order // 2, *(p.degree() for p in rule), 1) <= LEAF_MAX_DEGREE:
            later, columns = fmpz_poly([length, 1]), list(zip(*rows, strict=True))
            ahead = [[p(later) for p in row] for row in rows]
            rows = [[sum(map(mul, row, column), zero) for column in columns] for row in ahead]
            divisor, length = divisor * divisor(later), 2 * length
            self._leaves[length] = rows, divisor

    def product(self, n: int, stop: int) -> Transfer:
        if (leaf := self._leaves.get(stop - n)) is not None:
            entries = [p(n) for row in leaf[0] for p in row]
            return fmpz_mat(self._order, self._order, entries), leaf[1](n)
        # The first part is the power of two that is nearest to a half.
        middle = n + (1 << (2 * (stop - n) // 3).bit_length() - 1)
        (a, p), (b, q) = self.product(n, middle), self.product(middle, stop)
        return b * a, p * q
