import json
from dataclasses import replace

import pytest

from castway.common.messages import Cancelled, CastwayError
from castway.common.progress import listening
from castway.production.marks.assigning import KEPT_AS_PRODUCED, plan_marks
from castway.production.stages import plan_stage
from castway.production.suppliers.vendor import mark_of
from castway.psets.coverage import GENERAL, PRODUCTION
from support import oracle
from support.casts import HANDED, HOLED, PLAIN, Design, Yard, configure, motion, rectangle
from support.cli import castway
from support.models import SCHEMAS
from support.suppliers import quantities

LONG, SHORT = Design(rectangle(5, 1.2)), Design(rectangle(2, 1.2))


def stocked(*specimens, schema="IFC4"):
    """Each is a design, or a design and its mark."""
    yard = Yard(schema)
    pairs = [each if isinstance(each, tuple) else (each, None) for each in specimens]
    return yard, [yard.cast(design, **({"PieceMark": mark} if mark else {})) for design, mark in pairs]


def marked(project, elements=None, **options):
    project.apply(plan_marks(project, elements, **options))
    return [mark_of(project, piece) for piece in project.pieces.among(None)]


def produce(project, *elements):
    project.apply(plan_stage(project, elements, "Produced", "2026-03-05"))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_marks_go_where_the_schema_has_room_and_a_second_run_changes_nothing(schema):
    yard, (first, *_) = stocked(SHORT, PLAIN, LONG, PLAIN, schema=schema)
    project = yard.project()
    assert marked(project) == ["S-003", "S-001", "S-002", "S-001"]
    assert oracle.raw(first, PRODUCTION if schema == "IFC2X3" else GENERAL, "PieceMark") == "S-003"
    assert not plan_marks(project)
    assert not plan_marks(project, renumber=True)
    assert not oracle.schema_errors(yard.file)


def test_the_order_of_the_file_has_no_say_in_the_numbers():
    designs = [replace(PLAIN, inserts=((x, 0.3, 0.14, rectangle(0.05, 0.03)),)) for x in (0.5, 0.6, 0.7)]
    results = []
    for order in ([0, 1, 2], [2, 0, 1]):
        yard = Yard()
        for n in order:
            yard.cast(designs[n], motion(shift=(0, 2 * n, 0)))
        results.append(dict(zip(order, marked(yard.project()), strict=True)))
    assert results[0] == results[1]


def test_prefixes_and_pattern_come_from_the_settings():
    yard = Yard()
    for ifc_class in ("IfcWallStandardCase", "IfcWall", "IfcColumn", "IfcMember"):
        yard.cast(ifc_class=ifc_class)
    project = yard.project()
    configure(project, pattern="{prefix}{n}/A", prefixes={"IfcWall": "SW"})
    assert sorted(marked(project)) == ["C1/A", "E1/A", "SW1/A", "SW1/A"]


def test_a_new_piece_takes_its_twins_mark_or_the_next_number():
    yard, _ = stocked((PLAIN, "X"), (PLAIN, "Y"), (PLAIN, "Y"), PLAIN, (LONG, "s-7"), SHORT)
    assert marked(yard.project()) == ["X", "Y", "Y", "Y", "s-7", "S-008"]


def test_the_larger_group_keeps_a_mark_that_must_be_split():
    yard, _ = stocked((LONG, "A"), (PLAIN, "A"), (PLAIN, "A"), (SHORT, "A"), (SHORT, "B"))
    assert marked(yard.project()) == ["S-001", "A", "A", "B", "B"]


def test_pieces_that_match_keep_their_mark_though_a_third_parts_their_groups():
    yard, _ = stocked(*((Design(rectangle(3 + n * 0.0015, 1)), mark) for n, mark in enumerate("ABB")))
    assert marked(yard.project()) == ["A", "B", "B"]


def test_renumbering_starts_afresh():
    yard, _ = stocked((PLAIN, "X"), (PLAIN, "S-009"), (LONG, "S-001"))
    assert marked(yard.project(), renumber=True) == ["S-001", "S-001", "S-002"]


@pytest.mark.parametrize("renumber", [False, True])
def test_a_selection_follows_its_twins_and_avoids_the_marks_of_others(renumber):
    yard, elements = stocked((PLAIN, "T"), (SHORT, "S-001"), PLAIN, (LONG, "S-001"), (LONG, "S-001"), LONG)
    assert marked(yard.project(), elements[2:5], renumber=renumber) == ["T", "S-001", "T", "S-002", "S-002", None]


def test_a_produced_piece_keeps_its_mark_when_renumbering_unless_confirmed():
    yard, (first, *_) = stocked((PLAIN, "S-001"), (PLAIN, "X"), *[(LONG, "Y")] * 3)
    produce(project := yard.project(), first)
    assert plan_marks(project, renumber=True).skipped == [(first, KEPT_AS_PRODUCED)]
    assert marked(project, renumber=True) == ["S-001", "S-001", "S-002", "S-002", "S-002"]
    assert marked(project, renumber=True, remark_produced=True) == ["S-002", "S-002", "S-001", "S-001", "S-001"]


@pytest.mark.parametrize(
    ("produced", "confirmed", "expected", "held"),
    [
        ([0], False, ["A", "S-001", "S-001"], [0]),
        ([0], True, ["S-001", "A", "A"], []),
        ([1], False, ["S-001", "A", "A"], []),
        ([0, 1], False, ["A", "A", "A"], [0]),
    ],
)
def test_a_split_never_takes_the_mark_of_a_produced_piece_unless_confirmed(produced, confirmed, expected, held):
    yard, elements = stocked((LONG, "A"), (PLAIN, "A"), (PLAIN, "A"))
    produce(project := yard.project(), *(elements[n] for n in produced))
    assert plan_marks(project, remark_produced=confirmed).skipped == [(elements[n], KEPT_AS_PRODUCED) for n in held]
    assert marked(project, remark_produced=confirmed) == expected


