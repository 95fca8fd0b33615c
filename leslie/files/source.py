"""From a path to a grid. The content decides the format, whatever the file is called."""

import os

from leslie.errors import ModelError
from leslie.files.grid import MAX_BYTES, Grid, clean
from leslie.files.options import FilePath, Options
from leslie.files.text import text_grid
from leslie.files.workbook import workbook_grid

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"\x1f\x8b": "compressed (gzip, or R's .rds)",
    b"%PDF": "a PDF",
    b"\x93NUMPY": "a NumPy array",
    b"MATLAB ": "a MATLAB file",
}


def open_grid(path: FilePath, options: Options) -> Grid:
    name = clean(os.fsdecode(path))
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)  # a pipe has no size to ask for
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise ModelError(f"{name}: the file cannot be opened ({reason}).") from None
    if len(content) > MAX_BYTES:
        raise ModelError(f"{name}: the file passes the limit of {MAX_BYTES >> 20} MiB.")
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise ModelError(f"{name}: the file is {kind}. Save it as CSV or plain xlsx.")
    reader = workbook_grid if content.startswith(b"PK\x03\x04") else text_grid
    grid = reader(name, content, options)
    if not grid.rows:
        raise grid.error("it is empty.")
    return grid
