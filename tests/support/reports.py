"""A model with findings of each severity, for the tests of reports."""

from castway.checks.run import check
from castway.exchange.reports import Checked
from castway.psets.coverage import GENERAL, PRODUCTION
from support.models import Builder

HOSTILE = "<script>alert(1)</script><img src=x onerror=alert(2)>\"'&amp;$title"


def pressure(pascals):
    return (float(pascals), "IfcPressureMeasure")


def faulty_model(weak=25):
    """One error on a column, a warning on each of many beams, a note on a layer, and one sound slab."""
    model = Builder()
    column = model.element("IfcColumn", "Corner", (0.4, 0.4, 3), (100, 50, 0))
    model.pset(column, GENERAL, PieceMark="C1", LiftingStrength=(25e6, "IfcReal"))
    for number in range(weak):
        beam = model.element("IfcBeam", f"Beam {number}", (6, 0.3, 0.5), (0, 2 * number, 3))
        model.pset(beam, GENERAL, PieceMark=f"B{number}", TransportationStrength=pressure(15))
    wall = model.element("IfcWall", "Sandwich")
    model.pset(model.element("IfcBuildingElementPart", "Leaf", (4, 0.1, 3), parent=wall), GENERAL, TypeDesignation="S")
    slab = model.element("IfcSlab", "Sound", (6, 1.2, 0.2), (0, -5, 0))
    model.pset(slab, GENERAL, PieceMark="S1", LiftingStrength=pressure(25e6))
    model.pset(slab, PRODUCTION, Stage="Shipped")
    return model


def checked(model, name="model.ifc", **more):
    project = model.project()
    return Checked(name, project, check(project), **more)
