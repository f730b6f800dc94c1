import math

import pytest

from support.casts import WAYS, motion, rectangle
from support.frames import IN_SITU, Frame, bearings, findings, random_frame
from support.models import SCHEMAS

LENGTH = "IfcPositiveLengthMeasure"


def spanned(frame=None, left=0.11, right=0.2, **plank):
    """A plank on two walls."""
    frame = frame or Frame()
    frame.wall(left - 0.2, name="Left")
    frame.wall(6 - right, name="Right")
    return frame, frame.plank(**plank)


@pytest.mark.parametrize(("schema", "unit"), [*zip(SCHEMAS, ("mm", "ft", "m"), strict=True)])
def test_each_end_has_its_length_and_its_gap(schema, unit):
    frame, plank = spanned(Frame(schema, unit), z=3.02)
    assert bearings(frame.model(), plank) == [("end", 110, 20), ("end", 200, 20)]


def test_a_gap_wider_than_the_setting_is_no_support():
    frame, plank = spanned(z=3.06)
    model = frame.model()
    assert [each.severity for each in findings(model, "no-support")] == ["info"]
    model.configure("Bearings", gap="80 mm")
    assert bearings(model, plank) == [("end", 110, 60), ("end", 200, 60)]


def test_a_beam_bears_along_its_span_even_where_that_is_more_than_its_width():
    frame = Frame()
    for x in (-0.1, 5.65):
        frame.box("IfcColumn", (x, -0.1, 0), (0.4, 0.4, 3), IN_SITU)
    assert bearings(frame.model(), frame.plank(width=0.2)) == [("end", 300, 0), ("end", 350, 0)]


@pytest.mark.parametrize("length", [1.0, 0.7])
def test_a_plank_that_is_shorter_than_wide_spans_between_its_walls(length):
    frame = Frame()
    frame.wall(-0.12)
    frame.wall(length - 0.09)
    frame.box("IfcWall", (0.1, -0.17, 0), (length - 0.2, 0.2, 3), IN_SITU)
    assert bearings(frame.model(), frame.plank(length=length)) == [("end", 80, 0), ("end", 90, 0)]


def test_on_a_skew_wall_the_length_is_square_to_the_wall():
    frame, slant = Frame(), 1.2 * math.tan(math.radians(30))
    frame.wall(-0.1)
    inner = 6 - 0.1 / math.cos(math.radians(30))
    outline = [
        (inner - slant, -1.2),
        (inner - slant + 0.3, -1.2),
        (inner + 2 * slant + 0.3, 2.4),
        (inner + 2 * slant, 2.4),
    ]
    frame.prism("IfcWall", outline, 0, 3, IN_SITU)
    plank = frame.prism("IfcSlab", [(0, 0), (6, 0), (6 + slant, 1.2), (0, 1.2)], 3, 0.2)
    assert bearings(frame.model(), plank) == [("end", 100, 0), ("end", 100, 0)]


def test_a_notch_does_not_shorten_the_bearing():
    frame, plank = spanned(holes=((0.0, 0.0, rectangle(0.5, 0.5)),))
    assert bearings(frame.model(), plank) == [("end", 110, 0), ("end", 200, 0)]


def test_blocks_bear_as_one_wall_across_their_joints_and_insulation_bears_nothing():
    frame = Frame()
    frame.wall(5.8)
    wall = frame.element("IfcWall")
    blocks = [
        frame.box("IfcBuildingElementPart", (x, y, 0), (0.06, 0.49, 3), "Sand-lime brick")
        for x in (0.0, 0.07)
        for y in (0.0, 0.5, 1.0)
    ]
    frame.aggregate(wall, [*blocks, frame.box("IfcBuildingElementPart", (0.13, 0, 0), (0.1, 1.5, 3), "Mineral wool")])
    (row,) = frame.model().erection(frame.plank())
    assert [round(each.length, 3) for each in row.supports if each.element == wall] == [0.13]


def test_one_wall_under_both_ends_is_two_bearings():
    frame = Frame()
    outline = [(-0.1, 0), (0.1, 0), (0.1, 3), (5.85, 3), (5.85, 0), (6.1, 0), (6.1, 3.2), (-0.1, 3.2)]
    frame.prism("IfcWall", outline, 0, 3, IN_SITU)
    assert bearings(frame.model(), frame.plank()) == [("end", 100, 0), ("end", 150, 0)]


