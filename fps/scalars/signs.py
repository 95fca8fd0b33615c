"""The one test of a sign. It has a third answer: not known."""

from fps.scalars.number import Scalar, Sign
from fps.support.gmp import mpq


def sign(value: Scalar, other: Scalar = mpq(0)) -> Sign | None:  # noqa: B008
    """Return the sign of value − other, and `None` where none is proved.

    Rationals and real algebraic numbers always have one. An enclosure has none if its bounds do
    not part from the other's; neither has a symbolic or a complex number.
    """
    if isinstance(value, mpq):
        if isinstance(other, mpq):
            return 1 if value > other else -1 if value < other else 0
    elif value._accepts(other):
        return value._sign(other)
    if isinstance(other, mpq) or not other._accepts(value):
        return None
    opposite = other._sign(value)
    return opposite and (-1 if opposite > 0 else 1)
