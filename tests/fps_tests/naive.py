"""Schoolbook Laurent series on `Fraction`: an oracle that shares no code with the package."""

from fractions import Fraction
from itertools import product
from math import comb, factorial
from operator import add

import fps
from fps import RationalSeries, Stream, z


class Radical:
    """The sum of parts[k] * x^k, where x^len(parts) is the radicand."""

    def __init__(self, parts, radicand):
        self.parts, self.radicand = [Fraction(c) for c in parts], radicand

    def _lift(self, other):
        if isinstance(other, Radical):
            return other
        return Radical([other] + [0] * (len(self.parts) - 1), self.radicand)

    def __bool__(self):
        return any(self.parts)

    def __eq__(self, other):
        return not self - other

    def __add__(self, other):
        return Radical(map(add, self.parts, self._lift(other).parts), self.radicand)

    def __mul__(self, other):
        total = [0] * (degree := len(self.parts))
        for (i, a), (j, b) in product(enumerate(self.parts), enumerate(self._lift(other).parts)):
            total[(i + j) % degree] += a * b * self.radicand ** ((i + j) // degree)
        return Radical(total, self.radicand)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other):
        return self + other * -1

    def __rsub__(self, other):
        return self * -1 + other

    def __truediv__(self, other):
        """By the recurrence of Faddeev and LeVerrier."""
        other, adjugate, degree = self._lift(other), self._lift(1), len(self.parts)
        for k in range(1, degree):
            adjugate *= other
            adjugate -= adjugate.parts[0] * degree / k
        return self * adjugate * (1 / (adjugate * other).parts[0])

    def __rtruediv__(self, other):
        return self._lift(other) / self


class Naive:
    """The nonzero terms below z^prec, as a mapping from exponents."""

    def __init__(self, terms, prec):
        kept = [(n, c) for n, c in terms.items() if c and n < prec]
        self.terms = {n: c if isinstance(c, Radical) else Fraction(c) for n, c in kept}
        self.prec = prec
        self.low = min(self.terms, default=prec)

    def __getitem__(self, index):
        if isinstance(index, slice):
            return [self[n] for n in range(index.start or 0, index.stop)]
        assert index < self.prec, "the oracle was given too few terms"
        return self.terms.get(index, Fraction(0))

    def _lift(self, other):
        wide = abs(self.prec) + abs(self.low) + 1
        return other if isinstance(other, Naive) else Naive({0: other}, wide)

    def __add__(self, other):
        other = self._lift(other)
        terms = {n: self.terms.get(n, 0) + other.terms.get(n, 0) for n in self.terms | other.terms}
        return Naive(terms, min(self.prec, other.prec))

    def __mul__(self, other):
        other = self._lift(other)
        prec, terms = min(self.prec + other.low, other.prec + self.low), {}
        for i, a in self.terms.items():
            for j, b in other.terms.items():
                if i + j < prec:
                    terms[i + j] = terms.get(i + j, 0) + a * b
        return Naive(terms, prec)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other):
        return self + other * -1

    def __truediv__(self, other):
        return self * self._lift(other).inverse()

    def inverse(self):
        unit, out = self[self.low : self.prec], []
        for n in range(len(unit)):
            out.append(((n == 0) - sum(unit[k] * out[n - k] for k in range(1, n + 1))) / unit[0])
        return Naive(dict(enumerate(out, -self.low)), len(out) - self.low)

    def __pow__(self, exponent):
        """Any integer power; a fractional one needs the leading coefficient 1."""
        if exponent.denominator == 1:
            base = self if exponent >= 0 else self.inverse()
            result = Naive({0: 1}, max(self.prec - self.low, 1))
            for _ in range(abs(int(exponent))):
                result *= base
            return result
        assert self[self.low] == 1
        rest = self.shift(-self.low) - 1
        series = Naive({n: binomial(exponent, n) for n in range(rest.prec)}, rest.prec)
        return series(rest).shift(int(self.low * exponent))

    def shift(self, k):
        return Naive({n + k: c for n, c in self.terms.items()}, self.prec + k)

    def __call__(self, inner):
        assert inner.low >= 1
        low = min(self.low, 0)
        total = Naive({}, min(self.prec * inner.low, 3 * inner.prec))
        power = inner**low if low else Naive({0: 1}, total.prec)
        for n in range(low, self.prec):
            if n in self.terms:
                total += power * self[n]
            power = Naive((power := power * inner).terms, min(power.prec, total.prec + 1))
        return total

    def derivative(self):
        return Naive({n - 1: n * c for n, c in self.terms.items()}, self.prec - 1)

    def integral(self):
        return Naive({n + 1: c / (n + 1) for n, c in self.terms.items()}, self.prec + 1)

    def hadamard(self, other):
        terms = {n: c * other.terms.get(n, 0) for n, c in self.terms.items()}
        return Naive(terms, min(self.prec, other.prec))

    def reversion(self):
        """By Lagrange's formula."""
        ratio = self.shift(-1).inverse()
        power, terms = ratio, {}
        for n in range(1, self.prec):
            terms[n] = power[n - 1] / n
            power *= ratio
        return Naive(terms, self.prec)


