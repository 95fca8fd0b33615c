"""Numbers and series across to SymPy and back."""

from collections.abc import Callable
from functools import reduce
from operator import add, mul, sub
from typing import cast

from flint import fmpz_poly

from fps import functions
from fps.formulas import binomial, factorial, summation
from fps.formulas.terms import Index, Term, as_term
from fps.scalars.algebraic.number import I, enclosed_root
from fps.scalars.algebraic.sympy_roots import indexed_root_ball
from fps.scalars.convert import Nested, nested
from fps.scalars.number import Expression, Scalar, is_index, scalar, to_expression
from fps.scalars.parametric import Parametric
from fps.scalars.radicals import rational_power
from fps.scalars.rational import Rational
from fps.scalars.symbolic import symbols
from fps.series import O, PowerSeries, RationalSeries, Stream, z
from fps.series.base import series
from fps.series.equation import Equation
from fps.series.general_term import GeneralTerm
from fps.series.hypergeometric import hypergeometric
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.gmp import mpq
from fps.support.text import brief

_FUNCTIONS = "exp log sin cos tan asin atan sinh cosh tanh asinh atanh".split()
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}
_RECIPROCALS |= {f"{name}h": f"{other}h" for name, other in _RECIPROCALS.items()}
_FORMULAS = (PowerSeries, Equation, GeneralTerm)
# SymPy's functions that mean what these do in a text.
_AS_IN_TEXT = {"factorial": "!", "factorial2": "!!", "Mod": "mod", "LambertW": "lambertw"}
_AS_IN_TEXT |= {name: name for name in "binomial floor ceiling besseli besselj".split()}
_AS_IN_TEXT |= {name: name for name in "catalan fibonacci lucas harmonic".split()}
_OF_SERIES = ("besseli", "besselj", "LambertW")
Value = PowerSeries | Scalar | Term


def _sympy() -> Expression:
    try:
        import sympy
    except ImportError:
        raise ImportError("This needs SymPy: install the extra leslie-fps[sympy].") from None
    return sympy


def to_sympy(x: object) -> Expression:
    """Return a number, series, equation or nested lists for SymPy, never as floats.

    A `Stream` has no finite form, and is a `DomainError`: convert `f.truncate(n)`.

    >>> to_sympy(1 / (1 - z / 2))
    1/(1 - z/2)
    """
    _sympy()
    return nested(
        lambda v: v._sympy_() if isinstance(v, _FORMULAS) else to_expression(scalar(v, "x")), x
    )


def from_sympy(expr: Expression, variable: Expression | None = None) -> Nested:
    """Return SymPy's number, formula or series with an order term as ours.

    The SymPy symbol `variable`, by default the one named z, is the variable of the series. A
    `Sum` up to infinity becomes a series. What has no exact counterpart is a `DomainError`.

    >>> import sympy
    >>> from_sympy(sympy.sympify("Sum(binomial(2*n, n) * z**n, (n, 0, oo))"))
    1 + 2*z + 6*z^2 + 20*z^3 + 70*z^4 + 252*z^5 + 924*z^6 + ...
    """
    sympy = _sympy()
    if variable is not None and not isinstance(variable, sympy.Symbol):
        raise TypeError(f"variable must be a SymPy symbol, not {brief(variable)}.")
    reader = _Reader(sympy, variable)
    return nested(reader.read, expr.tolist() if isinstance(expr, sympy.MatrixBase) else expr)


