from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leslie.files import load
from leslie.files.numerals import NumeralError, Numerals

from .samples import read_population, refusal


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "0.1": F(1, 10),
        ".5": F(1, 2),
        "+5.": 5,
        "6.3E-05": F(63, 10**6),
        "6,3e-05": F(63, 10**6),
        "3 / 4": F(3, 4),
        "62.5 %": F(5, 8),
        "0,125": F(1, 8),
        "-1,234.5": F(-2469, 2),
        "1.234.567": 1234567,
        "1 234,5": F(2469, 2),
        "1'234": 1234,
        "1234,567": F(1234567, 1000),
    }.items(),
)
def test_spellings(text, value):
    assert Numerals(None).parse(text) == value


@pytest.mark.parametrize(
    "text",
    ["0.62p", "1 1/2", "1/0", "10²", "1_0", "1.2.3", "1,23,4", "e5", "inf", "1,234", "1e99999999"],
)
def test_refusals(text):
    with pytest.raises(NumeralError):
        Numerals(None).parse(text)


@given(st.integers(-(10**12), 10**12), st.integers(0, 6), st.sampled_from(["", ",", " "]))
def test_a_formatted_number_comes_back(units, places, group):
    whole, part = divmod(abs(units), 10**places)
    text = "-" * (units < 0) + f"{whole:,}".replace(",", group)
    text += f".{part:0{places}}" if places else ""
    assert Numerals(".").parse(text) == F(units, 10**places)
    assert Numerals(",").parse(text.translate({44: 46, 46: 44})) == F(units, 10**places)


@settings(max_examples=300)
@given(st.text("0123456789.,-+/e% ", max_size=6))
def test_any_text_is_refused_or_agrees_with_fraction(text):
    try:
        value = Numerals(".").parse(text)
    except NumeralError:
        return
    if not set(text) & set(",% "):
        assert value == F(text)


def test_numbers_beyond_the_digit_limit_of_int(save):
    values = read_population(save(f"{'9' * 5000}\n0.{'0' * 5000}1\n1e{'0' * 5000}2\n"))
    assert values == [10**5000 - 1, F(1, 10**5001), 100]


def test_exponents_share_a_budget(save):
    text = "".join(f"{k}e400000\n" for k in range(1, 4))
    assert "line 3, column 1" in refusal(save(text), read_population)


def test_thousands_or_decimals_are_never_guessed(save):
    path = save("0;1,500\n1;0\n")
    message = refusal(path)
    assert "line 1, column 2" in message and "--decimal" in message
    assert load(path, decimal="comma").model.fertility[1] == F(3, 2)
    assert load(path, decimal=".").model.fertility[1] == 1500
    assert "--decimal" in refusal(save("0;1.500\n1;0\n"))
    assert load(save("0,1.500\n1,0\n")).model.fertility[1] == F(3, 2)
    assert load(save("0;1,500\n0,5;0\n")).model.fertility[1] == F(3, 2)
    reading = load(save("0;1,500\n0.5;0\n"))
    assert reading.model.fertility[1] == 1500 and "--decimal" in reading.warnings[0]
