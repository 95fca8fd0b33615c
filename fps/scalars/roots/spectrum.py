"""The dominant root of a characteristic polynomial, and the moduli of the others."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import frexp

from flint import acb, acb_poly, arb, fmpq_poly, fmpz_poly, nmod_poly

from fps.scalars.algebraic.fields import Field
from fps.scalars.algebraic.number import AlgebraicNumber, common_field, enclosed_root
from fps.scalars.balls import log2, rung
from fps.scalars.enclosure import Enclosure, real_ball
from fps.scalars.number import Scalar, are_rational
from fps.scalars.radicals import root
from fps.scalars.rational import ONE, ZERO, Rational, from_polynomial, to_flint, to_polynomial
from fps.scalars.roots.isolation import Root, all_roots, between, ladder, sign_at, squarefree
from fps.support.errors import DomainError
from fps.support.gmp import lcm, mpq
from fps.support.guard import with_precision

GUESS_BITS = 88  # of a guessed root, which serve for 20 digits
GRID_MAX_BITS = 256  # beyond this, residues prove a root irrational more quickly than a grid
GUESS_MAX_DEGREE = 40
_PRIMES = (11, 13, 17, 19, 23, 29, 31, 37, 43, 47, 101, 103, 107, 109, 113, 127, 131, 137, 139, 149)


def perron_root(polynomial: fmpz_poly) -> Scalar:
    """Return the largest real root of a polynomial, which no root exceeds in modulus.

    Above that root every Taylor coefficient is positive, and just below it only the constant
    one is not, so Descartes' rule of signs isolates it without factoring.
    """
    polynomial = polynomial.right_shift(next(k for k, c in enumerate(polynomial.coeffs()) if c))
    if polynomial.degree() <= 1:
        return mpq(-int(polynomial[0]), int(polynomial[1])) if polynomial.degree() else ZERO
    is_small = polynomial.degree() <= GUESS_MAX_DEGREE
    guessed = guessed_root([*map(int, polynomial.coeffs())]) if is_small else None
    return isolated_root(polynomial) if guessed is None else guessed


def guessed_root(coefficients: list[int]) -> Scalar | None:
    """Return that root if floating point finds it, and two exact signs then prove it.

    A rational root is a whole multiple of 1/leading. So between two neighbours on a finer grid,
    a change of sign proves an irrational one.
    """
    descending, leading = coefficients[::-1], coefficients[-1]
    if not 0 < leading < 1 << GRID_MAX_BITS or (guess := _newton_from_above(descending)) is None:
        return None
    x, derivative = guess
    grid = leading << max(GUESS_BITS - leading.bit_length() - frexp(x)[1], 0)
    scaled, weight = [], 1  # grid^degree·p(k/grid), as a polynomial in k
    for c in descending:
        scaled.append(c * weight)
        weight *= grid
    divisor = int(derivative * 2**80) * leading * weight // grid**2 >> 80
    k = int(x * grid)
    if divisor <= 0:
        return None
    for _ in range(8):  # each step gains nearly the bits of a float
        value = _horner(scaled, k)
        if not (step := -value // divisor):
            break
        k += step
    above = _horner(scaled, k + 1)
    if step or not value <= 0 < above or k <= 0:
        return None
    polynomial, low = fmpz_poly(coefficients), mpq(k, grid)
    if max(coefficients[:-1]) > 0 and _changes_above(polynomial, low) != (value < 0):
        return None
    return AlgebraicNumber(Field(Root(polynomial, (low, mpq(k + 1, grid)), None))) if value else low


def _horner(descending: list[int], x: int) -> int:
    value = 0
    for c in descending:
        value = value * x + c
    return value


def _newton_from_above(descending: list[int]) -> tuple[float, float] | None:
    """Guess the root, and the derivative of the monic polynomial there."""
    try:
        monic = [c / descending[0] for c in descending[1:]]
        x = max(sum(map(abs, monic)), 1.0)
        if x > 2:
            x = min(x, 2 * max(abs(c) ** (1 / k) for k, c in enumerate(monic, 1)))
        for _ in range(2 * len(monic) + 40):
            value, derivative = 1.0, 0.0
            for c in monic:
                value, derivative = value * x + c, derivative * x + value
            x -= (step := value / derivative)
            if abs(step) < 1e-14 * x:
                return (x, derivative) if 1e-9 < x < 1e9 and derivative < 1e200 else None
    except (OverflowError, ZeroDivisionError):
        pass
    return None


def isolated_root(polynomial: fmpz_poly) -> Scalar:
    """Return that root by bisection, for a polynomial of which 0 is no root."""
    changes = _sign_changes(polynomial)
    if changes > 1:
        polynomial = squarefree(polynomial)
    sizes = [c.bit_length() for c in polynomial.coeffs()]
    low, high = 1 / _root_bound(sizes[::-1]), _root_bound(sizes)
    patience = 256 + 2 * polynomial.degree() * (polynomial.height_bits() + 16)  # parts any roots
    while changes != 1 or sign_at(polynomial, low) == 0:
        if (patience := patience - 1) < 0:
            raise DomainError("The polynomial has no positive root that dominates the others.")
        middle = between(low, high)
        found = _changes_above(polynomial, middle)
        if found:
            low, changes = middle, found
        elif sign_at(polynomial, middle) == 0:
            return middle
        else:
            high = middle
    candidate = Root(polynomial, (low, high), None)
    if not _lacks_rational_roots(polynomial):
        # A rational root is a whole multiple of 1/leading, and the bounds can hold just one.
        leading = abs(int(polynomial.leading_coefficient()))
        high = candidate.interval(rung(leading.bit_length() + max(log2(high), 0) + 4))[1]
        nearest = mpq(high * leading // 1, leading)
        if low < nearest and sign_at(polynomial, nearest) == 0:
            return nearest
    return AlgebraicNumber(Field(candidate))


def _lacks_rational_roots(polynomial: fmpz_poly) -> bool:
    """A quick proof: a rational root would be a root modulo every prime that spares the lead."""
    ends = polynomial.leading_coefficient() * polynomial[0]  # else 0 is a root anyway
    images = (nmod_poly(polynomial, p) for p in _PRIMES if ends % p)
    return any(all(map(image, range(image.modulus()))) for image in images)


def _sign_changes(polynomial: fmpz_poly) -> int:
    signs = [c > 0 for c in polynomial.coeffs() if c]
    return sum(a != b for a, b in pairwise(signs))


def _changes_above(polynomial: fmpz_poly, point: Rational) -> int:
    """Bound the number of roots above a point. A bound of 0 or 1 is exact."""
    return _sign_changes(fmpq_poly(polynomial)(fmpq_poly([to_flint(point), 1])).numer())


def _root_bound(sizes: Sequence[int]) -> Rational:
    """Return Fujiwara's bound on the roots, as a power of two, from the coefficients' bits."""
    *rest, leading = sizes
    return mpq(2) ** (
        2 + max(-((leading - 1 - bits) // k) for k, bits in enumerate(reversed(rest), 1) if bits)
    )


def dominant_root(coefficients: Sequence[Scalar]) -> Scalar:
    """Like `perron_root`, for coefficients that may be real algebraic numbers."""
    if are_rational(coefficients):
        if 2 < len(coefficients) <= GUESS_MAX_DEGREE and coefficients[0]:
            common = lcm(*[c.denominator for c in coefficients])
            whole = [int(c * common) for c in coefficients]
            if (guessed := guessed_root(whole)) is not None:
                return guessed
        return perron_root(to_polynomial(coefficients).numer())
    field, parts = common_field(coefficients)
    norm = field.norm(parts)
    real = [k for k, r in enumerate(all_roots(norm, 64)) if r.imag.is_zero()]
    candidates = [enclosed_root(norm, partial(_real_root, norm, rank)) for rank in range(len(real))]
    return next(x for x in reversed(candidates) if _is_root(coefficients, x))


def _real_root(polynomial: fmpz_poly, rank: int, bits: int) -> arb:
    roots = sorted(r.real for r in all_roots(polynomial, bits) if r.imag.is_zero())
    return roots[rank]


def _is_root(coefficients: Sequence[Scalar], x: Scalar) -> bool:
    balls, point = [real_ball(c, 128) for c in coefficients], real_ball(x, 128)
    if not with_precision(128, lambda: acb_poly(balls)(point)).contains(0):
        return False
    total: Scalar = ZERO
    for c in reversed(coefficients):
        total = total * x + c
    return not total


def largest_modulus(coefficients: Sequence[Scalar], skip: int) -> Scalar:
    """Return the largest modulus among the roots of a squarefree polynomial, bar `skip` of them.

    It is exact when it belongs to a linear or quadratic factor and clearly stands alone.
    """
    polynomial = to_polynomial(coefficients).numer() if are_rational(coefficients) else None

    def ball(bits: int) -> arb:
        roots = (
            _inexact_roots(coefficients, bits)
            if polynomial is None
            else all_roots(polynomial, bits)
        )

        def ranked() -> arb:
            moduli = [abs(r) for r in roots]
            low, high = (sorted(map(end, moduli))[-1 - skip] for end in (arb.lower, arb.upper))
            return low.union(high)

        return with_precision(bits, ranked)

    enclosure = Enclosure(ball)
    if polynomial is not None:
        factors = [factor for factor, _ in polynomial.factor()[1]]
        small = [m for factor in factors if factor.degree() <= 2 for m in _moduli(factor)]
        if small:
            others = [
                r for factor in factors if factor.degree() > 2 for r in all_roots(factor, 128)
            ]
            for rank, exact in enumerate(sorted(small, reverse=True)):
                mine = real_ball(exact, 128)
                moduli = with_precision(128, lambda: [abs(r) for r in others])
                if any(m.overlaps(mine) for m in moduli):
                    break
                if rank + sum(m > mine for m in moduli) == skip:
                    return exact
    return enclosure


def _moduli(factor: fmpz_poly) -> list[Scalar]:
    c, b, a = [*from_polynomial(factor), ZERO][:3]
    if not a:
        return [abs(c / b)]
    if (discriminant := b * b - 4 * a * c) < 0:
        return [root(c / a, 2)] * 2
    return [abs((sign * root(discriminant, 2) - b) / (2 * a)) for sign in (ONE, -ONE)]


def _inexact_roots(coefficients: Sequence[Scalar], bits: int) -> list[acb]:
    for working in ladder(2 * bits):
        balls = [real_ball(c, working) for c in coefficients]
        try:
            return with_precision(
                working, lambda: acb_poly(balls).roots(tol=arb(2) ** -bits, maxprec=working)
            )
        except ValueError:  # the coefficients are too rough to isolate the roots
            continue
    raise AssertionError
