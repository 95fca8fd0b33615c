"""Rational functions of symbols, from their values at numbers. The caller must check the result."""

from collections.abc import Callable, Sequence
from random import Random

from fps.scalars.number import Scalar
from fps.scalars.parametric import substituted, symbol_names, symbols_of
from fps.support.gmp import mpq

# The points multiply with each symbol, so with more of them elimination is the better way.
MAX_SYMBOLS, MAX_POINTS, MAX_MISSES = 3, 64, 3
Solver = Callable[[list[Scalar]], Sequence[Scalar] | None]


def interpolated(solve: Solver, values: list[Scalar]) -> Sequence[Scalar] | None:
    """Return what `solve` would make of values with symbols, from what it makes of numbers.

    Nothing then grows beyond the answer. `solve` gives `None` at a special point, and the result
    is `None` if there are no symbols, or too many, or their degrees are too high.
    """
    names = symbol_names(values)
    if not 0 < len(names) <= MAX_SYMBOLS:
        return None
    from fps.scalars.symbolic import symbols  # which rationals alone never load

    found: list[_Interpolant] = []
    misses, points = 0, Random(names[0]).sample(range(2, 1000), MAX_POINTS)
    for x in map(mpq, points):
        try:
            lower = [substituted(value, {names[0]: x}) for value in values]
            image = interpolated(solve, lower) if any(map(symbols_of, lower)) else solve(lower)
        except ZeroDivisionError:
            image = None
        if image is None:
            if (misses := misses + 1) == MAX_MISSES:
                break
            continue
        found = found or [_Interpolant() for _ in image]
        if not sum(f.add(x, y) for f, y in zip(found, image, strict=True)):
            return [f.at(symbols(names[0])) for f in found]
    return None


class _Interpolant:
    """Newton's polynomial through some points, or else Thiele's continued fraction.

    The first is a0 + (x - x0) * (a1 + (x - x1) * ...). The second divides where that multiplies,
    and takes twice the points.
    """

    def __init__(self) -> None:
        self._newton: list[tuple[Scalar, Scalar]] = []
        self._thiele: list[tuple[Scalar, Scalar]] = []
        self._is_polynomial = False

    def add(self, x: Scalar, y: Scalar) -> bool:
        """Take in a point, and say whether it was news."""
        difference = y
        for node, a in self._newton:
            difference = (difference - a) / (x - node)
        self._is_polynomial = bool(self._newton) and not difference
        if self._is_polynomial:
            return False
        self._newton.append((x, difference))
        for node, a in self._thiele:
            if y == a:
                return False
            y = (x - node) / (y - a)
        self._thiele.append((x, y))
        return True

    def at(self, x: Scalar) -> Scalar:
        *steps, (_, total) = self._newton if self._is_polynomial else self._thiele
        for node, a in reversed(steps):
            total = a + ((x - node) * total if self._is_polynomial else (x - node) / total)
        return total
