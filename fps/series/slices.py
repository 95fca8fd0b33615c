"""Slices of several closed forms at once."""

from collections.abc import Sequence

from fps.kernels import far
from fps.kernels.block import Block
from fps.scalars.number import Scalar
from fps.series.closed import RationalSeries


def slices(forms: Sequence[RationalSeries], start: int, stop: int) -> list[list[Scalar]]:
    """Return f[start:stop] for each closed form, sharing the work among equal denominators."""
    groups: dict[Block, list[int]] = {}
    for k, form in enumerate(forms):
        if 0 <= form._shift <= start and form and not form._modulus:
            groups.setdefault(form._bottom, []).append(k)
    found: dict[int, list[Scalar]] = {}
    for bottom, members in groups.items():
        tops = [forms[k]._top.shift(forms[k]._shift) for k in members]
        found.update(zip(members, far.slices(tops, bottom, start, stop), strict=True))
    return [found[k] if k in found else form[start:stop] for k, form in enumerate(forms)]
