from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leslie.errors import ModelError
from leslie.files import load

from .samples import LABELLED, MATRIX, TABLE, read_population

PIECES = [
    *',;\t\n "#%+-/.e019\0é',
    *["NA", "age", "lx", "mx", "Sx", "nLx", "qx", "N", "85+", ">2", "total", "1,234", "\n\n"],
]
OPTIONS = [{}, {"census": "pre"}, {"census": "flow", "radix": 1}, {"open_ended": True}]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "model.csv"


@st.composite
def damaged(draw):
    cohort = "age,lx,nLx,mx,N\n0,1,0.8,0,5\n1,0.5,0.3,2,4\n2,0.1,0.1,3,1\n"
    text = draw(st.sampled_from([TABLE, MATRIX, LABELLED, cohort]))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        end = start + draw(st.integers(0, 8))
        text = text[:start] + draw(st.sampled_from(PIECES)) + text[end:]
    return text.encode()


@settings(max_examples=300)
@given(damaged() | st.binary(max_size=40), st.sampled_from(OPTIONS))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_any_file_is_read_or_refused(path, content, options):
    path.write_bytes(content)
    with suppress(ModelError):
        read_population(path)
    try:
        reading = load(path, **options)
    except ModelError as error:
        assert str(error).startswith(str(path)) and str(error).isprintable()
    else:
        assert len(reading.labels) == reading.model.classes
        assert reading.population is None or len(reading.population) == reading.model.classes


@settings(max_examples=200)
@given(
    st.data(),
    st.integers(2, 5),
    st.sampled_from([",", ";", "\t", " "]),
    st.sampled_from(["{}", "s{}", "{0}-{0}"]),
    st.booleans(),
)
def test_a_written_matrix_comes_back(path, data, size, delimiter, label, labelled):
    entry = st.sampled_from(["0", "1", "2", "3", "0.5", "12.25", "1e-3", "3/4"])
    line = st.lists(entry, min_size=size, max_size=size)
    rows = written = data.draw(st.lists(line, min_size=size, max_size=size))
    if labelled:
        names = [label.format(k) for k in range(size)]
        written = [["stage", *names], *([n, *row] for n, row in zip(names, rows, strict=True))]
    path.write_text("\n".join(map(delimiter.join, written)))
    assert load(path).model.matrix() == [list(map(Fraction, row)) for row in rows]
