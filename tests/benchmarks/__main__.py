import argparse
import sys

from tests.benchmarks.race import TARGETS, race
from tests.benchmarks.scaling import scaling


def main():
    known = [*TARGETS, "read"]
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description="Race other tools.")
    parser.add_argument("workloads", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    parser.add_argument("--scaling", action="store_true", help="print the scaling table instead")
    parser.add_argument("--patience", type=int, default=120, help="seconds allowed to each entry")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(known):
        parser.error(f"unknown workloads: {', '.join(sorted(unknown))}")
    names = options.workloads or known
    if options.scaling:
        return scaling(names, options.patience)
    return 0 if race([name for name in names if name in TARGETS], options.patience) else 1


if __name__ == "__main__":
    sys.exit(main())