def binomial(top, n):
    value = Fraction(1)
    for k in range(n):
        value *= Fraction(top - k, k + 1)
    return value


def _arcsine(n):
    return Fraction(comb(n - 1, n // 2), 2 ** (n - 1) * n) if n % 2 else 0


TAYLOR = {
    "exp": lambda n: Fraction(1, factorial(n)),
    "log": lambda n: Fraction((-1) ** (n + 1), n) if n else 0,
    "sin": lambda n: Fraction(n % 2 * (-1) ** (n // 2), factorial(n)),
    "cos": lambda n: Fraction((1 - n % 2) * (-1) ** (n // 2), factorial(n)),
    "sinh": lambda n: Fraction(n % 2, factorial(n)),
    "cosh": lambda n: Fraction(1 - n % 2, factorial(n)),
    "asin": _arcsine,
    "asinh": lambda n: (-1) ** (n // 2) * _arcsine(n),
    "atan": lambda n: Fraction((-1) ** (n // 2), n) if n % 2 else 0,
    "atanh": lambda n: Fraction(1, n) if n % 2 else 0,
}
QUOTIENTS = {"tan": ("sin", "cos"), "tanh": ("sinh", "cosh")}
FUNCTIONS = [*TAYLOR, *QUOTIENTS]


def apply(name, f):
    """Apply a function to a series that vanishes at 0, ours or naive; "log" is log(1 + f)."""
    if not isinstance(f, Naive):
        return getattr(fps, name)(1 + f if name == "log" else f)
    if name in QUOTIENTS:
        return apply(QUOTIENTS[name][0], f) / apply(QUOTIENTS[name][1], f)
    return Naive({n: TAYLOR[name](n) for n in range(f.prec + 1)}, f.prec + 1)(f)


def random_terms(rng, low, stop, leading=None):
    """Return small and often zero coefficients from z^low on, the first one nonzero."""
    zeros = rng.choice([0, 0.3, 0.8])
    terms = {
        n: Fraction(rng.choice([-3, -2, -1, 1, 2, 3]), rng.choice([1, 1, 2, 3]))
        for n in range(low, stop)
        if n == low or rng.random() >= zeros
    }
    return terms | {low: Fraction(leading)} if leading and terms else terms


def polynomial(terms):
    low = min(terms, default=0)
    return RationalSeries([terms.get(n, 0) for n in range(low, max(terms, default=0) + 1)]) * z**low


def opaque(terms):
    """Return the terms as a stream that gives no hint of its valuation or its length."""
    low = min([0, *terms])
    return Stream(lambda n: terms.get(n + low, 0)) * z**low
