"""The two streams: results on stdout, messages and progress on stderr."""

import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import TextIO, TypeVar

T = TypeVar("T")

_SPELLED = str.maketrans({"λ": "lambda", "Δ": "Delta", "·": "*", "ℓ": "l"})


def encodable(text: str, stream: TextIO) -> str:
    """Return a text that the stream can encode, with the symbols spelled out if need be."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return text.translate(_SPELLED).encode(encoding, "backslashreplace").decode(encoding)
    return text


def write(lines: Iterable[str]) -> None:
    for line in lines:
        print(encodable(line, sys.stdout))
    sys.stdout.flush()  # keeps results and messages in order


def tell(message: str) -> None:
    with suppress(OSError):  # results are still wanted when nobody reads the messages
        print(encodable(f"leslie: {message}", sys.stderr), file=sys.stderr)


def progress(
    items: Iterable[T], doing: str, total: int | None = None
) -> AbstractContextManager[Iterable[T]]:
    """Give the items back, under a bar that is shown on a terminal and erased at the end."""
    if not sys.stderr.isatty():
        return nullcontext(items)
    from tqdm import tqdm

    shape = "{l_bar}{bar}| {n_fmt}/{total_fmt} [{elapsed}]"
    return tqdm(items, doing, total, leave=False, miniters=1, bar_format=shape)
