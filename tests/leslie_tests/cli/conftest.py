import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from leslie.cli import main

ROOT = Path(__file__).resolve().parents[3]
USA = ROOT / "docs" / "examples" / "usa_1966.csv"
WHALE = ROOT / "docs" / "examples" / "killer_whale.csv"

HERD = "age,survival,fertility\n0,0.6,0\n1,0.8,3\n2,0.4,2\n3,0.3,1\n4,0,1\n"
BEETLE = "0,0,6\n1/2,0,0\n0,1/3,0\n"
START = "10,20,30,40,50"


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def row(self, start):
        """The words after `start`, on the one line that begins with it."""
        [line] = [x.strip() for x in self.out.splitlines() if x.strip().startswith(start + " ")]
        return line.removeprefix(start).split()


@pytest.fixture
def leslie(capsys):
    def run(*words):
        return Run(main(list(map(str, words))), *capsys.readouterr())

    return run


@pytest.fixture
def file(tmp_path):
    def write(text, name="model.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def herd(file):
    return file(HERD, "herd.csv")
