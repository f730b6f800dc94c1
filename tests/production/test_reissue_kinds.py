"""A reissue that differs only in GlobalIds, order, units or origin keeps every value."""

import random

import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

import castway
from castway.production.reissue import bodies
from castway.production.reissue.neighbours import nearest_pairs
from support.issues import Issue, carried, states
from support.models import put, real_model, shared

SIZES = [(0.4, 0.4, 3), (0.4, 0.4, 3.5), (0.5, 0.3, 3)]
grids = st.builds(
    lambda columns, rows, bay: [(x * bay, y * bay, 0) for x in range(columns) for y in range(rows)],
    st.integers(1, 5),
    st.integers(1, 3),
    st.sampled_from([0.6, 1.2, 6, 7.2, 8]),
)
scattered = st.lists(st.tuples(*[st.integers(-60, 60)] * 3), min_size=1, max_size=12, unique=True).map(
    lambda points: [tuple(0.613 * each for each in point) for point in points]
)


def issue(number, places, kinds, marks, unit="mm", shift=(0, 0, 0), is_baked=False):
    """With `is_baked`, the shapes hold the world's coordinates, as some exporters write them."""
    model, pieces = Issue(number, units=(unit, "rad")), {}
    for n in random.Random(number).sample(range(len(places)), len(places)):
        mark = {"none": None, "shared": f"C{n % kinds}", "own": f"C{n}"}[marks]
        at = tuple(map(sum, zip(places[n], shift, strict=True)))
        pieces[n] = column = model.plank(mark, at, SIZES[n % kinds], ifc_class="IfcColumn")
        if is_baked:
            solid, placement = column.Representation.Representations[0].Items[0], column.ObjectPlacement
            solid.Position, placement.RelativePlacement = placement.RelativePlacement, solid.Position or model._axes()
    return model, pieces


@settings(max_examples=80, phases=[Phase.explicit, Phase.generate])
@given(
    places=grids | scattered,
    kinds=st.integers(1, 3),
    marks=st.tuples(*[st.sampled_from(["none", "shared", "own"])] * 2).filter(lambda m: len({*m} - {"none"}) < 2),
    unit=st.sampled_from(["mm", "mm", "m", "ft"]),
    shift=st.sampled_from([(0, 0, 0), (0, 0, 0), (6, 0, 0), (0, -1.2, 0), (0.03, 0, 0), (155_000.123, 463_000, 12.5)]),
    is_baked=st.booleans(),
)
@example([(6 * x, 6 * y, 0) for x in range(5) for y in range(2)], 1, ("shared",) * 2, "mm", (6, 0, 0), True)
@example([(6 * x, 6 * y, 0) for x in range(5) for y in range(2)], 1, ("none",) * 2, "mm", (6, 0, 0), False)
def test_every_value_reaches_its_own_piece(places, kinds, marks, unit, shift, is_baked):
    old, before = issue(1, places, kinds, marks[0], is_baked=is_baked)
    new, after = issue(2, places, kinds, marks[1], unit, shift, is_baked)
    project = old.project()
    for n, column in before.items():
        put(project, [column], SerialNumber=f"S{n}")
    reissue = carried(project, new)
    model = castway.Model(new.file)
    assert {n: model.get(column, "SerialNumber") for n, column in after.items()} == {n: f"S{n}" for n in before}
    assert set(states(reissue)) == {"moved" if any(shift) else "same"}


@given(
    st.lists(st.tuples(*[st.integers(-(10**6), 10**6)] * 3), unique=True, max_size=40), st.sampled_from([0.002, 0.02])
)
def test_a_point_finds_itself_wherever_the_cells_end(points, reach):
    spots = {point: ("key", tuple(each * (3 * reach + 0.002) for each in point)) for point in points}
    assert dict(nearest_pairs(spots, spots, reach)) == {point: point for point in points}


def test_a_grid_with_new_global_ids_matches_whole():
    old, new = (shared(f"cases/files/grid-issue{number}.ifc") for number in (1, 2))
    assert states(castway.open(new).carry(old)) == ["same"] * 14


@pytest.fixture
def meshed(monkeypatch):
    """The pieces for which meshes are built."""
    pieces, shapes = [], bodies.Shapes
    monkeypatch.setattr(bodies, "Shapes", lambda project, wanted: pieces.extend(wanted) or shapes(project, wanted))
    return pieces


@pytest.mark.parametrize("name", ["tekla-bands", "geelen-floor", "archicad-hollowcore"])
def test_pieces_that_are_written_alike_need_no_mesh(name, meshed):
    old, new = castway.open(real_model(name)), castway.open(real_model(name))
    old.number(None, "SerialNumber", "S-{n:03}", overwrite=True)
    for each in new.file.by_type("IfcRoot"):
        each.GlobalId = f"{each.id():022}"
    reissue = new.carry(old, overwrite=True)
    assert set(states(reissue)) == {"same"} and not meshed
    assert all(entry.old.root.id() == entry.new.root.id() for entry in reissue.entries)


@pytest.mark.parametrize("change", ["depth", "insert", "opening", "turn", "unit"])
def test_whatever_is_written_otherwise_is_compared(change, meshed):
    models = Issue(1), Issue(2)
    for model in models:
        is_new = model is models[1]
        model.plank("A", (0, 9, 0), key="a")
        plank = model.plank("B", key="b")
        model.insert(plank, (1.5 if is_new and change == "insert" else 1, 0.5, 0.05))
        hole = model.element(
            "IfcOpeningElement", size=(1, 0.2, 1), at=(4 if is_new and change == "opening" else 3, 0.4, -0.1)
        )
        model.rooted("IfcRelVoidsElement", RelatingBuildingElement=plank, RelatedOpeningElement=hole)
    if change == "depth":
        plank.Representation.Representations[0].Items[0].Depth *= 1.1
    elif change == "turn":
        model.turn(plank, (0.0, 1.0))
    elif change == "unit":
        next(each for each in model.file.by_type("IfcSIUnit") if each.Name == "METRE").Prefix = "CENTI"
    found = {entry.mark: entry.state for entry in carried(*models).entries}
    assert found["B"] != "same" and (found["A"] == "same") == (change != "unit")
    assert change == "unit" or {piece.root.Tag for piece in meshed} == {"B"}
