"""Small IFC models built in code, and the real ones beside the checkout."""

import itertools
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
import pytest

from castway.project.editing import plan_set
from castway.project.project import Project

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3")
MODEL_NAMES = (
    "archicad-hollowcore", "archicad-stairs", "geelen-floor", "geelen-floor-earlier", "pgsuper-girders",
    "revit-columns-ifc4", "revit-structure-2x3", "revit-tall-2x3", "road-courses", "road-pavements-rc3",
    "tekla-all-earlier", "tekla-balconies", "tekla-bands",
)  # fmt: skip
SAVABLE_NAMES = tuple(name for name in MODEL_NAMES if name != "road-pavements-rc3")

_UNITS = {
    "m": ("LENGTHUNIT", None, "METRE"),
    "dm": ("LENGTHUNIT", "DECI", "METRE"),
    "mm": ("LENGTHUNIT", "MILLI", "METRE"),
    "Pa": ("PRESSUREUNIT", None, "PASCAL"),
    "MPa": ("PRESSUREUNIT", "MEGA", "PASCAL"),
    "kg": ("MASSUNIT", "KILO", "GRAM"),
    "g": ("MASSUNIT", None, "GRAM"),
    "rad": ("PLANEANGLEUNIT", None, "RADIAN"),
}
_CONVERTED = {
    "ft": ("foot", 0.3048, "m", (1, 0, 0)),
    "psi": ("psi", 6894.7572932, "Pa", (-1, 1, -2)),
    "ksi": ("ksi", 6894757.2932, "Pa", (-1, 1, -2)),
    "lb": ("pound", 0.45359237, "kg", (0, 1, 0)),
    "deg": ("degree", 0.017453292519943295, "rad", (0, 0, 0)),
}
_METRES = {"m": 1, "dm": 0.1, "mm": 0.001, "ft": 0.3048}


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent")
    return path


def real_model(name):
    """The path of a supplier's file."""
    return shared(f"models/{name}.ifc")


def put(project, elements, **values):
    """Set properties as a user would."""
    return project.apply(plan_set(project, elements if isinstance(elements, list) else [elements], values))