class _Reader:
    def __init__(self, sympy: Expression, variable: Expression | None) -> None:
        self._sympy = sympy
        self._variable: str = "z" if variable is None else variable.name
        self._named = {} if variable is None else {variable.name: variable}
        self._indices: dict[Expression, Term] = {}  # of the sums that are being read

    def read(self, value: Expression) -> Value:
        if not isinstance(value, self._sympy.Basic):
            return scalar(value, "expr")
        for symbol in value.free_symbols:
            if self._named.setdefault(name := getattr(symbol, "name", ""), symbol) != symbol:
                raise DomainError(f"Two different SymPy symbols are named {name}. Rename one.")
        return self._convert(value)

    def _convert(self, expr: Expression) -> Value:
        sympy = self._sympy
        if expr.is_Rational or expr.is_Float:
            return scalar(expr, "A number in the expression")
        if expr.is_Symbol:
            return self._indices[expr] if expr in self._indices else self._symbol(expr.name)
        if expr is sympy.I or expr is sympy.E:
            return I if expr is sympy.I else functions.exp(1)
        if expr is sympy.pi:
            return 4 * functions.atan(1)
        if expr.is_Order:
            return self._order(expr)
        if isinstance(expr, sympy.CRootOf):
            poly = fmpz_poly([int(c) for c in reversed(expr.poly.all_coeffs())])
            return enclosed_root(poly, lambda bits: indexed_root_ball(expr, bits))
        if expr.is_Add or expr.is_Mul:
            parts = list(map(self._convert, expr.args))
            if all(any(isinstance(x, kind) for x in parts) for kind in (Term, PowerSeries)):
                raise _no_counterpart(expr)
            return reduce(add if expr.is_Add else mul, parts)
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, sympy.Sum):
            *inner, limits = expr.limits
            return self._sum(sympy.Sum(expr.function, *inner) if inner else expr.function, *limits)
        if isinstance(expr, sympy.hyper):
            upper, lower = ([self._number(p, expr) for p in side] for side in expr.args[:2])
            return hypergeometric(upper, lower, self._operand(expr, 2))
        if type(expr) is getattr(sympy, type(expr).__name__, None):  # and no user's namesake
            return self._function(type(expr).__name__, expr)
        raise _no_counterpart(expr)

    def _function(self, name: str, expr: Expression) -> Value:
        """Convert a named function, if every one of its arguments has a meaning here."""
        from fps.text.names import FUNCTIONS

        match name, *expr.args:
            case "log", x, base if not isinstance(plain := self._sympy.log(x, base), type(expr)):
                return self._convert(plain)
            case "LambertW", x, 0:
                return self._function(name, self._sympy.LambertW(x, evaluate=False))
            case "RisingFactorial" | "FallingFactorial", _, _:
                x, m = expr.args
                top, count = (
                    self._formula(y, expr) for y in (x + m - 1 if name[0] == "R" else x, m)
                )
                return binomial(top, count) * factorial(count)
            case _, _ if (plain := _RECIPROCALS.get(name, name)) in _FUNCTIONS:
                value: Value = getattr(functions, plain)(self._operand(expr, 0))
                return value if plain == name else 1 / value
        if name not in _AS_IN_TEXT or len(expr.args) not in FUNCTIONS[_AS_IN_TEXT[name]][0]:
            raise _no_counterpart(expr)
        function = FUNCTIONS[_AS_IN_TEXT[name]][1]
        if name not in _OF_SERIES:
            return function(*(self._formula(x, expr) for x in expr.args))
        return function(*(self._number(x, expr) for x in expr.args[:-1]), self._operand(expr, -1))

    def _formula(self, part: Expression, expr: Expression) -> Scalar | Term:
        if isinstance(value := self._convert(part), PowerSeries):
            raise _no_counterpart(expr)
        return value

    def _number(self, part: Expression, expr: Expression) -> Scalar:
        if isinstance(value := self._formula(part, expr), Term):
            raise _no_counterpart(expr)
        return value

    def _has_variable(self, expr: Expression) -> bool:
        return any(s.name == self._variable and s not in self._indices for s in expr.free_symbols)

    def _in_index(self, body: Expression, k: Expression) -> Callable[[Term], Scalar | Term]:
        def term(index: Term) -> Scalar | Term:
            self._indices[k] = index
            return self._formula(body, body)

        return term

    def _sum(self, body: Expression, k: Expression, low: Expression, high: Expression) -> Value:
        # A new symbol can be no other sum's index, and tells SymPy whether it may be negative.
        index = self._sympy.Dummy(k.name, integer=True, nonnegative=low.is_nonnegative or None)
        body = body.xreplace({k: index})
        self._indices[index] = Index()
        if high is self._sympy.oo and low.is_Integer:
            return self._infinite_sum(body, index, int(low))
        found = self._finite_sum(body, index, low, high)
        if (high - low + 1).is_nonnegative:
            return found
        # For SymPy, a sum whose bounds have crossed is minus the sum of what lies between them.
        return cast("Value", sub(found, self._finite_sum(body, index, high + 1, low - 1)))

    def _finite_sum(
        self, body: Expression, k: Expression, low: Expression, high: Expression
    ) -> Value:
        if any(end.is_integer is False for end in (low, high)):
            raise DomainError(f"The bounds {low} and {high} of a sum are not both whole numbers.")
        if not self._has_variable(body):
            ends = (self._formula(end, body) for end in (low, high))
            return summation(self._in_index(body, k), *ends)
        if not (low.is_Integer and high.is_Integer):
            raise DomainError(f"A sum of the series {brief(body)} needs numbers as its bounds.")
        reserve(100 * int(high - low), 0, "A sum of this many series")
        return sum((self._convert(body.subs(k, i)) for i in range(low, high + 1)), 0 * z)

    def _infinite_sum(self, body: Expression, k: Expression, low: int) -> Value:
        """A sum of c(k) * g**(a*k + b) is a composition with the series of the formula c."""
        sympy = self._sympy
        if not self._has_variable(body):
            raise DomainError(
                f"The infinite sum of {brief(body)} is no series in {self._variable}."
            )
        if isinstance(body, sympy.Sum):  # a power that its own index does not change comes out
            power, rest = body.function.as_independent(*body.variables, as_Add=False)
            body = power * sympy.Sum(rest, *body.limits)
        terms, outside, point = [], [], []
        for factor in sympy.Mul.make_args(sympy.powdenest(body)):
            base, exponent = factor.as_base_exp()
            if not self._has_variable(factor):
                terms.append(factor)
            elif not factor.has(k):
                outside.append(factor)
            elif not base.has(k) and (slope := exponent.diff(k)).is_Integer:
                outside.append(base ** exponent.subs(k, low))
                point.append(base**slope)
            else:
                return Stream.sum(lambda i: self._series(body.subs(k, i)), low)
        term = self._in_index(sympy.Mul(*terms), k)
        f, inner = Stream.from_formula(lambda n: term(n + low)), self._series(sympy.Mul(*point))
        return self._series(sympy.Mul(*outside)) * (f if inner is z else f(inner))

    def _series(self, expr: Expression) -> PowerSeries:
        if isinstance(value := self._convert(expr), Term):
            raise _no_counterpart(expr)
        return series(value, "A term of the sum")

    def _symbol(self, name: str) -> Value:
        if name == self._variable:
            return z
        if name == "z" or not name.isidentifier():
            raise DomainError(f"{brief(name)} cannot name a symbol here. Rename it.")
        made: Scalar = symbols(name)
        return made

    def _operand(self, expr: Expression, place: int) -> PowerSeries | Scalar:
        """Convert what a function or a root is taken of, which symbols alone cannot be."""
        if isinstance(value := self._convert(expr.args[place]), Parametric):
            raise self._not_a_series(expr, expr.args[place])
        if isinstance(value, Term):
            raise _no_counterpart(expr)
        return value

    def _not_a_series(self, expr: Expression, part: Expression) -> DomainError:
        return DomainError(
            f"{brief(expr)} is not a series in {self._variable} at 0. Name the variable of the "
            f"series: from_sympy(expr, variable={min(map(str, part.free_symbols))})."
        )

    def _order(self, expr: Expression) -> Value:
        if any(point != 0 for point in expr.point):
            raise DomainError(f"{brief(expr)} is not an order term at 0. Shift the variable.")
        if any(v.name != self._variable for v in expr.variables):
            raise self._not_a_series(expr, expr)
        return O(cast("RationalSeries", self._convert(expr.expr)))

    def _power(self, expr: Expression) -> Value:
        base, exponent = map(self._convert, expr.args)
        if isinstance(base, Term) or (is_index(exponent) and not isinstance(base, PowerSeries)):
            # Only odd roots of negative numbers differ between SymPy and here.
            fractions = expr.exp.atoms(self._sympy.Rational)
            is_alike = expr.base.is_positive or all(c.q <= 2 for c in fractions)
            if isinstance(exponent, PowerSeries) or not is_alike:
                raise _no_counterpart(expr)
            return as_term(base) ** exponent
        if isinstance(exponent, Term):
            raise _no_counterpart(expr)
        if isinstance(exponent, mpq):
            try:
                return _principal_power(base, exponent)
            except DomainError:
                self._operand(expr, 0)
                raise
        if isinstance(base, PowerSeries):
            return base**exponent
        if isinstance(base, Parametric):
            raise self._not_a_series(expr, expr.base)
        raise _no_counterpart(expr)


def _no_counterpart(expr: Expression) -> DomainError:
    return DomainError(f"{brief(expr)} has no exact counterpart here.")


def _principal_power(base: PowerSeries | Scalar, exponent: Rational) -> Value:
    """SymPy's odd root of a negative number is the principal one, where ours is real."""
    order = int(exponent.denominator)
    result = base**exponent if isinstance(base, PowerSeries) else rational_power(base, exponent)
    if order > 1 and order % 2 and not (isinstance(base, RationalSeries) and not base):
        leading = base[base.valuation()] if isinstance(base, PowerSeries) else base
        if _is_negative(leading):  # (-1)^(1/n) is the square of the principal (-1)^(1/2n)
            turn = rational_power(mpq(-1), mpq(1, 2 * order)) ** 2
            return result * (-turn) ** int(exponent.numerator)
    return result


def _is_negative(number: Scalar) -> bool:
    try:
        return bool(number < 0)
    except (TypeError, DomainError):  # symbolic or complex
        return False
