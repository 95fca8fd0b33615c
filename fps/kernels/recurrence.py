"""Terms of a series from a short linear recurrence that it obeys."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from math import prod
from operator import itemgetter, mul, sub

from fps.kernels.block import NUMBERS, Block
from fps.kernels.ring import Element, Elements, Ring, common_ring
from fps.kernels.rings.rational import RationalBlock
from fps.scalars.number import Scalar, size
from fps.scalars.rational import common_denominator, numerators_over
from fps.scalars.rational.denominators import nearest, reduced, slopes, steady_scale
from fps.support.budget import WORKSPACE, forecast, reserve
from fps.support.gmp import divexact, mpq, mpz
from fps.support.work import spend

TRIAL_TERMS = 512
FIRST_LOOK = 16  # at the sizes of this many terms
TINY_BITS = 128  # such terms stay small for long, and looks would cost as much as they do


def watch_growth(bits_of: Callable[[int], int], done: int, total: int) -> int:
    """Refuse a run of `total` terms that is heading past the limit; say when to look again."""
    earlier, bits = (
        max(map(bits_of, range(max(n - 8, 0), n)), default=0) for n in (done // 2, done)
    )
    expected = forecast(earlier, bits, done, total)
    reserve(total, (expected + bits) // 2, "This many terms of the series")
    if done >= 1024:  # inside a proof, which may not have asked for these terms itself
        spend(done * bits // 8)
    return 8 * done if done == FIRST_LOOK and bits < TINY_BITS else 2 * done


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


def as_elements(ring: Elements, values: Sequence[Scalar]) -> tuple[Elements, list[Element]]:
    """Return numbers in the form that a loop is quickest on, and the ring that reads it."""
    found = ring.elements(values)
    return as_elements(NUMBERS, values) if found is None else (ring, found)


def later_terms(
    block: Block, length: int, ring: Elements | None = None, *more: Scalar
) -> tuple[Elements, list[int], list[Element]]:
    """Return the nonzero terms after the constant, for a recurrence that gives `length` terms.

    They come as exponents and as elements, followed by any more numbers of `ring`.
    """
    lags, values = [], []
    for k, value in block.terms():
        if k:
            lags.append(k)
            values.append(value)
    first = length if length < FIRST_LOOK else FIRST_LOOK  # nobody watches these grow
    bits = first * first * max(map(size, values[:first]), default=0) // 2
    reserve(length, bits // (length or 1), "This many terms of the series")
    ring, elements = as_elements(ring or block.ring, [*values, *more] if more else values)
    return ring, lags, elements


def _steps(ring: Elements, length: int, *rows: list[Element]) -> Iterable[int]:
    """Return the index of each next term, as long as the rows are not heading past the limit."""
    first = range(len(rows[0]), length if length < FIRST_LOOK else FIRST_LOOK)

    def later(look: int) -> Iterator[range]:
        while look < length:
            done = look
            look = watch_growth(lambda k: sum([ring.size(row[k]) for row in rows]), done, length)
            yield range(done, min(look, length))

    return first if length <= FIRST_LOOK else chain(first, chain.from_iterable(later(FIRST_LOOK)))


def _earlier(lags: Sequence[int]) -> Callable[[list[Element]], Iterable[Element]]:
    """Return what picks the terms at these rising distances before the next, if there are any."""
    if not lags or lags[-1] == len(lags):
        return reversed
    return lambda values: [values[-k] for k in lags[: bisect_right(lags, len(values))]]


def quotient_by_recurrence(
    top: Block, bottom: Block, start: int, stop: int, ring: Elements | None = None
) -> list[Scalar]:
    """Return terms of top/bottom over any coefficients; bottom starts with 1."""
    ring = ring or common_ring(top.ring, bottom.ring)
    ring, lags, elements = later_terms(bottom, stop, ring, *top.truncate(stop).values)
    given = elements[len(lags) :]
    return ring.numbers(_divided(ring, given, lags, elements[: len(lags)], stop)[start:])


def log_by_recurrence(block: Block, length: int, digits: Elements | None = None) -> list[Scalar]:
    """Return the terms of the y with z y' = z block'/block, where the block starts with 1."""
    ring, lags, weights = later_terms(block, length, digits)
    given = ring.zero_and_one[:1] * length
    for k, c in zip(lags, weights, strict=True):
        given[k] = c * k
    rates = _divided(ring, given, lags, weights, length)
    if digits:  # which hold no fractions
        ring, rates = as_elements(block.ring, digits.numbers(rates))
    return ring.numbers([c / n if n > 1 else c for n, c in enumerate(rates)])


def _divided(
    ring: Elements,
    given: list[Element],
    lags: Sequence[int],
    weights: Sequence[Element],
    length: int,
) -> list[Element]:
    """Divide by 1 plus the weights at these exponents."""
    values: list[Element] = []
    earlier = _earlier(lags)
    for n in _steps(ring, length, values):
        known = ring.dot(weights, earlier(values))
        values.append(-known if n >= len(given) else given[n] - known if known else given[n])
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

    head = RationalBlock(top.slice(0, min(stop, len(top))))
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
    ring: Elements, lags: Sequence[int], p: Sequence[Element], q: Sequence[Element], length: int
) -> list[Scalar]:
    """Return the terms of the y with (1 + q) z y' = p y and y(0) = 1.

    p and q list the terms at the positive exponents `lags`; q may be empty. Powers and
    exponentials are of this kind.
    """
    # n*y(n) is the sum over k >= 1 of (p(k) - (n-k)*q(k)) * y(n-k).
    values, is_single = ring.zero_and_one[1:], len(lags) == 1 and isinstance(ring, Ring)
    weights, earlier = [] if q else list(p), _earlier(lags)
    for n in _steps(ring, length, values):
        if q:
            weights = [*map(sub, weights, q)]
            if len(weights) < len(lags) and lags[len(weights)] == n:
                weights.append(p[len(weights)])
        if is_single and n > FIRST_LOOK:  # one pass over a long term, in place of two
            values.append(ring.dot([w / n for w in weights], earlier(values)))
        else:
            total = ring.dot(weights, earlier(values))
            values.append(ring.shrunk(total, n) if n > 1 else total)
    return ring.numbers(values[:length])


def sine_or_cosine(block: Block, sign: int, length: int, *kinds: str) -> list[list[Scalar]]:
    """Return the terms of "sin", "cos" or both, from s' = c block' and c' = sign * s block'.

    The sign is -1 for the circular functions, and 1 for the hyperbolic.
    """
    ring, lags, weights = later_terms(block, length)
    rates = [c * k if k > 1 else c for k, c in zip(lags, weights, strict=True)]
    sine, cosine = ([first] for first in ring.zero_and_one)
    earlier = _earlier(lags)
    for n in _steps(ring, length, sine, cosine):
        up, down = ring.dot(rates, earlier(cosine)), ring.dot(rates, earlier(sine))
        sine.append(up / n if n > 1 else up)
        cosine.append(down / (sign * n) if down else down)
    return [ring.numbers((sine if kind == "sin" else cosine)[:length]) for kind in kinds]


def power_table(ring: Elements, terms: list[Element], count: int) -> list[list[Element]]:
    """Return the powers 1 to `count` of z * terms, each from its first term to the same end."""
    rows, dot = [terms], ring.dot
    for length in range(len(terms) - 1, len(terms) - count, -1):
        last = rows[-1]
        rows.append([dot(terms, last[n::-1]) for n in range(length)])
    return rows
