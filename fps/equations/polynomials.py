"""Polynomials in one variable over any field of coefficients, and relations between them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from itertools import count

from flint import fmpq_poly

from fps.equations.reduction import sample
from fps.kernels.block import Block
from fps.kernels.rings.rational import RationalBlock, block_of, wrap
from fps.scalars.algebraic.number import common_field
from fps.scalars.number import Scalar, are_rational
from fps.scalars.parametric import Parametric, symbol_names
from fps.scalars.rational import (
    ONE,
    ZERO,
    Rational,
    common_denominator,
    from_flint,
    numerators_over,
    to_polynomial,
)
from fps.scalars.symbolic import Symbolic
from fps.support.gmp import gcd, mpq, mpz

Polynomials = tuple[tuple[Scalar, ...], ...]  # each lists its coefficients from degree 0 up


def polynomial(values: Sequence[Scalar | int]) -> Block:
    return block_of([mpq(c) if isinstance(c, int) else c for c in values])


def blocks(polynomials: Iterable[Sequence[Scalar]]) -> list[Block]:
    return [block_of(list(p)) for p in polynomials]


def plain(polynomials: Iterable[Block]) -> Polynomials:
    return tuple(tuple(p.values) for p in polynomials)


def taylor_shift(p: Block, offset: int, step: int = 1) -> Block:
    """Return p(step * x + offset)."""
    if len(p) < 2 or (offset, step) == (0, 1):
        return p
    if isinstance(p, RationalBlock):
        return wrap(p.poly(fmpq_poly([offset, step])))
    total, line = block_of([]), polynomial([offset, step])
    for value in reversed(p.values):
        total = total.times(line) + block_of([value])
    return total


def divided(p: Block, factor: Block) -> Block:
    """Return a quotient that is known to be exact."""
    return divmod(p, factor)[0].simplest() if len(p) else p


def common_factor(polynomials: Iterable[Block]) -> Block:
    """Return a greatest common divisor of polynomials that are not all zero."""
    shared, *rest = sorted(filter(len, polynomials), key=len)
    for p in rest:
        if len(shared) > 1:
            shared = divided(shared, shared.cancel(p)[0])
    return shared


def primitive(polynomials: Sequence[Block], unit: Scalar) -> list[Block]:
    """Divide by `unit`, one of the coefficients, and clear denominators with the least factor."""
    result = [p.scale(1 / unit) for p in polynomials]
    for k, p in enumerate(polynomials):
        for n, _ in p.terms():
            if isinstance(c := result[k][n], Parametric) and isinstance(c.denominator, Parametric):
                result = [q.scale(c.denominator) for q in result]
    numbers = [x for p in result for c in p.values for x in _rational_parts(c)]
    common = common_denominator(numbers)
    factor = mpq(common, reduce(gcd, numerators_over(common, numbers), mpz(0)))
    return [p.scale(factor).simplest() for p in result]


def _rational_parts(value: Scalar) -> list[Rational]:
    if isinstance(value, Symbolic):
        return [c for _, c in value._named_terms()[0]]
    return [value] if isinstance(value, mpq) else []


def natural_roots(p: Block) -> list[int]:
    """Return the integers n >= 0 at which a nonzero polynomial vanishes, in rising order."""
    if len(p) == 1:
        return []
    candidates = (from_flint(root) for root, _ in to_polynomial(_rational_image(p.values)).roots())
    return sorted(int(n) for n in candidates if n.denominator == 1 and n >= 0 and not p.evaluate(n))


def _rational_image(values: Sequence[Scalar]) -> list[Rational]:
    """Return a nonzero image under a map that is linear over Q, and so keeps rational roots."""
    if are_rational(values):
        return list(values)
    if not symbol_names(values):
        parts = common_field(values)[1]
        return [from_flint(part[parts[-1].degree()]) for part in parts]
    for draw in count():
        with suppress(ZeroDivisionError):
            if (image := [sample(value, draw) for value in values])[-1]:
                break
    return _rational_image(image)


def falling(length: int, offset: int = 0) -> Block:
    """Return the product of `length` factors (x + offset)(x + offset - 1)..."""
    total = block_of([ONE])
    for k in range(length):
        total = total.times(block_of([ZERO + offset - k, ONE]))
    return total
