"""One small model with every way of sharing that suppliers' files have."""

from support.checking import pressure
from support.models import Builder
from support.suppliers import CastUnit, made_of

GENERAL = "Pset_PrecastConcreteElementGeneral"
PRECAST = "Precast concrete"


class Site(Builder):
    """Three beams share a type and a set, two columns share property entities, and one piece is an assembly."""

    def __init__(self, schema="IFC4X3"):
        super().__init__(schema)
        self.beams = [
            made_of(self, PRECAST, "IfcBeam", f"B{n}", size=(length, 0.3, 0.5), at=(0, 2 * n, 0))
            for n, length in enumerate((6, 6, 4), 1)
        ]
        self.beam_type = self.type("IfcBeamType", self.beams)
        self.pset(self.beam_type, GENERAL, LiftingStrength=pressure(20, "MPa"))
        self.pset(self.beams, GENERAL, CornerChamfer=(15.0, "IfcPositiveLengthMeasure"), Remark="unknown, and kept")
        self.columns = [
            made_of(self, PRECAST, "IfcColumn", f"C{n}", size=(0.4, 0.4, 3), at=(8, 2 * n, 0)) for n in (1, 2)
        ]
        chamfer, rating = (
            self.single("CornerChamfer", 10.0, "IfcPositiveLengthMeasure"),
            self.single("FireRating", "R60"),
        )
        for column in self.columns:
            self.pset(column, GENERAL, chamfer)
            self.pset(column, "Pset_ColumnCommon", rating)
        self.cast = CastUnit(self, "U1", **{"Cast unit mark": "U1"})
        self.pipe = self.element("IfcFlowSegment", "Pipe")
        self.pset([*self.beams, *self.columns, self.pipe], "Supplier", Order="4711")
        self.carriers = [*self.beams, *self.columns, self.cast.main]