class Builder:
    """A valid model with one storey. It writes entities directly, so it can also write what Castway never would."""

    def __init__(self, schema="IFC4X3", units=("mm", "rad")):
        self.file = file = ifcopenshell.file(schema="IFC4X3_ADD2" if schema == "IFC4X3" else schema)
        self.schema = schema
        self._numbers = itertools.count(1)
        self._metres = next((_METRES[unit] for unit in units if unit in _METRES), 1)
        self.history = self._owner_history() if schema == "IFC2X3" else None
        self.context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self._axes())
        self.body = file.createIfcGeometricRepresentationSubContext(
            "Body", "Model", ParentContext=self.context, TargetView="MODEL_VIEW"
        )
        assignment = file.createIfcUnitAssignment([self.unit(unit) for unit in units])
        self.root = self.rooted("IfcProject", "Project", UnitsInContext=assignment)
        self.root.RepresentationContexts = [self.context]
        self.storey = self.rooted("IfcBuildingStorey", "Level 1", CompositionType="ELEMENT")
        self.aggregate(self.root, [self.storey])

    def project(self):
        """A view of the file as it is now."""
        return Project(self.file)

    def save(self, folder, name="model.ifc"):
        self.file.write(str(folder / name))
        return folder / name

    def rooted(self, ifc_class, name=None, **attributes):
        guid = ifcopenshell.guid.compress(f"{next(self._numbers) * 0x9E3779B97F4A7C15 % 2**128:032x}")
        return self.file.create_entity(ifc_class, guid, self.history, name, **attributes)

    def element(self, ifc_class="IfcBeam", name=None, size=None, at=(0, 0, 0), parent=None, **attributes):
        """With `size`, in metres like `at`, it has a box as its body."""
        file = self.file
        element = self.rooted(ifc_class, name, **attributes)
        element.Name = name or f"{ifc_class[3:]} {element.id()}"
        element.ObjectPlacement = file.createIfcLocalPlacement(None, self._axes(at))
        if ifc_class == "IfcElementAssembly" and self.schema == "IFC2X3" and not element.PredefinedType:
            element.PredefinedType = "NOTDEFINED"
        if size:
            x, y, z = (length / self._metres for length in size)
            centre = file.createIfcAxis2Placement2D(file.createIfcCartesianPoint((x / 2, y / 2)))
            profile = file.createIfcRectangleProfileDef("AREA", None, centre, x, y)
            solid = file.createIfcExtrudedAreaSolid(profile, self._axes(), file.createIfcDirection((0.0, 0.0, 1.0)), z)
            shape = file.createIfcShapeRepresentation(self.body, "Body", "SweptSolid", [solid])
            element.Representation = file.createIfcProductDefinitionShape(None, None, [shape])
        if parent is not None:
            self.aggregate(parent, [element])
        else:
            self.rooted("IfcRelContainedInSpatialStructure", RelatedElements=[element], RelatingStructure=self.storey)
        return element

    def aggregate(self, parent, children):
        return self.rooted("IfcRelAggregates", RelatingObject=parent, RelatedObjects=children)

    def type(self, ifc_class, occurrences):
        element_type = self.rooted(ifc_class, ifc_class[3:], PredefinedType="NOTDEFINED")
        self.rooted("IfcRelDefinesByType", RelatedObjects=occurrences, RelatingType=element_type)
        return element_type

    def material(self, elements, name):
        material = self.file.createIfcMaterial(name)
        self.rooted("IfcRelAssociatesMaterial", RelatedObjects=elements, RelatingMaterial=material)

    def single(self, name, value, measure="IfcLabel", unit=None):
        nominal = None if value is None else self.file.create_entity(measure, value)
        return self.file.createIfcPropertySingleValue(name, None, nominal, self.unit(unit) if unit else None)

    def enumerated(self, name, *values):
        return self.file.createIfcPropertyEnumeratedValue(name, None, [self.file.createIfcLabel(v) for v in values])

    def pset(self, owners, name, *properties, **singles):
        """One set for all owners. A keyword is a label, or the arguments of `single`: `(25.0, "IfcReal", "MPa")`."""
        owners = owners if isinstance(owners, list) else [owners]
        made = [self.single(key, *(value if isinstance(value, tuple) else (value,))) for key, value in singles.items()]
        pset = self.rooted("IfcPropertySet", name)
        if properties or made:
            pset.HasProperties = [*properties, *made]
        for owner in owners:
            if owner.is_a("IfcTypeObject"):
                owner.HasPropertySets = [*(owner.HasPropertySets or ()), pset]
        if occurrences := [owner for owner in owners if not owner.is_a("IfcTypeObject")]:
            self.rooted("IfcRelDefinesByProperties", RelatedObjects=occurrences, RelatingPropertyDefinition=pset)
        return pset

    def unit(self, symbol):
        file = self.file
        if symbol in _UNITS:
            kind, prefix, name = _UNITS[symbol]
            return file.createIfcSIUnit(UnitType=kind, Prefix=prefix, Name=name)
        name, factor, base, exponents = _CONVERTED[symbol]
        conversion = file.createIfcMeasureWithUnit(file.createIfcReal(factor), self.unit(base))
        dimensions = file.createIfcDimensionalExponents(*exponents, 0, 0, 0, 0)
        return file.createIfcConversionBasedUnit(dimensions, _UNITS[base][0], name, conversion)

    def _axes(self, at=(0, 0, 0)):
        point = self.file.createIfcCartesianPoint([length / self._metres for length in at])
        return self.file.createIfcAxis2Placement3D(point)

    def _owner_history(self):
        file = self.file
        organization = file.createIfcOrganization(Name="Tests")
        user = file.createIfcPersonAndOrganization(file.createIfcPerson(FamilyName="Tests"), organization)
        application = file.createIfcApplication(organization, "1", "Tests", "tests")
        return file.createIfcOwnerHistory(user, application, ChangeAction="NOCHANGE", CreationDate=0)
