"""Draw the life cycle of the killer whale, as the README shows it.

Run as: python docs/examples/life_cycle.py [OUT]
"""

import sys
from pathlib import Path

import leslie

whale = leslie.read(Path(__file__).with_name("killer_whale.csv"), births="first-row")
ax = leslie.plot(whale, "life_cycle", labels=["yearling", "juvenile", "mature", "past breeding"])
out = sys.argv[1] if len(sys.argv) > 1 else "life_cycle.png"
ax.figure.savefig(out, dpi=130, bbox_inches="tight")
