"""Weights, the list of pieces, and progress."""

import pytest

from castway.common.messages import CastwayError
from castway.production.overview import piece_rows, progress_of
from castway.production.stages import plan_stage
from castway.production.weights import Weights
from support.models import Builder, put
from support.suppliers import CastUnit, layered, made_of, quantities, supplied

PRECAST = "Precast concrete"


def weights(project, **options):
    return [(row.weight and round(row.weight, 3), row.weight_source) for row in piece_rows(project, **options)]


@pytest.mark.parametrize("unit", ["mm", "ft"])
def test_a_weight_is_stated_or_comes_from_a_stated_or_a_measured_volume(unit):
    b = Builder("IFC4", (unit,))
    beams = [made_of(b, PRECAST, size=size) for size in ((1, 1, 1), (2, 1, 1), (0.2, 0.5, 4), None)]
    quantities(b, beams[1], GrossVolume=3.0, NetVolume=2.0)
    project = b.project()
    put(project, beams[0], ElementWeight="1.2 t")
    assert weights(project) == [(1200, "stated"), (5000, "volume"), (None, None), (None, None)]
    assert weights(project, measure=True)[2:] == [(1000, "volume"), (None, None)]
    project.settings.plan(plan := project.plan(), Weights(2000.0))
    project.apply(plan)
    progress = progress_of(project)
    assert (progress.stated, progress.from_volume, progress.unknown) == (1, 2, 1)
    assert progress.total == (4, pytest.approx(1.2 + 4 + 0.8))


def test_only_the_factorys_concrete_is_weighed_and_only_once():
    b = Builder()
    CastUnit(b)
    layered(b, b.element("IfcSlab", size=(4, 1, 0.3)), Prefabbeton=50.0, Beton=150.0, EPS=100.0)
    wall = b.element("IfcWall", size=(1, 0.3, 1))
    for material in (PRECAST, "EPS", "Ortbeton"):
        made_of(b, material, "IfcBuildingElementPart", size=(1, 0.1, 1), parent=wall)
    assert [kg for kg, _ in weights(b.project(), measure=True)] == [(0.8 + 0.027) * 2500, 500, 250]


def test_suppliers_weights():
    assert [round(row.weight) for row in piece_rows(supplied("tekla-balconies"))] == [3576, 2003, 2002]
    assert piece_rows(supplied("geelen-floor"))[0].weight == 446
    # The file says 128264.58 pounds, in a unit whose factor is a million times too small.
    assert round(piece_rows(supplied("pgsuper-girders"))[0].weight) == 58180


@pytest.mark.parametrize("density", [0.0, 2.5, float("nan")])
def test_a_density_must_be_one(density):
    with pytest.raises(CastwayError, match="density"):
        Weights(density)


def test_progress_counts_each_piece_once_by_stage_and_storey():
    b = Builder()
    b.storey.Elevation = 3000.0
    upper = [CastUnit(b, f"C{n}") for n in range(3)]
    b.storey = b.rooted("IfcBuildingStorey", "Parking", Elevation=-3000.0)
    lower = CastUnit(b, parent=b.element("IfcElementAssembly"))
    loose = made_of(b, PRECAST)
    b.file.remove(loose.ContainedInStructure[0])
    project = b.project()
    put(project, [unit.root for unit in (*upper, lower)], ElementWeight="2 t")
    project.apply(plan_stage(project, [*upper[0].members, upper[1].anchor, lower.root], "Shipped"))
    project.apply(plan_stage(project, [upper[1].root], "On hold"))
    progress = progress_of(project)
    assert list(progress.stages)[-4:] == ["Erected", None, "On hold", "Rejected"]
    assert {k: v for k, v in progress.stages.items() if v.pieces} == {
        "Shipped": (2, 4),
        None: (2, 2),
        "On hold": (1, 2),
    }
    assert list(progress.storeys.items()) == [("Parking", (1, 2)), ("Level 1", (3, 6)), (None, (1, 0))]
    assert progress.by_storey["Level 1"]["Shipped"] == (1, 2)
    (row,) = piece_rows(project, upper[1].members)
    assert (row.mark, row.stage, row.hold, row.storey, row.name) == ("C1", "Shipped", "On hold", "Level 1", "COLUMN")
