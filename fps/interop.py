"""Numbers and series across to SymPy and back."""

from functools import reduce
from operator import add, mul
from typing import Any

from flint import fmpz_poly

from fps import functions
from fps.scalars.algebraic.number import I, enclosed_root, rational_power
from fps.scalars.algebraic.sympy_roots import indexed_root_ball
from fps.scalars.convert import nested
from fps.scalars.number import scalar, to_expression
from fps.scalars.symbolic import symbols
from fps.series import O, PowerSeries, RationalSeries, z
from fps.series.equation import Equation
from fps.series.general_term import GeneralTerm
from fps.support.errors import DomainError
from fps.support.gmp import mpq
from fps.support.text import brief

_FUNCTIONS = "exp log sin cos tan asin atan sinh cosh tanh asinh atanh".split()
_FORMULAS = (PowerSeries, Equation, GeneralTerm)


def _sympy() -> Any:
    try:
        import sympy
    except ImportError:
        raise ImportError("This needs SymPy: install the extra leslie-fps[sympy].") from None
    return sympy


def to_sympy(x: Any) -> Any:
    """Return a number, series, equation or nested lists for SymPy, never as floats."""
    _sympy()
    return nested(
        lambda v: v._sympy_() if isinstance(v, _FORMULAS) else to_expression(scalar(v, "x")), x
    )


def from_sympy(expr: Any) -> Any:
    """Return SymPy's number, rational function or series with an order term as ours.

    The symbol named z is the variable of the series.
    """
    sympy = _sympy()
    if isinstance(expr, sympy.MatrixBase):
        expr = expr.tolist()
    named: dict[str, Any] = {}

    def convert(value: Any) -> Any:
        if not isinstance(value, sympy.Basic):
            return scalar(value, "expr")
        for symbol in value.free_symbols:
            if named.setdefault(name := getattr(symbol, "name", ""), symbol) != symbol:
                raise DomainError(f"Two different SymPy symbols are named {name}. Rename one.")
        return _convert(value, sympy)

    return nested(convert, expr)


def _convert(expr: Any, sympy: Any) -> Any:
    if expr.is_Rational or expr.is_Float:
        return scalar(expr, "A number in the expression")
    if expr.is_Symbol:
        if not expr.name.isidentifier():
            raise DomainError(f"{brief(expr.name)} cannot name a symbol here.")
        return z if expr.name == "z" else symbols(expr.name)
    if expr is sympy.I or expr is sympy.E:
        return I if expr is sympy.I else functions.exp(1)
    if expr is sympy.pi:
        return 4 * functions.atan(1)
    if expr.is_Order:
        if any(point != 0 for point in expr.point) or any(v.name != "z" for v in expr.variables):
            raise DomainError(
                f"{brief(expr)} is not an order term in z at 0. Rename the variable to z."
            )
        return O(_convert(expr.expr, sympy))
    if isinstance(expr, sympy.CRootOf):
        coefficients = [int(c) for c in reversed(expr.poly.all_coeffs())]
        return enclosed_root(fmpz_poly(coefficients), lambda bits: indexed_root_ball(expr, bits))
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, (_convert(part, sympy) for part in expr.args))
    if expr.is_Pow and expr.exp.is_Rational:
        return _principal_power(_convert(expr.base, sympy), scalar(expr.exp, "The exponent"))
    if type(expr).__name__ in _FUNCTIONS:
        return getattr(functions, type(expr).__name__)(_convert(expr.args[0], sympy))
    raise DomainError(f"{brief(expr)} has no exact counterpart here.")


def _principal_power(base: Any, exponent: Any) -> Any:
    """SymPy's odd root of a negative number is the principal one, where ours is real."""
    is_series, order = isinstance(base, PowerSeries), int(exponent.denominator)
    result = base**exponent if is_series else rational_power(base, exponent)
    if order > 1 and order % 2 and not (isinstance(base, RationalSeries) and not base):
        leading = base[base.valuation()] if is_series else base
        if _is_negative(leading):  # (-1)^(1/n) is the square of the principal (-1)^(1/2n)
            turn = rational_power(mpq(-1), mpq(1, 2 * order)) ** 2
            result *= (-turn) ** exponent.numerator
    return result


def _is_negative(number: Any) -> bool:
    try:
        return bool(number < 0)
    except (TypeError, DomainError):  # symbolic or complex
        return False
