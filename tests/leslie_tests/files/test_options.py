import argparse
from dataclasses import fields
from fractions import Fraction as F

import pytest

from leslie.errors import ModelError
from leslie.files import Options, load
from leslie.files.options import flag


def test_the_fields_make_a_parser():
    parser = argparse.ArgumentParser()
    for option in fields(Options):
        parser.add_argument(flag(option.name), default=None, **option.metadata)
    options = Options(**vars(parser.parse_args(["--female-share", "20/41", "--closed"])))
    assert (options.female_share, options.open_ended) == (F(20, 41), False)
    assert "--person-years" in parser.format_help()


@pytest.mark.parametrize(
    "options",
    [
        {"census": "during"},
        {"female_share": "49"},
        {"female_share": "half"},
        {"radix": 0},
        {"open_ended": "no"},
        {"open_ended": True, "closed": True},
    ],
)
def test_bad_values(options):
    with pytest.raises(ModelError, match=flag(next(iter(options)))):
        Options(**options)


def test_unknown_options_and_floats():
    with pytest.raises(TypeError, match="Try female_share"):
        load("model.csv", femaleshare="1/2")
    with pytest.raises(TypeError, match=r'Write "0\.5"'):
        load("model.csv", female_share=0.5)
