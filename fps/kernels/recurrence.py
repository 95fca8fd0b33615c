"""Terms of a series from a short linear recurrence that it obeys."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import zip_longest
from math import prod
from operator import add, itemgetter, mul

from fps.kernels.block import NUMBERS, Block
from fps.kernels.ring import Element, Ring, common_ring, ring_of
from fps.kernels.rings.rational import RationalBlock, of_values
from fps.scalars.number import Scalar, size
from fps.scalars.rational import common_denominator, numerators_over
from fps.scalars.rational.denominators import nearest, reduced, slopes, steady_scale
from fps.support.budget import WORKSPACE, forecast, reserve
from fps.support.gmp import divexact, mpq, mpz
from fps.support.work import spend

TRIAL_TERMS = 512


def watch_growth(bits_of: Callable[[int], int], done: int, total: int) -> int:
    """Refuse a run of `total` terms that is heading past the limit; say when to look again."""
    earlier, bits = (
        max(map(bits_of, range(max(n - 8, 0), n)), default=0) for n in (done // 2, done)
    )
    expected = forecast(earlier, bits, done, total)
    reserve(total, (expected + bits) // 2, "This many terms of the series")
    if done >= 1024:  # inside a proof, which may not have asked for these terms itself
        spend(done * bits // 8)
    return 2 * done


def watched_terms(term: Callable[[int], Scalar], low: int, high: int) -> list[Scalar]:
    """Return term(n) for low <= n < high, unless their sizes are heading past the limit."""
    values: list[Scalar] = []
    look = 64
    for n in range(low, high):
        if len(values) == look:
            look = watch_growth(lambda k: size(values[k]), look, high - low)
        values.append(term(n))
    return values


def forecasting(run: Callable[[int], Block], length: int, ring: Ring) -> Block:
    """Return run(length), unless two much shorter runs show that it would pass the limit."""
    if length > 64:
        reserve(length, 0, "This many terms of the series")
    if length > 8 * TRIAL_TERMS and not ring.modulus:  # residues do not grow
        earlier, bits = run(TRIAL_TERMS // 2).height(), run(TRIAL_TERMS).height()
        expected = forecast(earlier, bits, TRIAL_TERMS, length)
        reserve(length, expected // 2, "This many terms of the series", WORKSPACE)
    return run(length)


def as_elements(ring: Ring, *rows: Sequence[Scalar]) -> tuple[Ring, list[list[Element]]]:
    """Return rows of numbers in the form that a loop is quickest on, and the ring that reads it."""
    found = [elements for row in rows if (elements := ring.elements(row)) is not None]
    return (ring, found) if len(found) == len(rows) else as_elements(NUMBERS, *rows)


def quotient_by_recurrence(top: Block, bottom: Block, start: int, stop: int) -> list[Scalar]:
    """Return terms of top/bottom over any coefficients; bottom starts with 1."""
    terms, ring = bottom.terms()[1:], common_ring(top.ring, bottom.ring)
    ring, (weights, values) = as_elements(ring, [c for _, c in terms], top.slice(0, stop))
    return ring.numbers(_divided(ring, values, [k for k, _ in terms], weights)[start:])


def log_by_recurrence(block: Block, length: int) -> list[Scalar]:
    """Return the terms of the y with z y' = z block'/block, where the block starts with 1."""
    reserve(length, 0, "This many terms of the series")
    ring, lags, weights = later_terms(block)
    values = [ring.zero_and_one[0]] * length
    for k, c in zip(lags, weights, strict=True):
        values[k] = c * k
    return ring.numbers([c / (n or 1) for n, c in enumerate(_divided(ring, values, lags, weights))])


def _divided(
    ring: Ring, values: list[Element], lags: Sequence[int], weights: Sequence[Element]
) -> list[Element]:
    """Divide in place by 1 plus the weights at these exponents."""
    rules, times, look = list(zip(lags, weights, strict=True)), ring.times, 8
    for n in range(1, len(values)):
        if n == look:
            look = watch_growth(lambda k: ring.size(values[k]), n, len(values))
        total = values[n]
        for k, c in rules:
            if k > n:
                break
            if earlier := values[n - k]:
                total = total - times(c, earlier)
        values[n] = ring.normal(total)
    return values


def quotient_by_integer_recurrence(
    top: RationalBlock, bottom: RationalBlock, start: int, stop: int
) -> list[Scalar]:
    """Return terms of a rational top/bottom, bottom starting with 1, without any large gcd.

    z -> Dz clears the primes that recur with every term; the rest go in one common factor.
    """
    reserve(stop, 0, "This many terms of the series")
    growth = slopes(bottom.values)
    scale = mpq(steady_scale(growth))
    spare = {b: max(int(-(-(s - nearest(s)) * stop // 1)), 0) for b, s in growth.items()}
    bits = sum(b.bit_length() * (nearest(s) * stop // 2 + spare[b]) for b, s in growth.items())
    reserve(stop, int(bits), "This many terms of the series")
    common = mpz(prod(b**e for b, e in spare.items()))

    head = of_values(top.slice(0, min(stop, len(top))))
    base = common_denominator(head.values)
    steps = bottom.dilated_by(scale)
    divisor = common_denominator(steps)
    lags = [(-k, -c) for k, c in enumerate(numerators_over(divisor, steps)) if k and c]
    given = numerators_over(base, head.dilated_by(scale))
    terms = _run([c * common * divisor for c in given], lags, divisor, stop)
    if base == 1 and not growth:
        return list(map(mpq, terms[start:]))

    # Term n has at most base * prod b^floor(n s) below, so the rest divides out exactly.
    support = base * prod(growth)
    values: list[Scalar] = []
    rates = [
        (b, int(s.numerator), int(s.denominator), nearest(s), spare[b]) for b, s in growth.items()
    ]
    below = base * prod(b ** (start * p // q) for b, p, q, _, _ in rates)
    for n in range(start, stop):
        excess = prod(b ** (n * e + extra - n * p // q) for b, p, q, e, extra in rates)
        values.append(reduced(divexact(terms[n], excess), below, support))
        below *= prod(b ** ((n + 1) * p // q - n * p // q) for b, p, q, _, _ in rates)
    return values


def _run(
    given: Sequence[mpz], lags: Sequence[tuple[int, mpz]], divisor: mpz, stop: int
) -> list[mpz]:
    """Return the integers a(n) = (given[n] + the sum of c * a(n + offset)) / divisor."""
    offsets, weights = [k for k, _ in lags], [c for _, c in lags]
    padding = -min(offsets, default=-1)
    earlier = itemgetter(*offsets, -1, -1)  # always a tuple; map() stops with the weights
    terms, look = [mpz(0)] * padding, 8
    for n in range(stop):
        if n == look:
            look = watch_growth(lambda k: terms[padding + k].bit_length(), n, stop)
        total = sum(map(mul, weights, earlier(terms)), given[n] if n < len(given) else mpz(0))
        terms.append(total if divisor == 1 else divexact(total, divisor))
    return terms[padding:]


def first_order_solution(
    ring: Ring, lags: Sequence[int], p: Sequence[Element], q: Sequence[Element], length: int
) -> list[Scalar]:
    """Return the terms of the y with (1 + q) z y' = p y and y(0) = 1.

    p and q list the terms at the positive exponents `lags`; q may be empty. Powers and
    exponentials are of this kind.
    """
    if length > 64:
        reserve(length, 0, "This many terms of the series")
    # n*y(n) is the sum over k >= 1 of (p(k) - (n-k)*q(k)) * y(n-k).
    (zero, one), times, look = ring.zero_and_one, ring.times, 8
    rules, values = list(zip_longest(lags, p, q)), [one]
    for n in range(1, length):
        if n == look:
            look = watch_growth(lambda k: ring.size(values[k]), n, length)
        total = zero
        for k, a, b in rules:
            if k >= n:
                total = total + a if k == n else total
                break
            if earlier := values[n - k]:
                term = times(a if b is None else a - b * (n - k), earlier)
                total = term if total is zero else total + term
        values.append(ring.normal(total) / n)
    return ring.numbers(values[:length])


def later_terms(block: Block, *more: Scalar) -> tuple[Ring, list[int], list[Element]]:
    """Return the nonzero terms after the constant as elements, followed by any more numbers."""
    terms = block.terms()
    terms = terms[1:] if terms and not terms[0][0] else terms
    ring = common_ring(block.ring, ring_of(more)) if more else block.ring
    ring, [elements] = as_elements(ring, [*(value for _, value in terms), *more])
    return ring, [k for k, _ in terms], elements


def sine_and_cosine(block: Block, sign: int, length: int) -> list[list[Scalar]]:
    """Return the terms of both, from s' = c block' and c' = sign * s block'.

    The sign is -1 for the circular functions, and 1 for the hyperbolic.
    """
    reserve(length, 0, "This many terms of the series")
    ring, exponents, weights = later_terms(block)
    lags = [(k, c * k) for k, c in zip(exponents, weights, strict=True)]
    (zero, one), times = ring.zero_and_one, ring.times
    sine, cosine, look = [zero], [one], 8
    for n in range(1, length):
        if n == look:
            look = watch_growth(lambda k: ring.size(sine[k]) + ring.size(cosine[k]), n, length)
        up = down = zero
        for k, c in lags:
            if k >= n:
                up = up + c if k == n else up
                break
            up, down = up + times(c, cosine[n - k]), down + times(c, sine[n - k])
        sine.append(ring.normal(up) / n)
        cosine.append(ring.normal(down) / (sign * n))
    return [ring.numbers(values[:length]) for values in (sine, cosine)]


def power_table(ring: Ring, terms: list[Element]) -> list[list[Element]]:
    """Return the powers 1, 2, ... of z * terms, each from its first term to the same end."""
    rows, times = [terms], ring.times
    for length in range(len(terms) - 1, 0, -1):
        last = rows[-1]
        rows.append(
            [ring.normal(reduce(add, map(times, terms, last[n::-1]))) for n in range(length)]
        )
    return rows
