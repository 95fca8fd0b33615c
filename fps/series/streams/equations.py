"""Quotients and functions of nodes. Each solves its own equation, and has a bulk kernel."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from fps.kernels import elementary, quotient
from fps.kernels.block import Block
from fps.kernels.rational_block import block_of
from fps.scalars.algebraic.number import rational_power
from fps.scalars.rational import ONE, Rational
from fps.scalars.residue import Residue
from fps.series.requirements import power_valuation
from fps.series.streams import products
from fps.series.streams.engine import Node, Task, ZeroTest, fetch, floor_of, valuation_of
from fps.series.streams.modular import root_rule
from fps.series.streams.nodes import UNIT, Deferred, Derivative, Integral, Recursive, tail_of
from fps.series.streams.products import SHORT_TERMS, add, natural_power, scale
from fps.series.streams.sources import Closed


def multiply(a: Node, b: Node) -> Node:
    """Return a product; one with a short closed form is a short recurrence."""
    for factor, other in ((a, b), (b, a)):
        if isinstance(factor, Closed) and factor.is_small and not isinstance(other, Closed):
            top, bottom = factor.form._top, factor.form._bottom
            if len(bottom) > 1 and top.has_at_most(SHORT_TERMS) and bottom.has_at_most(SHORT_TERMS):
                above, below = map(Closed, factor.form._parts())
                return Deferred(partial(_quotient, products.multiply(above, other), below))
    return products.multiply(a, b)


def divide(a: Node, b: Node, is_zero: ZeroTest = bool) -> Node:
    if isinstance(b, Closed):
        return multiply(a, Closed(1 / b.form))
    return Deferred(partial(_quotient, a, b, is_zero))


def _quotient(a: Node, b: Node, is_zero: ZeroTest = bool) -> Task[Node]:
    """q = (a - (b - its first term) * q) / that term."""
    shift = yield from valuation_of(b, is_zero)
    [leading] = b.read(shift, shift + 1)
    low = yield from floor_of(a)

    def bulk(high: int) -> Task[Block]:
        top = block_of((yield from fetch(a, low, high + shift)))
        if not len(top):
            return top
        zeros = top.valuation()
        length = high + shift - low - zeros
        bottom = block_of((yield from fetch(b, shift, shift + length)))
        return quotient.quotient(top.shift(-zeros), bottom, length).shift(zeros)

    q = Recursive(low - shift, bulk)
    rest = Closed(b.form - leading) if isinstance(b, Closed) else tail_of(b, shift + 1, 1)
    q.rule = add(scale(a, 1 / leading, -shift), scale(products.multiply(rest, q), -1 / leading))
    return q


def derivative(node: Node) -> Node:
    if isinstance(node, Closed) and node.is_small:
        return Closed(node.form.derivative())
    return Derivative(node)


def _unknown(f: Node, kernel: Callable[[Block, int], Block]) -> Recursive:
    def bulk(high: int) -> Task[Block]:
        return kernel(block_of((yield from fetch(f, 0, high))), high)

    return Recursive(0, bulk)


def _regular(f: Node) -> Node:
    """Return a node known to have no negative powers, as one that says so in its `start`."""
    return f if f.floor >= 0 else tail_of(f, 0, 0)


def exp(f: Node) -> Node:
    """h = 1 + the integral of f' h."""

    def build() -> Task[Node]:
        yield from floor_of(f)
        h = _unknown(f, elementary.exp)
        h.rule = add(UNIT, Integral(multiply(derivative(_regular(f)), h)))
        return h

    return Deferred(build, UNIT)


def sin(f: Node) -> Node:
    """s = the integral of f' c, and c = 1 - the integral of f' s."""

    def build() -> Task[Node]:
        yield from floor_of(f)
        sine, cosine, slope = _unknown(f, elementary.sin), Recursive(), derivative(_regular(f))
        sine.rule = Integral(multiply(slope, cosine))
        cosine.rule = add(UNIT, scale(Integral(multiply(slope, sine)), -ONE))
        return sine

    return Deferred(build, UNIT)


def power(f: Node, exponent: Rational, is_zero: ZeroTest = bool) -> Node:
    """For u = f over its first term, u**r = h = 1 + the integral of r h u'/u."""
    if exponent.denominator == 1:
        return natural_power(f if exponent >= 0 else divide(UNIT, f, is_zero), abs(int(exponent)))

    def build() -> Task[Node]:
        valuation = yield from valuation_of(f, is_zero)
        [leading] = f.read(valuation, valuation + 1)
        shift, factor = power_valuation(valuation, exponent), rational_power(leading, exponent)
        if isinstance(f, Closed):
            u = scale(f, 1 / leading, -valuation)
        else:
            u = scale(tail_of(f, valuation, 0), 1 / leading)
        if isinstance(leading, Residue):  # the integral would divide by the modulus
            order = int(exponent.denominator)
            root = _unknown(u, lambda block, length: elementary.power(block, ONE / order, length))
            root.rule = root_rule(root, u, order)
            return scale(power(root, exponent * order), factor, shift)
        h = _unknown(u, lambda block, length: elementary.power(block, exponent, length))
        h.rule = add(UNIT, Integral(multiply(scale(divide(derivative(u), u), exponent), h)))
        return scale(h, factor, shift)

    return Deferred(build, f if exponent > 0 else None)
