import math
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.common.quantities import AmbiguousNumber, decimal_signs, parse_amount, parse_number
from castway.common.units import UNITS, Quantity, find_unit, format_number, imperial, unit_with_factor

LENGTH, PRESSURE, ANGLE, RATIO = Quantity.LENGTH, Quantity.PRESSURE, Quantity.ANGLE, Quantity.RATIO
ALL_UNITS = [unit for units in UNITS.values() for unit in units]


def si(text, quantity, decimal=None):
    number, unit = parse_amount(text, quantity, decimal)
    return unit.to_si(number)


@pytest.mark.parametrize(
    ("text", "quantity", "expected"),
    [
        ("35 MPa", PRESSURE, 35e6), ("1395 MPa", PRESSURE, 1395000000), ("35N/mm²", PRESSURE, 35e6),
        ("35 n/mm2", PRESSURE, 35e6), ("35 N/mm^2", PRESSURE, 35e6), ("３５　ＭＰａ", PRESSURE, 35e6),
        ("3.5e7 Pa", PRESSURE, 35e6), ("12,7 mm", LENGTH, 0.0127), ("12.7\u00a0mm", LENGTH, 0.0127),
        ('1/2"', LENGTH, 0.0127), ("½″", LENGTH, 0.0127), ("1½ in", LENGTH, 0.0381), ('1-1/2"', LENGTH, 0.0381),
        ("2' 6\"", LENGTH, 0.762), ("2'-6\"", LENGTH, 0.762), ("2 FT 6 inches", LENGTH, 0.762),
        ("2' 6 1/2\"", LENGTH, 0.7747), ("-2' 6\"", LENGTH, -0.762), ("−5 mm", LENGTH, -0.005),
        ("1'250 mm", LENGTH, 1.25), ("2.5 %", RATIO, 0.025), ("1:2", RATIO, 0.5), ("1 in 40", RATIO, 0.025),
        ("L/400", RATIO, 0.0025), ("-l/400", RATIO, -0.0025), ("2 ‰", RATIO, 0.002),
    ],
)  # fmt: skip
def test_amounts_are_exact(text, quantity, expected):
    assert si(text, quantity) == expected


@pytest.mark.parametrize(
    ("text", "quantity", "expected"),
    [
        ("5000 psi", PRESSURE, 34473786.466), ("4.9 ksi", PRESSURE, 33784310.737), ("30°", ANGLE, math.pi / 6),
        ("30 deg", ANGLE, math.pi / 6), ("22° 30'", ANGLE, math.pi / 8), ("1:1", ANGLE, math.pi / 4),
    ],
)  # fmt: skip
def test_converted_amounts(text, quantity, expected):
    assert si(text, quantity) == pytest.approx(expected, rel=1e-10)


def test_a_swiss_thousands_separator_is_not_a_foot():
    assert parse_amount("1'250", LENGTH) == (1250, None)


@pytest.mark.parametrize(
    ("text", "quantity"),
    [
        ("", LENGTH), ("mm", LENGTH), ("nan", LENGTH), ("inf", RATIO), ("35 kg", PRESSURE), ("1e400", LENGTH),
        ("35/45 MPa", PRESSURE), ("20/25 mm", LENGTH), ("10-20 mm", LENGTH), ("1/0", LENGTH), ("L/0", RATIO),
        ("10²", LENGTH), ("1₂", LENGTH), ("1⅒", LENGTH), ("1,25,000", LENGTH), ("12.5 100", LENGTH), ("12 5", LENGTH),
        ("30° 75'", ANGLE), ("--5", LENGTH), ("5-", LENGTH), ("9" * 500, LENGTH), ("1_000", LENGTH),
    ],
)  # fmt: skip
def test_what_is_no_amount_is_refused(text, quantity):
    with pytest.raises(CastwayError):
        parse_amount(text, quantity)


def test_a_lone_comma_before_three_digits_needs_the_decimal_sign():
    with pytest.raises(AmbiguousNumber, match=r"1250 or 1\.250"):
        parse_number("1,250")
    assert (parse_number("1,250", ","), parse_number("1,250", ".")) == (Fraction(5, 4), 1250)
    assert parse_number("0,250") == Fraction(1, 4)


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        ("12,7 mm", {","}), ("1,250.5", {"."}), ("1.250.000", {","}), ("1,250,000", {"."}), ("0.250", {"."}),
        ("1,250", {None}), ("L/1.000", {None}), ("1250", set()), ("1 250", set()), ("2 in.", set()),
    ],
)  # fmt: skip
def test_what_a_number_proves(text, signs):
    assert decimal_signs(text) == signs


@given(st.decimals(0, 10**9, places=2), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_grouped_numbers_are_read_back(number, signs):
    text = f"{number:,f}".translate(str.maketrans(",.", signs))
    assert parse_amount(text, LENGTH).number == Fraction(number)


@given(st.sampled_from(ALL_UNITS), st.decimals(-(10**6), 10**6, places=4))
def test_a_typed_number_survives_any_unit(unit, number):
    value = unit.to_si(Fraction(number))
    assert Decimal(repr(unit.from_si(value))) == number
    amount = parse_amount(unit.format(value, 15), unit.quantity)
    assert (amount.number, amount.unit or unit) == (Fraction(number), unit)


@given(st.text("0123456789.,'\"/:-+eEL%°½ min", max_size=12), st.sampled_from(Quantity))
def test_any_text_is_an_amount_or_a_one_line_refusal(text, quantity):
    try:
        assert isinstance(parse_amount(text, quantity).number, Fraction)
    except CastwayError as error:
        assert len(str(error).splitlines()) == 1


def test_every_spelling_finds_its_own_unit():
    for unit in ALL_UNITS:
        assert {find_unit(name, unit.quantity) for name in (unit.symbol, *unit.aliases.split())} == {unit}


def test_conversions_take_numpy_numbers_and_extremes():
    millimetre, megapascal = find_unit("mm", LENGTH), find_unit("MPa", PRESSURE)
    assert millimetre.to_si(numpy.float64(12.7)) == 0.0127
    assert (megapascal.to_si(1e308), millimetre.from_si(-1e308)) == (math.inf, -math.inf)
    assert megapascal.format(math.inf) == "inf MPa"


def test_a_files_rounded_factor_names_the_unit_but_the_survey_foot_stays_apart():
    assert unit_with_factor(Fraction("6894.76"), PRESSURE).symbol == "psi"
    assert unit_with_factor(Fraction(1200, 3937), LENGTH).symbol != "ft"
    assert imperial(find_unit("mm", LENGTH)).symbol == "in"


@pytest.mark.parametrize(("number", "text"), [(1395000000.0, "1395000000"), (27.5790292, "27.579"), (-0.0, "0")])
def test_numbers_keep_their_whole_digits(number, text):
    assert format_number(number) == text
