"""Bounds on the root of the Euler-Lotka equation, from bounds on its sum."""

from collections.abc import Callable

from flint import arb

LOW, HIGH = 0, 1
MAX_STEPS = 200


def outer(value: arb, side: int) -> arb:
    """Return one end of a ball around a non-negative number."""
    if side == HIGH:
        return value.upper()
    return value.lower() if value > 0 else arb(0)


def bound_root(
    renewal: Callable[[arb], arb | None], side: int, lasting: arb, safe: arb, bits: int
) -> arb | None:
    """Bound the larger of the root and `lasting`, by the best trial of the Illinois method.

    `renewal` bounds the sum at 1/λ, and does so for every λ above `safe`, if for any. The sum has
    no constant term, so where it is y, the root lies between λ and λ·y: each trial proves a bound.
    The method follows h = log y against t = log(λ - lasting), which is nearly straight both far
    from the sum's singularity and next to it.
    """
    if lasting > 0 and (edge := renewal(1 / lasting)) is not None and edge <= 1:
        return lasting
    close = arb(2) ** (8 - bits)
    best = lasting if side == LOW else None
    t, stride, last = safe.max(arb(1)).log().mid(), arb(1), None
    ends: dict[bool, tuple[arb, arb | None]] = {}  # (t, h), by whether λ was below the root
    for _ in range(MAX_STEPS):
        discount = (1 / (lasting + t.exp())).mid()
        h = None
        if (y := renewal(discount)) is None:
            if not ends:
                break
        elif y.is_zero():
            return lasting
        else:
            bound = outer((y.max(arb(1)) if side == HIGH else y.min(arb(1))) / discount, side)
            best = bound if best is None or (bound < best) == (side == HIGH) else best
            if abs(h := y.log().mid()) < close:
                break
        below = h is None or bool(h > 0)
        ends[below] = t, h
        if len(ends) < 2:
            floor = (lasting * close).log().mid() if lasting > 0 else None
            if floor is not None and not below and t <= floor:
                break
            t, stride = (t + stride if below else t - stride).mid(), 2 * stride
            t = floor if floor is not None and t < floor else t
            continue
        if below == last and (stale := ends[not below])[1] is not None:
            ends[not below] = stale[0], stale[1] / 2
        (a, above), (b, under), last = ends[True], ends[False], below
        if (b.exp() - a.exp()) * discount < close:
            break
        if above is None or under is None:
            t = ((a + b) / 2).mid()
        else:
            t = ((b * above - a * under) / (above - under)).mid()
    return best if best is None or best > lasting else lasting