def test_a_strip_along_the_side_and_a_wall_under_the_middle_are_no_end_bearings():
    frame, plank = spanned(MinimumAllowableSupportLength=(100.0, LENGTH))
    frame.box("IfcWall", (0.11, -0.162, 0), (5.69, 0.2, 3), IN_SITU)
    frame.wall(3, thickness=0.07, y=0.1)
    model = frame.model()
    assert bearings(model, plank) == [("end", 110, 0), ("end", 200, 0), ("middle", 70, 0)]
    assert [each["length"] for each in model.erection(plank)[0].as_dict()["strips"]] == [0.038]
    assert findings(model, "bearing-length") == []


def test_a_strip_alone_is_noted_and_not_measured_against_the_minimum():
    frame = Frame()
    frame.box("IfcWall", (0, -0.162, 0), (6, 0.2, 3), IN_SITU)
    frame.plank(MinimumAllowableSupportLength=(100.0, LENGTH))
    assert findings(frame.model(), "bearing-length") == []
    assert "strip" in findings(frame.model(), "no-support")[0].message


def test_the_pieces_minimum_goes_before_the_projects():
    frame, plank = spanned()
    model = frame.model()
    assert findings(model, "bearing-length") == []
    model.configure("Bearings", minimum="120 mm")
    (finding,) = findings(model, "bearing-length")
    assert finding.severity == "warning" and "bears 110 mm on Left, Level 1, and needs 120 mm" in finding.message
    assert model.check().findings == []
    model.set(plank, MinimumAllowableSupportLength="110 mm")
    assert findings(model, "bearing-length") == []


@pytest.mark.parametrize("on_type", [False, True])
def test_what_is_not_load_bearing_bears_nothing(on_type):
    frame, plank = spanned()
    wall = frame.file.by_type("IfcWall")[0]
    owner = frame.type("IfcWallType", [wall]) if on_type else wall
    frame.pset(owner, "Pset_WallCommon", LoadBearing=(False, "IfcBoolean"))
    frame.box("IfcCovering", (0, 0, 2.9), (1, 1, 0.1), "Gypsum")
    assert bearings(frame.model(), plank) == [("end", 200, 0)]


def test_a_sunk_plank_is_found_and_a_pocket_or_a_neighbour_is_no_sinking():
    frame, _ = spanned(z=2.91)
    (finding,) = findings(frame.model(), "sunk-in-support")
    assert "sunk 90 mm" in finding.message

    frame, plank = spanned()
    frame.plank(y=1.15)
    frame.box("IfcWall", (-0.09, -1, 3.2), (0.2, 6, 0.05), IN_SITU)
    assert findings(frame.model(), "sunk-in-support") == []
    assert bearings(frame.model(), plank) == [("end", 110, 0), ("end", 200, 0)]


def test_a_sloping_plank_rests_on_the_edges_that_it_touches():
    frame, slope = Frame(), 0.1
    frame.box("IfcWall", (-0.1, -1, -3), (0.2, 4, 3), IN_SITU)
    frame.box("IfcWall", (5.85, -1, -3), (0.2, 4, 3 + 5.85 * math.tan(slope)), IN_SITU)
    plank = frame.plank(z=0, turn=(0, -slope, 0))
    assert bearings(frame.model(), plank) == [("end", 100, 0), ("end", 120, 0)]


def test_a_column_is_bedded_on_its_footing():
    frame = Frame()
    frame.box("IfcFooting", (-0.4, -0.4, -0.53), (1.2, 1.2, 0.5), IN_SITU)
    assert bearings(frame.model(), frame.box("IfcColumn", (0, 0, 0), (0.4, 0.4, 3))) == [("bed", 400, 30)]


