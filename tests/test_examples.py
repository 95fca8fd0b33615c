"""The example scripts print the figures of their papers."""

import runpy
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[3] / "docs" / "examples"


def output(name, capsys):
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    return capsys.readouterr().out


def test_paper_examples(capsys):
    lines = output("paper_examples", capsys).splitlines()
    titles = [line.partition(":")[0] for line in lines if not line.startswith(" ")]
    assert titles == ["Example 3", "Example 4", "Example 5"]
    assert [line.split()[-1] for line in lines if line.startswith(" ")] == ["proved"] * 25


def test_mortality_plateau(capsys):
    rows = [line.split() for line in output("mortality_plateau", capsys).splitlines()]
    assert [round(float(x), 4) for x in rows[1]] == [5, 1.0073, 1.1582]
    assert ["45", "1.163342945", "1.163342945"] in rows
    assert ["growth", "rate", "1.1633429454507872733190257770520065700388"] in rows


def test_beetle_waves(capsys):
    text = output("beetle_waves", capsys)
    assert text.startswith("growth rate 1, index 3\n")
    assert "year 6: (3000, 3000, 3000), total 9000" in text
    assert "average over a cycle: (9000, 4500, 1500)" in text
    assert text.endswith("give (3000, 3000, 3000) (18000, 1500, 1000) (6000, 9000, 500)\n")
