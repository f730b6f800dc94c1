import math
import random
from graphlib import TopologicalSorter
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import castway
from castway.erection.order import numbered
from support.cli import castway as run
from support.frames import Frame, findings, random_frame


def order_of(model):
    return {row.root.Name: row.sequence for row in model.erection()}


def assert_supports_come_first(model):
    rows = model.erection()
    numbers = {row.root.id(): row.sequence for row in rows}
    assert len(set(numbers.values()) - {None}) == len(rows)
    assert all(numbers[each.element.id()] < row.sequence for row in rows for each in row.seat.contacts if each.piece)


def tower():
    frame = Frame()
    for name, z in (("Top", 6), ("Foot", 0), ("Middle", 3)):
        frame.box("IfcColumn", (0, 0, z), (0.4, 0.4, 3), name=name)
    return frame.model()


@pytest.mark.parametrize("seed", range(6))
def test_every_proposed_order_respects_every_support(seed):
    model, chance = random_frame(seed).model(), random.Random(seed)
    model.sequence()
    assert_supports_come_first(model)
    first, pieces = order_of(model), model.pieces()
    assert sorted(first.values()) == list(range(1, len(pieces) + 1))
    model.sequence(chance.sample(pieces, 5))
    assert_supports_come_first(model)
    kept, cleared = order_of(model), chance.sample(pieces, len(pieces) // 2)
    model.set(cleared, ErectionSequence=None)
    model.sequence()
    assert_supports_come_first(model)
    assert {name for name, number in order_of(model).items() if number != kept[name]} <= {p.name for p in cleared}
    assert findings(model, "erection-order") == []


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_where_the_fixed_numbers_leave_a_way_it_is_found(seed):
    chance, size = random.Random(seed), 12
    graph = {place: {each for each in range(place) if chance.random() < 0.2} for place in range(size)}
    possible = dict(enumerate(sorted(chance.sample(range(1, 16), size))))
    fixed = {place: number for place, number in possible.items() if chance.random() < 0.4}
    order = list(TopologicalSorter(graph).static_order())
    numbers, early = numbered(graph, order, fixed, graph.keys() - fixed.keys(), ())
    assert early == [] and fixed.items() <= numbers.items() and len(set(numbers.values())) == size
    assert all(numbers[support] < numbers[place] for place in graph for support in graph[place])


def test_a_floor_is_laid_from_one_end_to_the_other_and_storeys_one_after_another():
    frame, places = Frame(), list(range(9))
    random.Random(1).shuffle(places)
    lower, upper = frame.storey, frame.rooted("IfcBuildingStorey", "Level 2", Elevation=3000.0)
    for frame.storey, z in ((upper, 6), (lower, 3)):
        for place in places:
            frame.plank(y=1.2 * place, z=z)
    model = frame.model()
    model.sequence()
    centres = [row.centre for row in model.erection()]
    assert [round(centre[2], 1) for centre in centres] == [3.1] * 9 + [6.1] * 9
    assert max(math.dist(a[:2], b[:2]) for a, b in pairwise(centres)) == pytest.approx(1.2)


def test_numbers_stay_and_a_selection_is_renumbered(tmp_path):
    model = tower()
    for name, number in (("Top", 10), ("Middle", 20)):
        model.set(f"Name={name}", ErectionSequence=number)
    plan = model.sequence()
    assert order_of(model) == {"Foot": 1, "Top": 10, "Middle": 20}
    assert "Numbered before a support: Top" in plan.notes[0]
    assert not model.sequence() and not model.sequence("IfcColumn", keep=True)
    model.save(path := tmp_path / "tower.ifc")
    assert run("sequence", path, "--in-place", "--select", "IfcColumn, Name!=Foot").status == 0
    assert order_of(castway.open(path)) == {"Foot": 1, "Middle": 2, "Top": 3}


def test_a_cycle_is_reported_and_every_piece_still_gets_a_number():
    frame = Frame()
    # Each of two Z shapes lies with one end on the other's.
    for name, ends in (("A", (0.0, 0.2)), ("B", (0.2, 0.0))):
        whole = frame.element("IfcElementAssembly", name, AssemblyPlace="FACTORY")
        frame.aggregate(whole, [frame.box("IfcSlab", (3 * n, 0, z), (1, 1, 0.2)) for n, z in enumerate(ends)])
    model = frame.model()
    (note,) = model.sequence().notes
    assert "cycle" in note and "A, Level 1" in note and "B, Level 1" in note
    assert sorted(order_of(model).values()) == [1, 2]


@pytest.mark.parametrize(
    ("name", "early", "late"),
    [
        ("ErectionSequence", 1, 2),
        ("PlannedErectedDate", "2025-03-01", "2025-03-02"),
        ("ActualErectionDate", "2025-03-01", "2025-03-02"),
    ],
)
def test_a_piece_that_is_numbered_planned_or_erected_before_its_support_is_flagged(name, early, late):
    model = tower()
    model.set("IfcColumn", **{name: late})
    assert findings(model, "erection-order") == []
    model.set("Name=Top", **{name: early})
    (finding,) = findings(model, "erection-order")
    assert (finding.property, finding.severity) == (name, "warning")
    assert finding.message.startswith("Top") and finding.message.endswith("Middle, Level 1")


def test_an_erected_piece_on_one_that_is_not_is_flagged_unless_that_was_there():
    model = tower()
    model.set_stage("Name=Middle", "Erected", "2025-03-01")
    assert "its support is not: Foot" in findings(model, "erection-order")[0].message
    model.set("Name=Foot", Status="existing")
    assert findings(model, "erection-order") == []
