import sys

import pytest

from .conftest import START, USA, WHALE


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "plots").mkdir()
    return tmp_path / "plots"


def test_one_figure_has_the_kinds_that_apply(leslie, file, folder):
    odd = file("stage,$\\x$,b\n$\\x$,1,0\nb,0,1\n", "$\\y$.csv")
    assert leslie("analyze", USA, WHALE, odd, "--plot", folder / "all.svg").code == 0
    picture = (folder / "all.svg").read_text(encoding="utf-8")
    assert picture.count('id="subfigure_') == 3
    assert "No plot of the structure" in picture
    assert [path.name for path in folder.iterdir()] == ["all.svg"]


def test_a_projection(leslie, herd, folder):
    run = leslie("project", herd, "--population", START, "--steps", 9, "--plot", folder / "p.PNG")
    assert run.code == 0
    assert (folder / "p.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("failure", "code"), [(KeyboardInterrupt, 130), (OSError, 2)])
def test_a_failed_write_leaves_the_old_file(leslie, herd, folder, monkeypatch, failure, code):
    def fail(self, file, **options):
        file.write(b"half")
        raise failure

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    (folder / "p.png").write_text("old")
    run = leslie("project", herd, "--population", START, "--steps", 2, "--plot", folder / "p.png")
    assert run.code == code
    assert [path.read_text() for path in folder.iterdir()] == ["old"]


@pytest.mark.parametrize(("name", "cause"), [("model.csv", ".png"), ("absent/p.png", "folder")])
def test_a_bad_path_is_refused_before_the_work(leslie, folder, name, cause):
    run = leslie("analyze", USA, "--plot", folder / name)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_without_matplotlib(leslie, folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    run = leslie("analyze", USA, "--plot", folder / "p.png")
    assert run.code == 2
    assert "pip install matplotlib" in run.err
