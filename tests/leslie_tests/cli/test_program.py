import io
import os
import subprocess
import sys

import pytest

from leslie.cli import main

from .conftest import ROOT, START, USA

COMMAND = [sys.executable, "-m", "leslie"]


@pytest.mark.parametrize("command", ["", "analyze", "project", "kneading", "check"])
def test_help_has_examples(leslie, command):
    run = leslie(*command.split(), "--help")
    assert run.code == 0
    assert f"examples:\n  leslie {command}" in run.out
    assert run.out.isascii()


@pytest.mark.parametrize("words", ["", "analyse x", "analyze", "analyze x --dig 3", "kneading ."])
def test_misuse(leslie, words):
    run = leslie(*words.split())
    assert (run.code, run.out) == (2, "")
    assert "leslie" in run.err


def test_an_encoding_without_greek(monkeypatch, file):
    monkeypatch.setattr("sys.stdout", out := io.TextIOWrapper(io.BytesIO(), "ascii"))
    path = file("stage,œuf,b\nœuf,0,2\nb,0.5,0\n")
    assert main(["analyze", str(path)]) == main(["kneading", str(path)]) == 0
    for text in b"lambda", b"Delta(z)", rb"\u0153uf":
        assert text in out.buffer.getvalue()


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        run = subprocess.run(
            [*COMMAND, "analyze", USA], stdout=pipe, stderr=subprocess.PIPE, cwd=ROOT, timeout=60
        )
    assert (run.returncode, run.stderr) == (141, b"")


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_stream_closed_from_the_start(leslie, monkeypatch, stream):
    monkeypatch.setattr(sys, stream, None)
    run = leslie("analyze", USA, "absent.csv")
    assert run.code == 2
    assert ("growth rate" in run.out) != ("absent.csv" in run.err)


def test_a_plain_run_loads_no_optional_package():
    script = (
        "import sys; from leslie.cli import main; main(sys.argv[1:]);"
        "sys.exit(str({'tqdm', 'matplotlib', 'sympy', 'numpy', 'openpyxl'} & set(sys.modules)))"
    )
    words = [sys.executable, "-c", script, "analyze", USA]
    assert (
        subprocess.run(words, capture_output=True, cwd=ROOT, timeout=60).stderr.strip() == b"set()"
    )


def test_ctrl_c(leslie, monkeypatch):
    def interrupt(self):
        raise KeyboardInterrupt

    monkeypatch.setattr("leslie.Leslie.growth_rate", interrupt)
    run = leslie("analyze", USA)
    assert (run.code, run.out, run.err) == (130, "", "leslie: interrupted\n")


def test_a_progress_bar_on_a_terminal_only(leslie, herd, monkeypatch):
    words = "project", herd, "--population", START, "--steps", 50, "--all"
    plain = leslie(*words)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    on_terminal = leslie(*words)
    assert plain.err == ""
    assert "0/51" in on_terminal.err
    assert on_terminal.out == plain.out
