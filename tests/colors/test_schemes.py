"""Which class of a legend an element falls into."""

from datetime import date

import pytest

import castway
from castway.colors import Choice
from castway.colors.coloring import Colorist
from castway.colors.palette import ramp
from castway.project.project import Project
from castway.psets.coverage import GENERAL
from support.checking import pressure
from support.models import Builder
from support.suppliers import CastUnit, made_of

COMMON = "Pset_ColumnCommon"


def swatches(file, elements, *choice, **results):
    coloring = Colorist(Project(file)).color(Choice(*choice), **results)
    return [coloring.swatches[coloring.classes[coloring.ids.index(element.id())]] for element in elements]


def labels(*arguments, **results):
    return [swatch.label for swatch in swatches(*arguments, **results)]


def yard(count, *building):
    b = Builder(*building)
    return b, castway.Model(b.file), [made_of(b, "Precast concrete", "IfcColumn") for _ in range(count)]


@pytest.mark.parametrize("choice", [("STATUS",), ("STAGE",), ("MARK",), ("LOT",)], ids="-".join)
def test_a_value_has_the_same_color_whatever_the_schema_the_units_and_the_other_values(choice):
    values = {"Status": "existing", "PieceMark": "C7", "ProductionLotId": "L2", "LiftingStrength": "25 MPa"}
    _, alone, [only] = yard(1, "IFC2X3", ("m", "Pa"))
    _, crowded, [first, second] = yard(2, "IFC4X3", ("mm", "MPa"))
    crowded.set(first, Status="new", PieceMark="A1", ProductionLotId="L1", LiftingStrength="60 MPa")
    crowded.set_stage(first, "Designed")
    for model, piece in ((alone, only), (crowded, second)):
        model.set(piece, values)
        model.set_stage(piece, "Shipped")
    other, same = swatches(crowded.file, [first, second], *choice)
    assert swatches(alone.file, [only], *choice)[0].color == same.color != other.color


def test_a_number_has_nearly_the_same_color_in_a_project_in_feet():
    colors = []
    for units in (("mm", "MPa"), ("ft", "psi")):
        _, model, pieces = yard(1, "IFC4", units)
        model.set(pieces, LiftingStrength="25 MPa")
        colors.append(swatches(model.file, pieces, "PROPERTY", "LiftingStrength")[0].color)
    assert colors[0] == pytest.approx(colors[1], abs=1 / 255)


def test_scenario_05_colors_see_the_types_value_beside_the_occurrences():
    b, _, [column] = yard(1)
    b.pset(b.type("IfcColumnType", [column]), GENERAL, LiftingStrength=pressure(20, "MPa"))
    b.pset(column, GENERAL, PieceMark="C1")
    assert labels(b.file, [column], "PROPERTY", "LiftingStrength") + labels(b.file, [column], "MARK") == [
        "20 MPa", "C1",
    ]  # fmt: skip


def test_scenario_14_both_forms_of_a_status_share_a_color():
    b, _, columns = yard(2)
    b.pset(columns[0], COMMON, b.enumerated("Status", "EXISTING"))
    b.pset(columns[1], COMMON, Status="Existing")
    enumerated, single = swatches(b.file, columns, "STATUS")
    assert (enumerated, enumerated.label) == (single, "Existing")


def test_scenario_16_several_statuses_have_one_color_in_any_order():
    b, _, columns = yard(2)
    b.pset(columns[0], COMMON, b.enumerated("Status", "EXISTING", "TEMPORARY"))
    b.pset(columns[1], COMMON, b.enumerated("Status", "TEMPORARY", "EXISTING"))
    assert labels(b.file, columns, "STATUS") == ["Temporary", "Temporary"]


def test_what_has_no_stage_says_why_and_a_piece_counts_once():
    b, model, [bare] = yard(1)
    unit, wall, pipe = CastUnit(b), made_of(b, "Ortbeton", "IfcWall"), b.element("IfcPipeSegment")
    model.set_stage(unit.anchor, "Stored")
    assert labels(b.file, [bare, wall, pipe], "STAGE") == ["No data", "Not precast", "Not applicable"]
    assert set(labels(b.file, unit.members, "STAGE")) == {"Stored"}
    coloring = Colorist(Project(b.file)).color(Choice("STAGE"))
    assert [swatch.label for swatch in coloring.swatches[:7]] == [
        s["name"] for s in model.settings()["Stages"]["stages"]
    ]
    assert coloring.counts == [0, 0, 0, 1, 0, 0, 0, 1, 1, 1]


def test_lateness_is_judged_on_the_day_that_is_shown():
    b, model, pieces = yard(4)
    model.set_planned(pieces[:3], "Erected", "2025-03-10")
    model.set_stage(pieces[0], "Erected", "2025-03-10")
    model.set_stage(pieces[1], "Erected", "2025-03-12")
    assert [labels(b.file, pieces, "LATE", "", date(2025, 3, day)) for day in (10, 11, 12)] == [
        ["On plan", "On plan", "On plan", "No data"],
        ["On plan", "Overdue", "Overdue", "No data"],
        ["On plan", "Done late", "Overdue", "No data"],
    ]


def test_the_worst_finding_counts_and_nothing_checked_is_not_sound():
    b, model, pieces = yard(3)
    pipe = b.element("IfcPipeSegment")
    b.pset(pieces[0], COMMON, Roll=(0.5, "IfcReal"))
    model.set(pieces[:2], LiftingStrength=25)
    model.set(pieces[2], LiftingStrength="25 MPa")
    assert labels(b.file, [*pieces, pipe], "FINDINGS", report=model.check()) == [
        "Error", "Warning", "No findings", "No data",
    ]  # fmt: skip


def test_numbers_are_spread_over_the_values_that_the_model_has():
    b = Builder()
    model, courses = castway.Model(b.file), [b.element("IfcCourse") for _ in range(4)]
    for course, thickness in zip(courses, ("40 mm", "80 mm", "40.000001 mm", "1900 mm"), strict=True):
        model.set(course, NominalThickness=thickness)
    found = swatches(b.file, courses, "PROPERTY", "NominalThickness")
    assert [(each.label, each.color) for each in found] == [
        ("40 mm", ramp(0)), ("80 mm", ramp(0.5)), ("40 mm", ramp(0)), ("1900 mm", ramp(1)),
    ]  # fmt: skip


def test_many_numbers_share_ten_classes():
    b, model, pieces = yard(30)
    for number, piece in enumerate(pieces):
        model.set(piece, LiftingStrength=f"{10 + number} MPa")
    coloring = Colorist(Project(b.file)).color(Choice("PROPERTY", "LiftingStrength"))
    assert (coloring.counts, coloring.swatches[0].label) == ([3] * 10, "10 MPa to 12 MPa")


def test_other_ifc_findings_do_not_hide_those_about_the_piece():
    b, model, pieces = yard(2)
    b.pset(pieces, "Pset_Draughting", Colour="red")
    model.set(pieces[0], LiftingStrength="3 MPa")
    assert labels(b.file, pieces, "FINDINGS", report=model.check()) == ["Warning", "Other IFC findings"]
