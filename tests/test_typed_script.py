"""What a type checker tells a user, and that it is true."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path
from types import UnionType
from typing import get_args, get_origin

import pytest

from leslie import LeslieError

from . import typed_script
from .promises.test_public_names import surface

ROOT = Path(__file__).parents[1]
UNKNOWABLE = {
    "fps.to_sympy",  # SymPy ships no types
    "fps.from_sympy",
    "fps.symbols",  # one or a tuple, as only the text can tell
    *("fps.exact", "fps.subs", "fps.diff"),  # in their last overload, for lists of any depth
}
RESULTS = {  # of classes that have no public name
    "leslie.check(herd)['']": ("passed", "digits", "exact", "claimed", "reason"),
    "herd.periodic_limit([])": ("period", "total_period", "average", "cycle"),
    "fps.compare(1, 1)": ("digits", "error"),
}


@pytest.fixture(scope="module")
def mypy(tmp_path_factory):
    """Check a text as a user's file. As for an installed package, only its own errors count."""
    folder = tmp_path_factory.mktemp("typed")

    def run(text):
        (folder / "script.py").write_text(text, "utf-8")
        done = subprocess.run(
            [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "script.py"],
            cwd=folder,
            env=os.environ | {"MYPYPATH": str(ROOT)},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def test_kinds_are_inferred_and_mistakes_reported(mypy):
    text = inspect.getsource(typed_script)
    mypy(text)
    mypy(text + "edited = True\n")  # now the packages come from mypy's cache, which loses details


def test_no_public_call_returns_any(mypy):
    names = [x.partition("(")[0].replace("leslie.MultisiteLeslie.", "sites.") for x in surface()]
    asked = [re.sub(r"^(\w+\.\w+)\.", r"instance(\1).", name) for name in names]
    asked += [f"{result}.{member}" for result, members in RESULTS.items() for member in members]
    head = """
import fps, leslie, typing
T = typing.TypeVar("T")
def instance(kind: typing.Callable[..., T]) -> T: raise NotImplementedError
herd = leslie.Leslie([1], [])
sites = leslie.MultisiteLeslie([[[1]]], [])
"""
    output = mypy(head + "".join(f"reveal_type({x})\n" for x in asked))
    types = dict(zip(asked, re.findall('Revealed type is "(.*)"', output), strict=True))
    untyped = {name for name, text in types.items() if returns_any(text)}
    assert sorted(untyped - UNKNOWABLE) == []
    assert "fps.to_sympy" in untyped  # or the search is blind


def returns_any(text):
    """Look for `Any` outside the lists of parameters."""
    text, count = text.removeprefix("Overload("), 1
    while count:
        text, count = re.subn(r"\([^()]*\)", "", text)
    return bool(re.search(r"\bAny\b", text))


def is_of(value, kind):
    if isinstance(kind, UnionType):
        return any(is_of(value, option) for option in get_args(kind))
    if (container := get_origin(kind)) is not None:
        return isinstance(value, container) and all(is_of(x, *get_args(kind)) for x in value)
    return isinstance(value, kind)


@pytest.mark.parametrize(
    "part",
    [
        function
        for _, function in inspect.getmembers(typed_script, inspect.isfunction)
        if function.__module__ == typed_script.__name__
    ],
)
def test_the_inferred_types_are_the_true_ones(part, monkeypatch):
    def assert_type(value, kind):
        assert is_of(value, kind)

    monkeypatch.setattr(typed_script, "assert_type", assert_type)
    part()


@pytest.mark.parametrize("mistake", typed_script.MISTAKES)
def test_what_is_reported_does_fail(mistake):
    with pytest.raises((TypeError, AttributeError, LeslieError)):
        mistake()
