"""`python -m leslie` is the `leslie` command."""

import sys

from leslie.cli import main

if __name__ == "__main__":
    sys.exit(main())
