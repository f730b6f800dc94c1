import json
import random

import pytest

from castway.ifc.files.model_file import open_file
from castway.production.reissue.carry import plan_carry
from castway.production.stages import stage_of
from castway.project.project import Project
from support import oracle
from support.cli import castway
from support.issues import Issue, carried, pairs, staged, states, value
from support.models import real_model


@pytest.fixture
def old():
    return Issue(1)


@pytest.fixture
def new():
    return Issue(2)


def only(old, new):
    (entry,) = carried(old, new).entries
    return entry


def test_a_global_id_is_followed_before_a_position(old, new):
    a, b = old.plank("P1", key="a"), old.plank("P1", (0, 2, 0), key="b")
    second, first = new.plank("P1", key="b"), new.plank("P1", (0, 2, 0), key="a")
    assert pairs(carried(old, new)) == {a: first, b: second}


def test_identical_pieces_are_told_apart_by_position_in_any_order(old, new):
    spots = [(7 * x, 1.2 * y, 3 * z) for x in range(2) for y in range(5) for z in range(3)]
    earlier = {at: old.plank("P1", at) for at in spots}
    random.Random(1).shuffle(spots)
    later = {at: new.plank("P1", (*at[:2], at[2] + 0.09 * (at[1] > 3))) for at in spots}
    reissue = carried(old, new)
    assert pairs(reissue) == {earlier[at]: later[at] for at in spots}
    assert states(reissue) == ["moved"] * 12 + ["same"] * 18


@pytest.mark.parametrize("shift", [(0, 1.2, 0), (150_000, 430_000, 12)])
def test_a_model_whose_origin_has_changed_is_matched_as_a_whole(old, new, shift):
    spots = [("P1", (0, 1.2 * n, 0)) for n in range(6)] + [(f"E{n}", (9 * n + 9, 0, 0)) for n in range(3)]
    expected = {
        old.plank(mark, at): new.plank(mark, tuple(map(sum, zip(at, shift, strict=True)))) for mark, at in spots
    }
    assert pairs(carried(old, new)) == expected


def test_equal_candidates_are_listed_and_get_nothing(old, new):
    earlier = old.plank("P1", (0, 1, 0))
    later = [new.plank("P1"), new.plank("P1", (0, 2, 0))]
    reissue = carried(staged(old.project(), [earlier]), new)
    assert states(reissue) == ["ambiguous"] * 3
    assert not reissue.plan
    assert [piece.root for piece in reissue.entries[0].candidates] == later
    assert later[1].GlobalId in reissue.entries[0].detail


def test_pieces_that_lie_in_each_other_are_ambiguous(old, new):
    for issue in old, old, new, new:
        issue.plank("P1")
    assert states(carried(old, new)) == ["ambiguous"] * 4


@pytest.mark.parametrize("global_id", ["", "0", "not a GlobalId at all", "0" * 22])
def test_a_repeated_global_id_matches_nothing(old, new, global_id):
    earlier = [old.plank("P1", (0, 2 * n, 0)) for n in range(3)]
    later = [new.plank("P1", (0, 2 * n, 0)) for n in (2, 1, 0)]
    for plank in (*earlier, *later[:1]):
        plank.GlobalId = global_id
    assert pairs(carried(old, new)) == dict(zip(earlier, reversed(later), strict=True))


def test_malformed_ids_that_only_count_the_pieces_yield_to_position(old, new):
    earlier, later = (
        [issue.plank("P1", (0, 2 * n, 0)) for n in rows] for issue, rows in ((old, (1, 2)), (new, (0, 1, 2)))
    )
    for number, plank in (*enumerate(earlier), *enumerate(later)):
        plank.GlobalId = str(number)
    assert pairs(carried(old, new)) == dict(zip(earlier, later[1:], strict=True))


def test_a_global_id_that_mark_and_position_contradict_is_not_followed(old, new):
    a, b = old.plank("P1", key=1), old.plank("P2", (0, 2, 0), key=2)
    old.plank("P3", (0, 4, 0), key=3)
    second, first = new.plank("P2", (0, 2, 0), key=1), new.plank("P1", key=2)
    new.plank("B7", (20, 0, 0), (4, 0.3, 0.5), key=3)
    reissue = carried(old, new)
    assert pairs(reissue) == {a: first, b: second}
    assert states(reissue) == ["gone", "new", "same", "same"]


def test_a_new_mark_is_followed_by_global_id_or_by_the_very_same_space(old, new):
    expected = {
        old.plank("P1", key=1): new.plank("P8", size=(5.8, 1.2, 0.2), key=1),
        old.plank("P2", (0, 2, 0)): new.plank("P9", (0, 2, 0)),
    }
    old.plank("P3", (0, 4, 0))
    new.plank("P10", (0, 4, 0), (5, 1.2, 0.2))
    reissue = carried(old, new)
    assert pairs(reissue) == expected
    assert [entry.detail for entry in reissue.entries if entry.mark == "P9"] == ["its mark was P2"]


def test_pieces_without_marks_go_by_position(old, new):
    expected = {old.plank(None, (0, 2 * n, 0)): new.plank(None, (0, 2 * n, 0.05 * n)) for n in range(3)}
    assert pairs(carried(old, new)) == expected


def test_pieces_without_geometry_and_an_aggregation_cycle_are_matched(old, new):
    def build(issue):
        bare = [issue.plank("P1", (0, 2 * n, 0), size=None) for n in range(2)]
        whole, part = issue.plank("P2", (0, 9, 0)), issue.element("IfcBuildingElementPart")
        issue.aggregate(whole, [part])
        issue.aggregate(part, [whole])
        return [*bare, whole]

    earlier, later = build(old), build(new)
    assert pairs(carried(staged(old.project(), earlier), new)) == dict(zip(earlier, later, strict=True))
    assert all(value(new, plank, "ActualProductionDate") for plank in later)


