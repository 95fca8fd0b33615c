import os
import sys
from contextlib import suppress

from tests.benchmarks import race, report
from tests.benchmarks.grid import closed, series, streams
from tests.benchmarks.measure import Timing
from tests.benchmarks.peers import tools

GRIDS = {"series": series, "closed": closed, "streams": streams}
# Many short turns, so that a slow spell of the machine falls on every entry alike.
TIMING = Timing(patience=10, rounds=8, turn=0.003, enough=0.15, batched=True)
PEER_SECONDS = 1  # a cell that takes every peer longer is left out
MIN_LENGTH = 2


def _options():
    parser = race.parser("tests.benchmarks.grid", "Race other tools on every operation and ring.")
    parser.add_argument("grids", nargs="*", help=f"any of {', '.join(GRIDS)} (default: all)")
    for flag, table in (("operations", "OPERATIONS"), ("rings", "RINGS")):
        names = list({name: None for grid in GRIDS.values() for name in getattr(grid, table)})
        parser.add_argument(
            f"-{flag[0]}",
            f"--{flag}",
            nargs="+",
            choices=names,
            metavar="NAME",
            help=", ".join(names),
        )
    parser.add_argument("-n", "--lengths", nargs="+", type=int, help="instead of each grid's own")
    parser.add_argument("--seed", type=int, default=0, help="of the inputs")
    parser.add_argument("-t", "--times", action="store_true", help="print each cell's times")
    parser.add_argument("--worst", type=int, default=3, help="how many of the worst cells to list")
    options = parser.parse_args()
    if unknown := set(options.grids) - set(GRIDS):
        parser.error(f"unknown grids: {', '.join(sorted(unknown))}")
    if min(options.lengths or [MIN_LENGTH]) < MIN_LENGTH:
        parser.error(f"a length must be at least {MIN_LENGTH}")
    return options


def _run(name, options):
    """Print one grid, and return whether it had no fault."""
    grid = GRIDS[name]
    operations = [o for o in grid.OPERATIONS if o in (options.operations or [o])]
    rings = [ring for ring in grid.RINGS if ring in (options.rings or [ring])]
    lengths = options.lengths or grid.LENGTHS
    if not (operations and rings):
        return True

    def outcomes(operations, rings):
        cells = (
            race.Workload(
                f"{operation} {ring} {n}",
                *grid.entries(operation, ring, n, options.seed),
                about=f"{grid.OPERATIONS[operation]}, seed {options.seed}",
            )
            for operation in operations
            for ring in rings
            for n in lengths
        )
        return race.race(cells, TIMING, options, PEER_SECONDS)

    print(f"\nRatios for {name}, at lengths {', '.join(map(str, lengths))}:\n")
    if options.times:
        seen = report.table(outcomes(operations, rings), memory=False)
    else:
        seen = []
        report.header("operation", *(grid.RINGS[ring] for ring in rings))
        for operation in operations:
            groups = [list(outcomes([operation], [ring])) for ring in rings]
            texts = (" / ".join(report.ratio(o, unit="") for o in group) for group in groups)
            report.row(grid.OPERATIONS[operation], *texts)
            seen += [outcome for group in groups for outcome in group]
    return report.summary(seen, name, options.worst, memory=False)


def main():
    options = _options()
    if hasattr(os, "sched_setaffinity"):  # shared cores differ in speed, so all entries get one
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with suppress(ImportError):
        tools.pari()  # started once, for all the forked processes
    sound = [_run(name, options) for name in options.grids or GRIDS]
    return 0 if all(sound) else 1


if __name__ == "__main__":
    sys.exit(main())
