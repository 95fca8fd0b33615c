"""Numbers that may be real: comparing, rounding and formatting them without a float."""

from __future__ import annotations

import re
from abc import abstractmethod
from decimal import Decimal
from math import floor
from typing import cast, overload

from fps.scalars.number import Number, NumberLike, Scalar, Sign, as_scalar
from fps.scalars.rational import Rational, power
from fps.support.gmp import mpq, mpz


class Ordered(Number):
    """A number that may be real, and then can be compared and rounded."""

    __slots__ = ()

    @abstractmethod
    def _compare(self, other: Scalar) -> Sign:
        """Like `_sign`, but with an error that says why there is none."""

    def _order(self, other: NumberLike, signs: tuple[int, ...]) -> bool:
        number = as_scalar(other)
        if number is None or not self._accepts(number):
            return super()._order(other, signs)
        return self._compare(number) in signs

    @abstractmethod
    def _near(self) -> Rational:
        """Return a rational less than 1 away."""

    # Without these, `math` would round through a float.
    def __floor__(self) -> int:
        guess = int(self._near() // 1)
        return next(n for n in (guess + 1, guess, guess - 1) if self >= n)

    def __ceil__(self) -> int:
        return -floor(cast("Ordered", -self))

    def __trunc__(self) -> int:
        return self.__floor__() if self >= 0 else self.__ceil__()

    def __int__(self) -> int:
        return self.__trunc__()

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> Rational: ...
    def __round__(self, places: int | None = None) -> int | Rational:
        scale = power(mpq(10), places or 0)
        shifted = cast("Ordered", self * scale + mpq(1, 2))
        nearest = shifted.__floor__()
        if nearest % 2 and shifted == nearest:  # a tie goes to the even side
            nearest -= 1
        return nearest if places is None else nearest / scale

    def __format__(self, spec: str) -> str:
        if not (fixed := re.search(r"\.(\d{1,6})([f%])$", spec)):
            return super().__format__(spec)
        places = int(fixed[1]) + 2 * (fixed[2] == "%")
        return format(Decimal(f"{mpz(round(self, places) * 10**places)}E-{places}"), spec)
