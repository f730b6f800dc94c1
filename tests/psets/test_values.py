import math
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.psets.fields import Kind, all_fields, find_field
from castway.psets.values import Document, format_value, parse_value, same_value, violation

DOCUMENT = "SupportDuringTransportDocReference"


def of_kind(kind):
    return [field for field in all_fields().values() if field.kind is kind]


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("LiftingStrength", "35 MPa", 35e6), ("LiftingStrength", 35_000_000, 35e6), ("LiftingStrength", "35e6", 35e6),
        ("CornerChamfer", "12,7 mm", 0.0127), ("CornerChamfer", Decimal("0.0127"), 0.0127),
        ("CornerChamfer", numpy.float64(0.0127), 0.0127), ("TendonRelaxation", "2.5 %", 0.025),
        ("StructuralSlope", "1:2", 0.5), ("CamberAtMidspan", "L/400", 0.0025), ("Slope", "90°", math.pi / 2),
        ("LoadBearing", "Yes", True), ("LoadBearing", "FALSE", False), ("LoadBearing", 1.0, True),
        ("LoadBearing", numpy.bool_(False), False), ("Status", "Temporary", "TEMPORARY"),
        ("Status", "not known", "NOTKNOWN"), ("Status", "existing; temporary", ("EXISTING", "TEMPORARY")),
        ("Status", ["new", "NEW"], "NEW"), ("ActualProductionDate", "2026-03-05", "2026-03-05T00:00:00"),
        ("SerialNumber", "007", "007"), ("SerialNumber", 12.0, "12"), ("SerialNumber", "12.0", "12.0"),
        ("SerialNumber", numpy.int64(12), "12"), ("PieceMark", "NO", "NO"), ("PieceMark", "  ", None),
        (DOCUMENT, "docs/T-1.pdf", Document("docs/T-1.pdf", None, "T-1.pdf")),
        (DOCUMENT, {"Name": "Supports"}, Document(None, None, "Supports")), (DOCUMENT, " | | ", None),
    ],
)  # fmt: skip
def test_values_as_people_and_scripts_give_them(name, given, expected):
    value = parse_value(find_field(name), given)
    assert (value, type(value)) == (expected, type(expected))


def test_a_bare_number_is_in_the_unit_beside_the_field_and_never_guessed():
    field = find_field("LiftingStrength")
    assert parse_value(field, "35", field.unit) == 35e6
    with pytest.raises(CastwayError, match="needs a unit, such as '35 MPa'"):
        parse_value(field, "35")


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("LiftingStrength", True), ("LiftingStrength", math.nan), ("LiftingStrength", 10**400),
        ("LiftingStrength", Fraction(10**400)), ("LiftingStrength", Decimal("sNaN")), ("LiftingStrength", [1]),
        ("LiftingStrength", "1e29 GPa"), ("LoadBearing", "maybe"), ("LoadBearing", 2), ("Status", "old"),
        ("SerialNumber", math.nan), ("SerialNumber", True), ("SerialNumber", "a\0b"), ("SerialNumber", "\ud800"),
        ("ActualProductionDate", 5), (DOCUMENT, 5), (DOCUMENT, {"page": 1}),
    ],
    ids=lambda value: ascii(value)[:20],
)  # fmt: skip
def test_what_does_not_fit_is_refused(name, given):
    with pytest.raises(CastwayError):
        parse_value(find_field(name), given)


def test_the_schemas_limits():
    chamfer, mark, supports = map(find_field, ("CornerChamfer", "PieceMark", "SupportDuringTransportDescription"))
    assert "greater than zero" in violation(chamfer.definition, 0.0)
    assert "256" in violation(mark.definition, "x" * 256)
    assert violation(mark.definition, "x" * 255) is violation(supports.definition, "x" * 256) is None


def test_sameness():
    assert same_value(0.1 + 0.2, 0.3)
    assert same_value(67.74, 67.7399978637695, 1e-6)
    assert not same_value(67.74, 67.7399978637695)
    assert not same_value(True, 1.0)


def test_every_choice_and_truth_value_is_read_back():
    pairs = [(field, choice) for field in of_kind(Kind.CHOICE) for choice in field.definition.choices]
    pairs += [(field, truth) for field in of_kind(Kind.BOOLEAN) for truth in (True, False)]
    assert [(field, parse_value(field, format_value(field, value).lower())) for field, value in pairs] == pairs


@given(st.sampled_from(of_kind(Kind.NUMBER)), st.floats(1e-9, 1e12), st.sampled_from([1, -1]))
def test_every_number_is_read_back(field, size, sign):
    assert same_value(parse_value(field, format_value(field, sign * size, digits=15)), sign * size)


@given(st.text(st.characters(min_codepoint=1, codec="utf-8")).filter(str.strip))
def test_text_stays_as_it_is(text):
    field = find_field("PieceMark")
    assert parse_value(field, format_value(field, text)) == text
