"""The solution of a recurrence with constant coefficients, as a sum of p(n) * r^n."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, islice, zip_longest

from fps.kernels.block import Block
from fps.scalars.extension import coprime_factors
from fps.scalars.number import Scalar, integer_power
from fps.scalars.parametric import by_powers, symbol_names, symbols_of
from fps.scalars.radicals import root
from fps.scalars.rational import ONE, ZERO
from fps.scalars.roots.eigenvalues import distinct_roots
from fps.scalars.symbolic import symbols
from fps.support.errors import DomainError, LimitError
from fps.support.text import brief

# Factoring and isolating cannot be interrupted, and take up to a minute at this degree.
MAX_DEGREE = 400
Exponential = tuple[Scalar, tuple[Scalar, ...]]  # r, and the coefficients of p from n^0 up


def exponentials(top: Block, bottom: Block, shift: int) -> list[Exponential]:
    """Return the terms whose sum is every late coefficient of z^shift * top/bottom.

    With T and B the polynomials reversed and s = shift + deg T - deg B + 1, coefficient n >= s is
    the sum of the residues of x^(n - s) * T(x)/B(x) at the roots of B.
    """
    if len(bottom) == 1:
        return []
    if len(bottom) - 1 > MAX_DEGREE:
        raise LimitError(
            f"The denominator has degree {brief(len(bottom) - 1)}, and a general term is found up "
            f"to degree {MAX_DEGREE}. Single terms f[n] have no such limit."
        )
    above, below = top.reverse(), bottom.reverse()
    names = symbol_names(bottom.values)
    roots = _symbolic_roots(below, names) if names else distinct_roots(below.values)
    offset = shift + len(top) - len(bottom) + 1
    return [(r, _residue(above, below, offset, r, order)) for r, order in roots]


def _residue(above: Block, below: Block, offset: int, r: Scalar, order: int) -> tuple[Scalar, ...]:
    """Return the residue at a pole of this order, over r^n, as a polynomial in n.

    These are plain lists, since a block would invert the denominators of algebraic numbers.
    """
    tops, bottoms = _taylor(above, r, order), _taylor(below, r, 2 * order)[order:]
    laurent: list[Scalar] = []  # T/B at x = r + h, from h^-order on
    for k, value in enumerate(tops):
        earlier = (c * bottoms[k - j] for j, c in enumerate(laurent))
        laurent.append((value - sum(earlier, ZERO)) / bottoms[0])
    # The term in h^j of x^(n - s) is r^n * binomial(n - s, j)/r^(s + j). This is Horner's rule.
    p: list[Scalar] = []
    for j, c in zip(reversed(range(order)), laurent, strict=True):
        pairs = zip_longest([ZERO, *p], p, fillvalue=ZERO)
        p = [(a - (offset + j) * b) / ((j + 1) * r) for a, b in pairs] if p else [ZERO]
        p[0] += c
    return tuple(c * integer_power(r, -offset) for c in p)


def _taylor(p: Block, point: Scalar, terms: int) -> list[Scalar]:
    return list(islice(_taylor_terms(p, point), terms))


def _taylor_terms(p: Block, point: Scalar) -> Iterator[Scalar]:
    for k in count(1):
        yield p.evaluate(point)
        p = p.derivative().scale(ONE / k)


def _symbolic_roots(p: Block, names: Sequence[str]) -> list[tuple[Scalar, int]]:
    """Return the roots and their orders, if all are rational functions of the symbols."""
    name = max(names, key=len) + "_"
    roots: list[Scalar] = []
    for factor in coprime_factors(p.evaluate(symbols(name))):
        if len(parts := by_powers(factor, name)) > 1:
            roots += _factor_roots([c / parts[-1] for c in parts])
    orders = (next(k for k, c in enumerate(_taylor_terms(p, r)) if c) for r in roots)
    return sorted(zip(roots, orders, strict=True), key=lambda pair: str(pair[0]))


def _factor_roots(monic: Sequence[Scalar]) -> list[Scalar]:
    if len(monic) == 2:
        return [-monic[0]]
    if not any(map(symbols_of, monic)):
        return [r for r, _ in distinct_roots(monic)]
    if len(monic) == 3:
        with suppress(DomainError):  # the discriminant may be no square
            middle = -monic[1] / 2
            distance = root(middle * middle - monic[0], 2)
            return [middle + distance, middle - distance]
    raise DomainError(
        f"The denominator has a factor of degree {len(monic) - 1}, whose roots were not found "
        "among the rational functions of the symbols. Put numbers for the symbols first, with subs."
    )
