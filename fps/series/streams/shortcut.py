"""Far terms and long slices of a stream, by its proved recurrence.

Sums and other operations that go term by term are quick as they are. Each costly part under them
looks for a recurrence once the plain way would take several times as long as the search.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from fps.scalars.algebraic.number import AlgebraicNumber
from fps.scalars.number import Scalar
from fps.scalars.parametric import Parametric, symbol_names
from fps.series.base import PowerSeries
from fps.series.callbacks import Prover
from fps.series.closed import RationalSeries
from fps.series.streams import lagrange, products
from fps.series.streams.engine import BULK_MIN_TERMS, Node
from fps.series.streams.formula import (
    Equivalent,
    Forced,
    Function,
    Opaque,
    Operation,
    Partial,
    Power,
    Recurrence,
    Section,
    Substitution,
    Unknown,
    formula_of,
    operands_of,
    walk,
)
from fps.series.streams.leaves import Leaf
from fps.series.streams.nodes import Linear, Term
from fps.support.budget import memory_limit, work_limit
from fps.support.errors import FpsError, LimitError
from fps.support.gmp import mpq
from fps.support.work import allowance, is_counting

# A recurrence is first sought at these lengths, where the plain way takes about as long as a proof:
# over the rationals, over algebraic numbers, over one symbol, and over more.
ONE_BY_ONE = 512, 256, 64, 32
IN_BULK = 2048, 512, 128, 64
FAR_BY_SHORT_RULE = 8192  # of the likes of exp(z), where only binary splitting gains anything
# Each fourfold length allows the next guess. One in vain takes about 2, 10, 60 and 400 ms.
GUESSED_TERMS = 20, 40, 80, 160
FIRST_WORK = 200_000
TERMWISE = "same", "add", "hadamard", "laplace", "borel", "derivative", "integral"
MAX_PARTS = 200  # a larger formula is too slow to prove


def prepare(f: PowerSeries, start: int, stop: int) -> None:
    """Before f[start:stop] is read, give each costly part a quicker twin if that pays."""
    known = _known(_node(f))
    if stop <= ONE_BY_ONE[-1] or is_counting():
        return
    width = stop - max(start, known)
    for part, reach in _costly_parts(f, stop):
        node = _node(part)
        if _inner(node)[2].twin is None and _known(node) < reach <= memory_limit() // 16:
            _consider(part, reach, width, is_far=start - known > 4 * width)


def _node(f: PowerSeries) -> Node:
    node: Node = getattr(f, "_node")  # noqa: B009
    return node


def _known(node: Node) -> int:
    return max((node.start or 0) + len(node.values), 0)


def _inner(node: Node) -> Term:
    """Return the node that others read in place of this one, since sums are merged."""
    if isinstance(node, Linear) and len(node.terms) == 1 and node.terms[0][0]:
        return node.terms[0]
    return mpq(1), 0, node


def _costly_parts(f: PowerSeries, stop: int) -> Iterator[tuple[PowerSeries, int]]:
    """Yield the parts that need all earlier terms, each with about how far it will be read."""
    stack, seen = [(f, stop)], set[int]()
    while stack and len(seen) < MAX_PARTS:
        f, stop = stack.pop()
        formula = formula_of(f)
        if formula is None or id(f) in seen or isinstance(_node(f), Leaf):
            continue
        seen.add(id(f))
        match formula:
            case Operation(operator, operands) if operator in TERMWISE:
                stack += [(g, stop) for g in operands]
            case Opaque(_, parts):
                stack += [(g, stop) for g in parts]
            case Operation("multiply", (a, b)) if _is_polynomial(a) or _is_polynomial(b):
                stack += [(a, stop), (b, stop)]
            case Operation("divide", (a, b)) if _exponent(b) is not None:
                stack.append((a, stop))
            case Operation("compose", (a, b)) if (stride := _exponent(b)) and stride > 0:
                stack.append((a, stop // stride))
            case Section(a, step, _):
                stack.append((a, stop * step))
            case Function(_, a, expansion):
                with suppress(FpsError, ZeroDivisionError):  # the read will word it better
                    stack.append((expansion(), stop))
            case Power(a, exponent) if exponent == 1:
                stack.append((a, stop))
            case Unknown(system, _) if not any(_node(f) is _node(u) for u in system.solutions):
                pass  # it is being computed
            case Operation() | Power() | Unknown() | Substitution() | Partial() | Forced():
                yield f, stop


def _closed(f: PowerSeries) -> RationalSeries | None:
    form = f if isinstance(f, RationalSeries) else getattr(getattr(f, "_node", None), "form", None)
    return form if isinstance(form, RationalSeries) else None


def _is_polynomial(f: PowerSeries) -> bool:
    return _is_short(f) and (form := _closed(f)) is not None and len(form._denominator) == 1


def _exponent(f: PowerSeries) -> int | None:
    """Return k if the series is a multiple of z^k."""
    form = _closed(f)
    return form._shift if form is not None and form._is_monomial() else None


def _is_short(f: PowerSeries) -> bool:
    form, most = _closed(f), products.SHORT_TERMS
    return (
        form is not None
        and form._numerator.has_at_most(most)
        and form._denominator.has_at_most(most)
    )


def _consider(f: PowerSeries, reach: int, width: int, is_far: bool) -> None:
    if (survey := _survey(f)) is None:
        return
    is_recursive, ring = survey
    operands = _made_from(f)[0]
    if is_recursive or (width < BULK_MIN_TERMS and not is_far):
        first = ONE_BY_ONE[ring]
    elif len(operands) > 1 or not _is_polynomial(operands[0]):
        first = IN_BULK[ring]
    elif is_far and not ring:
        first = FAR_BY_SHORT_RULE
    else:
        return
    if reach >= first:
        fourfolds = ((reach // ONE_BY_ONE[-1 if ring else 0]).bit_length() - 1) // 2
        level = min(fourfolds, len(GUESSED_TERMS) - 1)
        work = min(FIRST_WORK * 4**level, work_limit())
        _attempt(f, GUESSED_TERMS[level], work, is_recursive and not ring)


def _attempt(f: PowerSeries, terms: int, work: int, may_be_inverse: bool) -> None:
    factor, shift, node = _inner(_node(f))
    if work <= node.searched:
        return
    try:
        with allowance(work):
            inverse = lagrange.proved_inverse(f) if may_be_inverse else None
            twin = inverse or _node(Prover.equation(f, "recurrence", terms).series())
    except LimitError:
        return  # under another limit it may succeed
    except (FpsError, ZeroDivisionError):  # if the stream is at fault, the read will say so
        node.searched = work
    else:
        node.twin = twin if node is _node(f) else products.scale(twin, 1 / factor, -shift)


def _survey(f: PowerSeries) -> tuple[bool, int] | None:
    """Say whether a formula has unknowns, and which ring it has; `None` if it has no proofs."""
    kinds, names, is_recursive = set[type](), set[str](), False
    for count, g in enumerate(walk([f], lambda g: _made_from(g)[0])):
        operands, numbers = _made_from(g)
        if not (operands or numbers) or count > MAX_PARTS:
            return None
        kinds.update(map(type, numbers))
        names.update(symbol_names(numbers))
        match formula_of(g):
            case Unknown() | Operation("reversion", _):
                is_recursive = True
    if not all(issubclass(kind, mpq | Parametric | AlgebraicNumber) for kind in kinds):
        return None
    return is_recursive, 0 if kinds == {mpq} else 1 + min(len(names), 2)


def _made_from(f: PowerSeries) -> tuple[Sequence[PowerSeries], Sequence[Scalar]]:
    """Return the series and the numbers in a formula. An opaque one has neither."""
    if isinstance(f, RationalSeries):
        return (), [c for block in (f._numerator, f._denominator) for _, c in block.terms()]
    match formula := formula_of(f):
        case Substitution(a, values):
            return (a,), list(values.values())
        case Forced(Recurrence(operator, _), right):
            return (right,), [c for p in operator.coefficients for c in p]
        case Equivalent(_, reads):
            return reads, [mpq(1)]
        case Unknown(system, _):
            return system.sides, [c for head in system.initial for c in head]
        case Recurrence(operator, _):
            return (), [*f[: operator.order + 1], *(c for p in operator.coefficients for c in p)]
    return operands_of(formula), ()
