"""Products of powers of closed forms, left as they are written.

An infinite product needs only the logarithm of each factor. Expanding (1 - z^k)^(2^k), or
cancelling in (1 - z^a)/(1 - z^b), would cost far more than the product itself. A high power in a
term of a sum is likewise much longer than the part of it that is read.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from fps.scalars.rational import ONE
from fps.series.closed import FACTORING, RationalSeries
from fps.support.gmp import mpq

Operator = Callable[[object, object], object]
HIGH_MIN_BITS = 1 << 17  # a smaller power is expanded sooner than a kernel is started


def _operator(name: str, combine: Operator) -> Operator:
    def method(self: object, other: object) -> object:
        found = combine(self, other)
        return getattr(RationalSeries, name)(self, other) if found is None else found

    return method


class Factored(RationalSeries):
    """Anything but a product, a quotient or a whole power turns it into a plain closed form."""

    __slots__ = ()

    def __getattr__(self, name: str) -> object:
        if name not in ("_numerator", "_denominator"):
            raise AttributeError(name)
        token, value = FACTORING.set(None), RationalSeries._monomial(ONE, 0)
        try:
            for base, exponent in self._powers:
                value *= base**exponent
        finally:
            FACTORING.reset(token)
        self._numerator, self._denominator = value._numerator, value._denominator
        self.__class__ = RationalSeries  # type: ignore[assignment]
        return getattr(value, name)

    if not TYPE_CHECKING:  # the signatures are those of the base
        __mul__ = __rmul__ = _operator("__mul__", lambda f, g: factored((f, 1), (g, 1)))
        __truediv__ = _operator("__truediv__", lambda f, g: factored((f, 1), (g, -1)))
        __rtruediv__ = _operator("__rtruediv__", lambda f, g: factored((g, 1), (f, -1)))
        __pow__ = _operator("__pow__", lambda f, e: factored((f, e)) if type(e) is int else None)


def factored(*parts: tuple[object, int]) -> RationalSeries | None:
    """Return the product of these powers, if each base is a closed form that has an inverse."""
    made = object.__new__(Factored)
    made._shift, made._powers = 0, []
    for base, exponent in parts:
        if type(base) is int or type(base) is mpq:
            base = RationalSeries._monomial(mpq(base), 0)
        if type(base) is Factored:
            made._powers += [(inner, k * exponent) for inner, k in base._powers]
        elif (
            type(base) is RationalSeries
            and not base._numerator.ring.modulus
            and len(base._numerator)
        ):
            made._powers.append((base, exponent))
        else:
            return None
        made._shift += exponent * base._shift
    if len(made._powers) > 16:  # a loop such as f = f * f / g would double the list at each step
        merged: dict[int, tuple[RationalSeries, int]] = {}
        for inner, k in made._powers:
            merged[id(inner)] = inner, k + merged.get(id(inner), (inner, 0))[1]
        made._powers = [power for power in merged.values() if power[1]]
    return made


def factored_if_high(*parts: tuple[RationalSeries, int]) -> RationalSeries | None:
    """A sum needs the expansion of each term, but only as far as it is read."""
    base, exponent = parts[0]
    if abs(exponent) < 8:
        return None
    top, bottom = base._numerator, base._denominator
    terms = sum(len(p.terms() if p.is_sparse else p) - 1 for p in (top, bottom))
    is_high = terms * exponent**2 * min(max(top.height(), bottom.height()), 64) >= HIGH_MIN_BITS
    return factored(*parts) if is_high else None
