"""Where the tests and the benchmark find other people's data (docs/data.md)."""

import os
from pathlib import Path

SETTING = "LESLIE_DATA"
DEFAULT = Path(__file__).resolve().parents[2] / "shared" / "data"


def folder(environment):
    """Return the folder. A named one must exist, or a typing error would skip tests silently."""
    if not (name := environment.get(SETTING)):
        return DEFAULT
    if not (path := Path(name).expanduser().resolve()).is_dir():
        raise NotADirectoryError(f"{SETTING} is {name!r}, which is not a folder.")
    return path


FOLDER = folder(os.environ)
