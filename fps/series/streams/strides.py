"""Expressions in z^k are computed k times shorter, and stretched once at the end."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd

from fps.scalars.number import Scalar
from fps.scalars.rational import ONE
from fps.series.streams.engine import Node
from fps.series.streams.nodes import UNIT, Linear, Stretch
from fps.series.streams.sources import Closed


def _stride(node: Node) -> int:
    if isinstance(node, Closed):
        form = node.form
        return gcd(form._shift, form._top.stride(), form._bottom.stride())
    if isinstance(node, Linear):
        return gcd(*(gcd(k, 0 if g is UNIT else _plain_stride(g)) for _, k, g in node.terms))
    return _plain_stride(node)


def _plain_stride(node: Node) -> int:
    return node.stride if isinstance(node, Stretch) else 1


def _squeezed(node: Node, stride: int) -> Node:
    if isinstance(node, Closed):
        return node if node.form._is_constant() else Closed(node.form._section(stride, 0))
    if isinstance(node, Linear):
        return Linear((c, k // stride, _squeezed(g, stride)) for c, k, g in node.terms)
    assert isinstance(node, Stretch)
    return stretched(node.inner, node.stride // stride, node.factor)


def stretched(node: Node, stride: int, factor: Scalar = ONE) -> Node:
    return node if stride == 1 and factor == 1 else Stretch(node, factor, stride)


def deflated(*nodes: Node) -> tuple[int, list[Node]]:
    """Return the largest k for which all are plainly series in z^k, and them as series in z."""
    stride = 0
    for node in sorted(nodes, key=lambda node: isinstance(node, Closed)):  # the quick ones first
        if (stride := gcd(stride, _stride(node))) == 1:
            break
    return (1, [*nodes]) if stride < 2 else (stride, [_squeezed(node, stride) for node in nodes])


def commuting(build: Callable[..., Node], *nodes: Node) -> Node:
    """Apply an operation that commutes with z -> z^k."""
    if len(nodes) > 1 and all(isinstance(node, Closed) for node in nodes):
        return build(*nodes)
    stride, short = deflated(*nodes)
    return stretched(build(*short), stride)
