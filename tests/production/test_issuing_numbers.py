"""Patterns, and issuing numbers from them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.production.numbers import NUMBERED, plan_numbers
from castway.production.patterns import Pattern
from castway.psets.coverage import FABRICATION
from support import oracle
from support.models import SCHEMAS, Builder, put
from support.suppliers import CastUnit, made_of


def row_of(b, count, **attributes):
    return [made_of(b, "Precast concrete", at=(n, 0, 0), **attributes) for n in range(count)]


def numbers(project, elements, name="SerialNumber"):
    return [project.get(element, project.field(name)) for element in elements]


def issue(project, elements, pattern, name="SerialNumber", **options):
    return project.apply(plan_numbers(project, elements, name, pattern, **options))


def test_a_pattern_writes_and_reads_numbers():
    pattern = Pattern("{{{prefix}}}-{n:03}", ["prefix"])
    assert [pattern.format(n, prefix="B") for n in (7, 1234)] == ["{B}-007", "{B}-1234"]
    assert [pattern.parse(text, prefix="B") for text in ("{B}-007", "{b}-7", "{C}-007", "{B}-")] == [7, 7, None, None]
    assert pattern.parse("{C}-012") == 12


@given(st.integers(0, 10**12), st.text("aZ19.*\\({ ", min_size=1).map(lambda text: f"x{text}"))
def test_what_a_pattern_writes_it_reads(number, mark):
    pattern = Pattern("{mark}{n:04}.x", ["mark"])
    assert pattern.parse(pattern.format(number, mark=mark), mark=mark) == number


@pytest.mark.parametrize(
    "text", ["", "S", "{n}{n}", "{n", "n}", "{}", "{n.real}", "{mark.__class__}{n}", "{n!r}", "{n:0999999}", "a\n{n}"]
)
def test_a_bad_pattern_is_refused(text):
    with pytest.raises(CastwayError, match=r"pattern|is not one of"):
        Pattern(text, ["mark"])


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("name", NUMBERED)
def test_numbers_follow_position_and_go_on_after_the_models_highest(schema, name):
    b = Builder(schema)
    beams = row_of(b, 4)
    beams.insert(0, made_of(b, "Precast concrete", at=(9, -1, 0)))
    project = b.project()
    put(project, beams[4], **{name: "s-7"})
    issue(project, beams[3::-1], "S-{n:03}", name)
    assert numbers(project, beams, name) == ["S-008", "S-009", "S-010", "S-011", "s-7"]
    assert not plan_numbers(project, None, name, "S-{n:03}")
    assert not oracle.departures(b.file)


def test_overwriting_frees_only_the_selections_numbers():
    b = Builder()
    beams, project = row_of(b, 3), b.project()
    issue(project, beams[:1], "{n}")
    put(project, beams[1:], SerialNumber="9")
    issue(project, beams[1:], "{n}", overwrite=True)
    assert numbers(project, beams) == ["1", "2", "3"]
    assert not plan_numbers(project, beams[1:], "SerialNumber", "{n}", overwrite=True)


def test_each_mark_is_a_series_and_series_never_meet():
    b = Builder()
    beams = row_of(b, 12, Tag="B1") + row_of(b, 2, Tag="B11") + row_of(b, 1)
    project = b.project()
    plan = issue(project, None, "{mark}{n}")
    issued = numbers(project, beams)
    assert (len(set(issued)), issued[0], issued[-1]) == (15, "B11", None)
    assert [skip.reason for skip in plan.skipped] == ["It has no value for {mark}"]


def test_a_suppliers_control_number_is_taken_and_a_types_number_is_replaced():
    b = Builder()
    unit, (beam,) = CastUnit(b, ACN=(41, "IfcInteger")), row_of(b, 1)
    b.pset(b.type("IfcBeamType", [beam]), FABRICATION, SerialNumber="all")
    project = b.project()
    plan = issue(project, [*unit.members, beam, b.storey], "{n}")
    assert numbers(project, [unit.root, beam]) == [None, "42"]
    assert len(plan.skipped) == 2


def test_placements_that_go_round_do_not_hang():
    b = Builder()
    beams = row_of(b, 2)
    for beam, other in zip(beams, beams[::-1], strict=True):
        beam.ObjectPlacement.PlacementRelTo = other.ObjectPlacement
    issue(project := b.project(), None, "{storey}/{n}")
    assert sorted(numbers(project, beams)) == ["Level 1/1", "Level 1/2"]


def test_only_number_fields_and_pieces_are_numbered():
    b = Builder()
    beams, wall = row_of(b, 1), made_of(b, "Concrete", "IfcWall")
    with pytest.raises(CastwayError, match="is not one of SerialNumber"):
        plan_numbers(b.project(), beams, "PieceMark", "{n}")
    with pytest.raises(CastwayError, match="do not apply to Wall"):
        plan_numbers(b.project(), [wall], "SerialNumber", "{n}")
