"""The terms of a recurrence: one after another, or far out by binary splitting.

A window before n is the list a(n - order), ..., a(n - 1), with zeros at negative indices.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from operator import mul

from flint import fmpz_poly

from fps.equations.operators import RecurrenceOperator
from fps.kernels.block import Block
from fps.kernels.splitting import integer_rule, jump_by_splitting
from fps.scalars.number import Scalar, are_rational, size
from fps.scalars.rational import (
    ZERO,
    Rational,
    common_denominator,
    numerators_over,
)
from fps.support.budget import forecast, reserve
from fps.support.gmp import gcd, mpq, mpz

# Binary splitting overtakes single steps near this many of them, times the order squared.
SPLITTING_MIN_STEPS = 128
CHEAP_MAX_BITS = 256  # of the coefficients, up to which a few more terms cost next to nothing
RUN_LENGTH = 32  # after so many steps, a common denominator is reduced


class Terms:
    """The sequence with these `given` terms, in which the recurrence gives all others.

    Every index at which the leading polynomial vanishes must be among them.
    """

    def __init__(self, operator: RecurrenceOperator, given: Mapping[int, Scalar]) -> None:
        self.order, self.given = operator.order, given
        # By the index of the new term: rule[-1](n) * a(n) = the sum of rule[i](n) * window[i].
        *lower, leading = operator.shifted(-self.order).polynomials
        self._rule = [*(-p for p in lower), leading]
        self._integers = integer_rule([p.values for p in self._rule])
        bits = max(p.height_bits() for p in self._integers) if self._integers else inf
        self.is_cheap = bits <= CHEAP_MAX_BITS and are_rational([*given.values()])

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

    def forced(self, window: list[Scalar], n: int, right: Sequence[Scalar]) -> list[Scalar]:
        """Return the terms from n on that make the operator's result these values, not zeros."""
        return steps_by_scalars(self._rule, window, n, right)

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
                    run = self.forced(window, n, [ZERO] * (end - n))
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
    rule: Sequence[Block], window: Sequence[Scalar], n: int, right: Sequence[Scalar]
) -> list[Scalar]:
    order, terms = len(window), list(window)
    for k, value in enumerate(right):
        *weights, leading = (p.evaluate(mpq(n + k)) for p in rule)
        parts = [w * a for w, a in zip(weights, terms[k:], strict=True) if w and a]
        parts += [value] if value else []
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
