"""What operations require of a series, in the same words for every kind."""

from fps.scalars.number import Scalar
from fps.scalars.rational import Rational
from fps.support.errors import DomainError
from fps.support.text import brief


def require_constant(head: list[Scalar], constant: int, name: str) -> None:
    """Check the coefficients up to z^0 of the argument of a function."""
    require_regular(head[:-1], name)
    if head[-1] != constant:
        raise DomainError(
            f"{name} needs a series whose constant term is {constant}, not {brief(head[-1])}: "
            "otherwise the coefficients of the result have no exact value."
        )


def power_valuation(valuation: int, exponent: Rational) -> int:
    """Return the valuation of a power, if the power exists."""
    if (result := valuation * exponent).denominator != 1:
        raise DomainError(
            f"The power {brief(exponent)} of a series that starts at z^{brief(valuation)} would "
            f"start at z^({brief(result)}), which is not a whole power of z."
        )
    return int(result)


def no_integral(residue: Scalar) -> DomainError:
    return DomainError(
        f"The coefficient of 1/z is {brief(residue)}, whose integral is a logarithm, not a series."
    )


def no_reversion() -> DomainError:
    return DomainError("Reversion needs a series that starts at z^1: f[0] = 0 and f[1] nonzero.")


def require_regular(head: list[Scalar], name: str) -> None:
    """Check the coefficients below z^0."""
    if any(head):
        raise DomainError(f"{name} needs a series without negative powers of z.")


def undeclared_modulus(name: str, modulus: int, call: str) -> DomainError:
    """A stream's ring is settled when it is made, so that no answer depends on what was read."""
    return DomainError(
        f"{name} is modulo {brief(modulus)}, which a stream has to know before it is read. Work "
        f"with integers, such as int(x), and reduce the whole: {call} % {brief(modulus)}."
    )


def require_rational_field(modulus: int, name: str) -> None:
    """Check that the coefficients lie in a field that contains Q."""
    if modulus:
        raise DomainError(
            f"{name} is found over the rationals, not modulo {brief(modulus)}. Ask for it before "
            "reducing."
        )
