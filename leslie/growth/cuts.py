"""An infinite model cut after some classes, in ball arithmetic.

Every sum grows with every rate. So the classes that were read, followed for ever by the least and
then by the greatest rates that the tail may have, bound it from both sides.
"""

from collections.abc import Sequence
from typing import Any

from flint import arb, arb_mat, arb_poly

from fps import toolkit
from fps.toolkit import ZERO, reals
from leslie.growth.formulas import spectral_radius
from leslie.inputs import Matrix, is_zero
from leslie.schedules import Promise

LOW, HIGH = 0, 1
Block = Any  # an arb_mat, or None for a bound that is infinite
MAX_ROOT_STEPS = 200


class Cut:
    """The classes first, ..., first + n - 1 and their tail, at the working precision `bits`."""

    def __init__(self, promise: Promise, n: int, bits: int, first: int = 1) -> None:
        self.n, self.bits = n, bits
        self.sites = len(promise.rates(first)[0])
        toolkit.reserve(4 * n * self.sites**2, 2 * bits, "Bounds this tight")
        self.alive = [self._identity()]
        births = []
        for i in range(first, first + n):
            fertility, survival = map(self._ball, promise.rates(i))
            births.append(fertility * self.alive[-1])
            self.alive.append(survival * self.alive[-1])
        self._births = [
            [arb_poly([0, *(b[i, j] for b in births)]) for j in range(self.sites)]
            for i in range(self.sites)
        ]
        # By side, then (fertility, survival).
        self.tails: list[list[Block]] = [[], []]
        last = first + n - 1
        following = promise.rates(last + 1)  # holding it to tail(last) catches a slip by one
        for k, schedule in enumerate(promise.schedules):
            if schedule.head is not None and len(schedule.head) <= last + 1:
                low = high = self._ball(following[k])
            else:
                promised = promise.above(last)
                low, high = self._identity() * 0, promised and self._ball(promised[k])
            self.tails[LOW].append(low)
            self.tails[HIGH].append(high)

    def _identity(self) -> Block:
        return arb_mat([[int(i == j) for j in range(self.sites)] for i in range(self.sites)])

    def _ball(self, block: Matrix) -> Block:
        # Twice the bits, since a rate that is an enclosure loses some of its own.
        return arb_mat([[reals.ball(value, 2 * self.bits) for value in row] for row in block])

    def radius(self, block: Block, side: int) -> Any:
        """Return a bound, as an exact ball, on the spectral radius of a non-negative block."""
        if block is None or not all(entry.is_finite() for entry in block.entries()):
            return None if side == HIGH else arb(0)
        value = block[0, 0]
        if self.sites > 1:
            ends = [[max(reals.endpoints(x)[side], ZERO) for x in row] for row in block.tolist()]
            exact = spectral_radius([list(row) for row in ends])
            value = arb(0) if is_zero(exact) else reals.ball(exact, self.bits)
        return value.upper() if side == HIGH else value.lower().max(arb(0)).mid()

    def _lingering(self, discount: arb, side: int) -> Block:
        """Return the sum of all later survivors, each step weighted by `discount`."""
        survival, alive = self.tails[side][1], self.alive[-1]
        if _vanishes(alive):
            return alive
        rate = self.radius(survival, HIGH)
        if rate is None or not rate * discount < 1:
            return None
        try:
            return (self._identity() - survival * discount).solve(alive) * discount**self.n
        except ZeroDivisionError:  # too close to diverging for this precision
            return None

    def _late_births(self, discount: arb, side: int) -> Block:
        fertility = self.tails[side][0]
        if _vanishes(self.alive[-1]) or _vanishes(fertility):
            return self._identity() * 0
        lingering = self._lingering(discount, side)
        return None if fertility is None or lingering is None else fertility * lingering * discount

    def renewal(self, discount: arb, side: int) -> Any:
        """Bound the spectral radius of the Euler-Lotka sum, at 1/λ = `discount`."""
        late = self._late_births(discount, side)
        if late is None:
            return None
        return self.radius(
            arb_mat([[p(discount) for p in row] for row in self._births]) + late, side
        )

    def survivors(self, discount: arb, side: int, site: int = 0) -> Any:
        """Bound the discounted sum of those who began in the first class, at this site."""
        late = self._lingering(discount, side)
        if late is None:
            return None
        early = arb_poly([_column_sum(block, site) for block in self.alive[:-1]])
        return early(discount) + _column_sum(late, site)

    def squared_lifespan(self, side: int, site: int) -> Any:
        """Bound the sum of 2k + 1 times their share that is alive k steps later."""
        late = self._lingering(arb(1), side)
        if late is None:
            return None
        early = sum((2 * k + 1) * _column_sum(x, site) for k, x in enumerate(self.alive[:-1]))
        if _vanishes(late):
            return early
        # With N = (I - B)^-1, the sum of (2(n + k) + 1)·B^k is (2n - 1)·N + 2N².
        again = (self._identity() - self.tails[side][1]).solve(late)
        return early + _column_sum(late * (2 * self.n - 1) + again * 2, site)

    def mean_age(self, discount: arb, side: int) -> Any:
        """Bound the generation time of a single site."""
        late = self._late_births(discount, side)
        if late is None:
            return None
        early = self._births[0][0].derivative()(discount) * discount
        if _vanishes(late):
            return early
        return early + late[0, 0] * (self.n + 1 / (1 - self.tails[side][1][0, 0] * discount))

    def growth(self, side: int) -> Any:
        """Bound λ: the larger of the Euler-Lotka root and the tail's own survival."""
        lasting = self.radius(self.tails[side][1], side)
        if lasting is None or (root := self._root(side, lasting)) is None:
            return lasting if side == LOW else None
        return root.max(lasting)

    def _root(self, side: int, lasting: arb) -> Any:
        """Bound the root by the best of the trials that the Illinois method makes.

        The sum has no constant term, so where its value at μ is y, the root 1/λ lies between μ and
        μ/y. Hence each trial proves a bound, and h = log y against t = log μ has slope 1 or more.
        """
        t, best, last = -(2 * lasting).max(arb(1)).log().mid(), None, None
        ends: dict[bool, list[Any]] = {}  # by whether the trial was beyond the root: [t, h]
        for _ in range(MAX_ROOT_STEPS):
            discount = t.exp().mid()
            h: Any = None
            if (y := self.renewal(discount, side)) is None:
                if not ends:
                    return None
            elif y.is_zero():
                return y
            else:
                bound = (y.max(arb(1)) if side == HIGH else y.min(arb(1))) / discount
                best = (
                    bound if best is None else best.min(bound) if side == HIGH else best.max(bound)
                )
                if abs(h := y.log().mid()) < arb(2) ** (24 - self.bits):
                    break
            beyond = h is None or h > 0
            ends[beyond] = [t, h]
            if len(ends) < 2:
                t = (t - h).mid()
                continue
            if beyond == last and ends[not beyond][1] is not None:
                ends[not beyond][1] /= 2
            (a, below), (b, above), last = ends[False], ends[True], beyond
            t = ((a + b) / 2 if above is None else (a * above - b * below) / (above - below)).mid()
        return best


def _vanishes(block: Block) -> bool:
    return block is not None and all(entry.is_zero() for entry in block.entries())


def _column_sum(block: Block, j: int) -> arb:
    column: Sequence[arb] = [block[i, j] for i in range(block.nrows())]
    return sum(column, arb(0))
