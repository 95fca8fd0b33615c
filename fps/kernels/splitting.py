"""One far term of a recurrence with polynomial coefficients, by binary splitting.

A rule says that rule[-1](n) * a(n) is the sum of rule[i](n) * window[i], where the window before n
lists the terms that come just before a(n).
"""

from collections.abc import Sequence
from operator import mul

from flint import fmpz, fmpz_mat, fmpz_poly

from fps.scalars.number import Scalar
from fps.scalars.rational import Integer, Rational, common_denominator, numerators_over
from fps.support.budget import WORKSPACE, reserve
from fps.support.gmp import gcd, mpq, mpz

# Steps are multiplied as polynomials in n until their degree would pass this.
LEAF_MAX_DEGREE = 32
Transfer = tuple[fmpz_mat, fmpz]  # the matrix that moves a window, over a denominator


def integer_rule(polynomials: Sequence[Sequence[Scalar]]) -> list[fmpz_poly] | None:
    """Return a rule with its denominators cleared, or `None` if it is not over the rationals."""
    rows = [[c for c in p if isinstance(c, mpq)] for p in polynomials]
    if list(map(len, rows)) != list(map(len, polynomials)):
        return None
    common = common_denominator([c for row in rows for c in row])
    return [fmpz_poly([*map(int, numerators_over(common, row))]) for row in rows]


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