def test_a_piece_that_has_lost_its_geometry_is_not_called_moved(old, new):
    old.plank("P1")
    new.plank("P1", size=None)
    entry = only(old, new)
    assert (entry.state, entry.distance, entry.detail) == ("same", None, "the shapes cannot be compared")


@pytest.mark.parametrize(
    ("at", "size", "state", "distance"),
    [
        ((0, 0, 0.0004), (6, 1.2, 0.2), "same", 0),
        ((0.03, 0.04, 0), (6, 1.2, 0.2), "moved", 0.05),
        ((0, 0, 0), (6.5, 1.2, 0.2), "changed", 0),
        ((-0.1, 0, -0.06), (6.5, 1.2, 0.26), "changed", 0),
        ((0, 0, 0.09), (6.5, 1.2, 0.2), "changed", 0.09),
    ],
)
def test_growing_is_no_move(old, new, at, size, state, distance):
    old.plank("P1")
    new.plank("P1", at, size)
    entry = only(old, new)
    assert (entry.state, entry.distance) == (state, pytest.approx(distance))
    assert (entry.is_moved, entry.is_changed) == (distance > 0, state == "changed")
    assert ("moved by" in entry.detail) == entry.is_moved


def test_a_piece_turned_in_place_has_moved(old, new):
    old.plank("P1", (-3, -0.6, 0))
    new.turn(new.plank("P1", (0.6, -3, 0)), (0.0, 1.0))
    entry = only(old, new)
    assert (entry.state, entry.distance, entry.detail) == ("moved", 0, "turned in place")


def test_a_symmetric_piece_end_for_end_has_moved_only_where_an_insert_shows_it(old, new):
    old.plank("P1")
    new.turn(new.plank("P1", (6, 1.2, 0)), (-1.0, 0.0))
    old.insert(old.plank("P2", (0, 2, 0)), (1, 2.2, 0.2))
    new.insert(new.plank("P2", (0, 2, 0)), (4.9, 2.9, 0.2))
    assert {e.mark: e.detail for e in carried(old, new).entries} == {"P1": "unchanged", "P2": "turned in place"}


def test_what_changed_after_production_comes_first(old, new):
    earlier = [old.plank(f"P{n}", (0, 2 * n, 0)) for n in range(5)]
    old.insert(earlier[3], (1, 6.2, 0.2))
    new.plank("P0")
    new.plank("P1", (0, 2, 0), (5, 1.2, 0.2))
    new.plank("P2", (0, 4, 0.09))
    changed = new.plank("P3", (0, 6, 0))
    new.insert(changed, (1.5, 6.2, 0.2))
    new.plank("N1", (30, 0, 0))
    reissue = carried(staged(old.project(), earlier[2:]), new)
    assert reissue.summary() == [
        "Pieces changed after production: 1 (P3)",
        "Pieces gone after production: 1 (P4)",
        "Pieces changed: 1 (P1)",
        "Pieces moved by 90 mm: 1 (P2)",
        "Pieces new: 1 (N1)",
        "Pieces matched: 4, unchanged: 1",
    ]
    assert [entry.mark for entry in reissue.entries] == ["P3", "P4", "P1", "P2", "N1", "P0"]
    assert reissue.states()[changed.id()] == "produced"


def test_the_command_reports_as_json_and_replaces_only_the_new_file(old, new, tmp_path):
    earlier, later = old.plank("P1"), new.plank("P1", (0, 0, 0.09))
    staged(old.project(), [earlier])
    first, second = old.save(tmp_path, "old.ifc"), new.save(tmp_path, "new.ifc")
    before = first.read_bytes(), second.read_bytes()
    assert "moved by 90 mm" in castway("carry", first, second, "--dry-run").out
    assert castway("carry", first, tmp_path / "absent.ifc", "--in-place").status == 2
    assert (first.read_bytes(), second.read_bytes()) == before
    (piece,) = json.loads(castway("carry", first, second, "--in-place", "--json").out)["pieces"]
    assert [piece[key] for key in ("state", "old", "new", "distance")] == [
        "moved",
        earlier.GlobalId,
        later.GlobalId,
        0.09,
    ]
    assert first.read_bytes() == before[0]
    assert oracle.raw(open_file(second).file.by_id(later.id()), "Castway_Production", "Stage") == "Produced"


def all_produced(name):
    project = Project(open_file(real_model(name)).file)
    return staged(project, [piece.root for piece in project.pieces.among(None)])


@pytest.mark.parametrize(
    ("earlier", "later", "count", "moved"),
    [
        ("geelen-floor-earlier", "geelen-floor", 25, [str(n) for n in range(17, 26)]),
        ("tekla-all-earlier", "tekla-bands", 94, None),
        ("tekla-all-earlier", "tekla-balconies", 3, None),
    ],
)
def test_stages_reach_every_piece_of_a_suppliers_next_issue(earlier, later, count, moved):
    new = Project(open_file(real_model(later)).file)
    departures = oracle.departures(new.file)
    reissue = plan_carry(all_produced(earlier), new)
    new.apply(reissue.plan)
    assert [stage_of(new, piece.carrier).key for piece in new.pieces.among(None)] == ["Produced"] * count
    assert oracle.departures(new.file) <= departures
    if moved:
        assert {(e.mark, e.distance) for e in reissue.entries if e.is_moved} == {(mark, 0.09) for mark in moved}
        assert all(e.old.root.Tag == e.new.root.Tag and "same concrete" in e.detail for e in reissue.entries)
    else:
        assert all(a.GlobalId == b.GlobalId for a, b in pairs(reissue).items())
