"""How the denominators of a linear recurrence grow, and how that makes reducing cheap."""

from collections.abc import Iterable, Sequence
from math import prod

from flint import fmpq_poly, fmpq_series

from fps.scalars.rational import ZERO, Integer, Rational, from_coprime, from_polynomial
from fps.support.gmp import divexact, gcd, mpq, mpz, primorial, remove

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13)
# Below this size a plain gcd is as fast; a run of this many terms shares one large gcd.
READ_OUT_MIN_BITS = 4000
READ_OUT_RUN = 32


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


def read_out(polynomial: fmpq_poly | fmpq_series) -> list[Rational]:
    """Return the reduced coefficients, faster than a gcd each where the denominator is smooth.

    The common denominator is mostly that of the last terms. Neighbours share what they can spare
    of it, so one division removes that, and `reduced` the little that is left.
    """
    length = len(polynomial)
    if length < READ_OUT_RUN or polynomial.denom().bit_length() < READ_OUT_MIN_BITS:
        return from_polynomial(polynomial)
    common = mpz(int(polynomial.denom()))
    support = gcd(common, primorial(min(2 * length, common.bit_length())))
    support *= _rough_part(common, support)
    if 3 * support.bit_length() > common.bit_length():
        return from_polynomial(polynomial)
    values = []
    for k, coefficient in enumerate(reversed(polynomial.numer().coeffs())):
        if k % READ_OUT_RUN == 0:
            spare, below = common, mpz(1)
        top = mpz(int(coefficient))
        above, rest = divmod(top, spare)
        if rest:
            spare = gcd(spare, rest)
            above, below = divexact(top, spare), divexact(common, spare)
        values.append(reduced(above, below, support))
    return values[::-1]


def _rough_part(number: Integer, primes: Integer) -> Integer:
    """Return what is left of a number without the prime factors of `primes`."""
    while (primes := gcd(number, primes * primes)) > 1:
        number = divexact(number, primes)
    return number
