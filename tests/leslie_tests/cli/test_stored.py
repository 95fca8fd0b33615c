"""Output that is written down elsewhere: in the manual, and in users' JSON files."""

import json
import re
import shlex
from pathlib import Path

import pytest

from .conftest import ROOT

PAGE = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"^\$ leslie (.*)\n((?:(?!\$ |```).*\n)*)", PAGE, re.MULTILINE)

# Never regenerate this file: every release must still match it.
SAMPLES = json.loads(Path(__file__).with_name("format_1.json").read_text())
SENTENCES = {"notes", "warnings", "undefined", "reason", "error"}


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


def test_the_manual_shows_every_command():
    assert {words.split()[0] for words, _ in EXAMPLES} == {
        "analyze",
        "project",
        "kneading",
        "check",
    }


@pytest.mark.parametrize(("words", "shown"), EXAMPLES, ids=[words for words, _ in EXAMPLES])
def test_the_manual(leslie, words, shown):
    assert leslie(*shlex.split(words)).out == shown


def known_part(new, old):
    """Drop the keys that have been added since, and let sentences be reworded."""
    if isinstance(old, dict):
        return {
            key: old[key]
            if key in SENTENCES and type(new[key]) is type(old[key])
            else known_part(new[key], old[key])
            for key in old
        }
    if isinstance(old, list):
        return [known_part(*pair) for pair in zip(new, old, strict=True)]
    return new


@pytest.mark.parametrize("words", SAMPLES)
def test_json_keeps_its_format(leslie, words):
    run = leslie(*words.split())
    assert run.out.count("\n") == 1
    assert known_part(run.json, SAMPLES[words]) == SAMPLES[words]