def test_a_vendors_marks_count_as_existing_ones():
    yard, (first, second, _) = stocked(PLAIN, PLAIN, LONG)
    yard.pset(first, "Tekla Common", **{"Assembly mark": "S-004"})
    assert marked(yard.project()) == ["S-004", "S-004", "S-005"]
    assert oracle.raw(first, GENERAL, "PieceMark") == oracle.raw(second, GENERAL, "PieceMark") == "S-004"


@pytest.mark.parametrize("renumber", [False, True])
def test_a_piece_that_cannot_be_built_is_reported_and_left(renumber):
    yard, (flat, bare, _) = stocked((PLAIN, "S-001"), PLAIN, PLAIN)
    yard.spoil(flat)
    bare.Representation = None
    project = yard.project()
    assert plan_marks(project).remarks()[-1].endswith("Panel, Level 1): Its geometry cannot be built")
    assert marked(project, renumber=renumber) == ["S-001", None, "S-002"]


def test_mirrored_pairs_are_noted():
    yard, _ = stocked((HANDED, "L"), (HANDED, "L"), (HANDED.mirrored(), "R"))
    assert "Mirrored pairs: 1 (L / R)" in plan_marks(yard.project()).notes


def test_cancelling_at_any_stage_writes_nothing():
    yard, _ = stocked(PLAIN, LONG)
    before, labels = yard.file.to_string(), []
    with listening(lambda label, *_: labels.append(label)):
        plan_marks(yard.project())
    assert {"Building geometry", "Comparing shapes"} <= set(labels)
    for stop in set(labels):

        def cancel(label, *_, stop=stop):
            if label == stop:
                raise Cancelled

        with listening(cancel), pytest.raises(Cancelled):
            marked(yard.project())
    assert yard.file.to_string() == before


def test_nothing_to_mark_and_damaged_settings_are_errors():
    yard = Yard()
    door = yard.element("IfcDoor")
    for elements, cause in ((None, "no precast pieces"), ([], "Nothing is selected"), ([door], "No precast piece")):
        with pytest.raises(CastwayError, match=cause):
            plan_marks(yard.project(), elements)
    yard.cast()
    yard.pset(yard.root, "Castway_Settings", FormatVersion=(1, "IfcInteger"), Marking='{"tolerance": -1}')
    with pytest.raises(CastwayError, match="cannot be read"):
        plan_marks(yard.project())


def test_the_command_previews_marks_and_needs_yes_for_produced_pieces(tmp_path):
    yard, (first, _) = stocked((PLAIN, "OLD"), LONG)
    produce(yard.project(), first)
    path, out = yard.save(tmp_path), tmp_path / "out.ifc"

    def marks_after(*options):
        result = castway("mark", path, "-o", out, *options)
        return [piece["mark"] for piece in json.loads(castway("pieces", out, "--json").out)["pieces"]], result.out

    assert "S-001" in castway("mark", path, "--dry-run").out
    marks, said = marks_after("--renumber")
    assert marks == ["OLD", "S-001"]
    assert "Add --yes" in said
    assert marks_after("--renumber", "--yes")[0] == ["S-002", "S-001"]
    assert marks_after("--select", first.GlobalId)[0] == ["OLD", None]


def test_the_command_answers_questions(tmp_path):
    yard, (_, twin, _) = stocked((PLAIN, "A"), PLAIN, (LONG, "B"))
    path = yard.save(tmp_path)
    assert castway("mark", path, "--why", "A", "B").out == "length 3000 against 5000 mm\n"
    assert castway("mark", path, "--why", "A", twin.GlobalId).out == "identical\n"
    assert [line.split()[:3] for line in castway("mark", path, "--groups").out.splitlines()[1:]] == [
        ["1", "2", "A"],
        ["2", "1", "B"],
    ]
    for options in ([], ["--why", "A", "IfcSlab"], ["--why", "A", "Z"], ["--groups", "--in-place"]):
        result = castway("mark", path, *options)
        assert (result.status, result.err.count("\n")) == (2, 1)


def test_twins_that_state_different_volumes_get_a_second_look():
    yard = Yard()
    whole, copy, other = yard.cast(HOLED), yard.cast(HOLED), yard.cast(HOLED, way="mapped")
    for piece, volume in ((whole, 0.716), (copy, 0.65), (other, 0.65)):
        quantities(yard, piece, NetVolume=volume)
    plan = plan_marks(yard.project())
    assert [(skip.element, "not compared" in skip.reason) for skip in plan.skipped] == [(other, True)]
    yard.file.remove(other)
    assert "state different weights or volumes: S-001" in plan_marks(yard.project()).notes[-1]


@pytest.mark.parametrize(
    ("tag", "is_mark"),
    [("454425.1027891.979946.932083", False), ("12.4.7.100234", False), ("7345!Default!a.dgn", False),
     ("1.2.03", True), ("2024-001", True), ("AB-01-02", True), ("W/1204", True)],
)  # fmt: skip
def test_an_exporters_id_is_no_mark(tag, is_mark):
    yard = Yard()
    yard.cast().Tag = tag
    project = yard.project()
    assert mark_of(project, project.pieces.among(None)[0]) == (tag if is_mark else None)
