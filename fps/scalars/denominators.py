"""How the denominators of a linear recurrence grow, and how that makes reducing cheap."""

from collections.abc import Iterable, Sequence
from math import prod

from gmpy2 import divexact, gcd, mpq, mpz, remove

from fps.scalars.rational import ZERO, Integer, Rational, from_coprime

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13)


def coprime_base(numbers: Iterable[Integer]) -> list[Integer]:
    """Return pairwise coprime integers of whose powers each number is a product."""
    base = [mpz(prime) for prime in _SMALL_PRIMES]
    for number in numbers:
        pending = [number]
        while pending:
            rest = pending.pop()
            for position, known in enumerate(base):
                if rest == 1:
                    break
                rest = remove(rest, known)[0]
                if (shared := gcd(rest, known)) > 1:
                    del base[position]
                    pending += [divexact(rest, shared), divexact(known, shared), shared]
                    break
            else:
                if rest > 1:
                    base.append(rest)
    return base


def slopes(coefficients: Sequence[Rational]) -> dict[Integer, Rational]:
    """Map b to s, such that term n of 1/(1 + c1 z + c2 z^2 + ...) has at most b^(ns) below.

    s is the largest exponent of b in the denominator of c_k, divided by k.
    """
    bottoms = [(k, c.denominator) for k, c in enumerate(coefficients) if k and c.denominator > 1]
    found = {
        factor: max((mpq(remove(bottom, factor)[1], k) for k, bottom in bottoms), default=ZERO)
        for factor in coprime_base(bottom for _, bottom in bottoms)
    }
    return {factor: slope for factor, slope in found.items() if slope}


def steady_scale(growth: dict[Integer, Rational]) -> Integer:
    """Return the D for which z -> Dz absorbs the factors that recur with every term."""
    return mpz(prod(factor ** nearest(slope) for factor, slope in growth.items()))


def nearest(slope: Rational) -> int:
    return int((2 * slope + 1) // 2)


def reduced(numerator: Integer, denominator: Integer, support: Integer) -> Rational:
    """Return a fraction whose denominator has only primes that divide `support`.

    Gcds with the small `support` take linear time; one with the denominator does not.
    """
    if not numerator:
        return ZERO
    if twos := min(numerator.bit_scan1(), denominator.bit_scan1()):
        numerator, denominator = numerator >> twos, denominator >> twos
    support >>= support.bit_scan1()
    while (shared := gcd(numerator, support)) > 1 and (shared := gcd(shared, denominator)) > 1:
        numerator, denominator = divexact(numerator, shared), divexact(denominator, shared)
        support = shared * shared
    return from_coprime(numerator, denominator)
