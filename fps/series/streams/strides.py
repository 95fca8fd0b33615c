"""Expressions in z^k are computed k times shorter (deflated), and inflated once at the end."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd

from fps.scalars.number import Scalar
from fps.scalars.rational import ONE
from fps.series.streams.engine import Node
from fps.series.streams.leaves import Closed
from fps.series.streams.nodes import Inflated, Linear


def deflate(node: Node, stride: int) -> Node:
    """Return a series in z^stride as one in z."""
    if isinstance(node, Closed):
        return node if node.form._is_constant() else Closed(node.form._deflated(stride))
    if isinstance(node, Linear):
        return Linear((c, k // stride, deflate(g, stride)) for c, k, g in node.terms)
    assert isinstance(node, Inflated)
    return inflate(node.inner, node.step // stride, node.factor)


def inflate(node: Node, stride: int, factor: Scalar = ONE) -> Node:
    return node if stride == 1 and factor == 1 else Inflated(node, factor, stride)


def commuting(build: Callable[..., Node], a: Node, b: Node | None = None) -> Node:
    """Apply an operation that commutes with z -> z^k."""
    if b is None:
        stride = a.stride()
        return build(a) if stride < 2 else inflate(build(deflate(a, stride)), stride)
    first, second = (b, a) if type(a) is Closed else (a, b)  # the quick one first
    stride = 1 if type(first) is Closed else first.stride()
    if stride == 1 or (stride := gcd(stride, second.stride())) < 2:
        return build(a, b)
    return inflate(build(deflate(a, stride), deflate(b, stride)), stride)