def test_a_wall_with_a_door_is_bedded_and_a_wall_between_two_pads_has_end_bearings():
    frame = Frame()
    frame.box("IfcSlab", (-1, -1, -0.2), (8, 2, 0.2), IN_SITU)
    portal = frame.box("IfcWall", (0, 0, 0), (1.2, 0.2, 3))
    door = frame.box("IfcOpeningElement", (0.06, -0.1, -0.1), (1.08, 0.4, 2.2))
    frame.rooted("IfcRelVoidsElement", RelatingBuildingElement=portal, RelatedOpeningElement=door)
    for x in (-0.95, 5.9):
        frame.box("IfcFooting", (x, 4.5, -0.5), (1, 1, 0.5), IN_SITU)
    panel = frame.box("IfcWall", (0, 5, 0), (6, 0.2, 3))
    assert {kind for kind, _, _ in bearings(frame.model(), portal)} == {"bed"}
    assert bearings(frame.model(), panel) == [("end", 50, 0), ("end", 100, 0)]


def test_foundations_and_the_lowest_columns_stand_on_the_ground():
    frame = Frame()
    frame.box("IfcColumn", (0, 0, 0), (0.4, 0.4, 3))
    frame.box("IfcFooting", (5, 0, 1), (1, 1, 0.5))
    frame.box("IfcColumn", (9, 0, 1), (0.4, 0.4, 3), name="Floating")
    frame.plank(y=5, z=0, name="Loose")
    assert [each.message.split(",")[0] for each in findings(frame.model(), "no-support")] == ["Floating", "Loose"]


def test_a_shape_that_cannot_be_built_is_unknown_and_not_unsupported():
    frame, plank = spanned()
    frame.spoil(plank)
    (row,) = frame.model().erection()
    assert (row.supports, row.centre, row.weight) == ([], None, None)
    assert "cannot be built" in findings(frame.model(), "no-support")[0].message


def test_a_wall_that_cannot_be_built_is_not_passed_over_in_silence():
    frame = Frame()
    frame.spoil(frame.wall(0))
    frame.plank()
    assert findings(frame.model(), "no-support")[0].message.endswith("whose shape cannot be built: 1")


def test_supports_may_stand_in_other_files_of_any_unit_whose_pieces_are_never_listed(tmp_path):
    walls, floor = Frame("IFC2X3", "ft"), Frame()
    walls.wall(-0.09, material="Precast concrete")
    walls.wall(5.8)
    plank, path = floor.plank(), walls.save(tmp_path)
    before, model = path.read_bytes(), floor.model()
    for others in (path, [str(path), path], walls.model()):
        assert bearings(model, plank, others=others) == [("end", 110, 0), ("end", 200, 0)]
    assert len(model.erection(others=path)) == len(model.sequence(others=path).changes) == 1
    assert findings(model, "no-support", others=path) == []
    assert path.read_bytes() == before


def by_name(frame):
    return {
        row.root.Name: sorted((each.element.Name, each.kind, each.length, each.gap) for each in row.seat.contacts)
        for row in frame.model().erection()
    }


@pytest.mark.parametrize("seed", range(8))
def test_turning_or_moving_the_whole_model_keeps_all_bearings(seed):
    far = [(0, 0, 0), (-37.1, 12.9, 4.4), (155_000.5, 463_000.25, 12), (500_000, 5_400_000, 350)][seed % 4]
    where = motion((0, 0, [0.7, math.pi / 2, -2.9, 0.001, math.pi, 4.1, 1.2, 0][seed]), far)
    before, after = by_name(random_frame(seed)), by_name(random_frame(seed, where=where, way=WAYS[seed // 2]))
    assert sum(map(len, before.values())) > len(before)
    assert {name: [each[:2] for each in found] for name, found in after.items()} == {
        name: [each[:2] for each in found] for name, found in before.items()
    }
    for name, found in before.items():
        figures = [figure for each in found for figure in each[2:]]
        assert [figure for each in after[name] for figure in each[2:]] == pytest.approx(figures, abs=2e-4)


@pytest.mark.parametrize(("reach", "cause"), [(0.1, "reaches into Tall"), (0.001, "Nothing"), (0, "Nothing")])
def test_a_wall_that_is_modeled_past_a_plank_is_named(reach, cause):
    frame = Frame()
    frame.box("IfcWall", (reach - 0.2, -1, 0), (0.2, 4, 6), IN_SITU, name="Tall")
    frame.box("IfcColumn", (6 - reach, 0, 0), (0.2, 0.2, 6), IN_SITU, name="Post")
    frame.plank()
    (note,) = findings(frame.model(), "no-support")
    assert cause in note.message
