"""What a set should hold: the standard's templates without their known faults, and Castway's own sets."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from ..common.messages import nearest
from ..production.castings import REJECTED_CASTINGS
from ..project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE, Chain
from ..project.pieces.evidence import IS_PRECAST
from ..psets.coverage import PRODUCTION, RENAMED, SETS, STATUS_SET
from ..psets.fields import all_fields
from ..psets.places import in_production
from ..psets.standard import SCHEMAS, Definition, SetDefinition, standard

_MOST_SLIPS = 3
_RENAMINGS = [
    tuple(name.casefold() for name in family)
    for family in (*RENAMED.items(), ("ConstructionType", "ConstructionMethod", "CastingMethod"))
]
_PREFIX = re.compile("pset", re.I)
# The Validation Service knows this set, and IfcOpenShell has no template for it.
_WITHOUT_TEMPLATE = {("IFC2X3", "Pset_ProvisionForVoid")}
# IFC4's templates give these no measure type, and those a wrong predefined type.
_IFC4_UNTYPED = {
    "Pset_CivilElementCommon": ("Reference",),
    "Pset_ElectricalDeviceCommon": ("IK_Code",),
    "Pset_ElectricFlowStorageDeviceTypeCommon": (
        "RadiativeFraction", "ModuleCapacity", "ModulesInParallel", "ModulesInSeries",
    ),
    "Pset_ElementAssemblyCommon": ("Reference",),
    "Pset_FurnitureTypeCommon": ("Reference",),
    "Pset_ReinforcingMeshCommon": ("MeshLength", "MeshWidth"),
    "Pset_SpatialZoneCommon": ("Reference",),
}  # fmt: skip
_IFC4_UNLIMITED = (
    "Pset_FanCentrifugal", "Pset_SensorTypeLevelSensor", "Pset_TankTypePreformed", "Pset_TankTypeSectional",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Expected:
    name: str
    """The set's name, spelled right."""
    properties: dict[str, Definition]
    """By name in lower case. An empty measure or list of choices is not judged."""
    template: SetDefinition | None = None
    """None for Castway's own sets, which may stand anywhere and hold anything besides."""

    @property
    def has_fields(self) -> bool:
        """Whether its properties are Castway's fields, rather than others of the same name."""
        return self.name in SETS or self.name == PRODUCTION

    def definition(self, name: str) -> Definition | None:
        """What a property is meant to be, in any letter case and under another schema's name."""
        key = name.strip().casefold()
        if key in self.properties or self.name not in SETS:
            return self.properties.get(key)
        names = (each for family in _RENAMINGS if key in family for each in family)
        return next((self.properties[each] for each in names if each in self.properties), None)


def claims_standard(set_name: str) -> bool:
    return bool(_PREFIX.match(set_name))


def lacks_template(schema: str, set_name: str) -> bool:
    return (schema, set_name) in _WITHOUT_TEMPLATE


def expected_set(schema: str, set_name: str, chain: Chain) -> Expected | None:
    """The set that a name means, whatever its letter case."""
    if set_name == PRODUCTION:
        return _production(schema, chain)
    if set_name == STATUS_SET:
        return Expected(STATUS_SET, {"status": all_fields()["Status"].definition})
    name = _names(schema).get(set_name.strip().casefold()) if claims_standard(set_name) else None
    return _standard_set(schema, name) if name else None


def schemas_with(set_name: str, name: str | None = None) -> list[str]:
    """The schemas that define a set, or a property in it."""
    found = (schema for schema in SCHEMAS if standard(schema).get(set_name))
    return [schema for schema in found if not name or name.casefold() in _standard_set(schema, set_name).properties]


def likely_meant(name: str, names: Iterable[str]) -> str | None:
    """A suggestion only for a slip of a letter or two, since exporters' own names resemble many standard ones."""
    likely = nearest(name, names)
    first, second = Counter(name.casefold()), Counter((likely or "").casefold())
    return likely if (first - second).total() + (second - first).total() <= _MOST_SLIPS else None


@cache
def _names(schema: str) -> dict[str, str]:
    return {name.casefold(): name for name in standard(schema).set_names}


@cache
def _standard_set(schema: str, name: str) -> Expected:
    template = standard(schema).get(name)
    assert template is not None
    definitions = list(template.properties.values())
    if schema == "IFC4":
        definitions = [_corrected(name, definition) for definition in definitions]
        if name in _IFC4_UNLIMITED:
            template = replace(template, classes=tuple((ifc_class, "") for ifc_class, _ in template.classes))
    if schema == "IFC2X3":
        # That schema has no template types: those in the templates are IfcOpenShell's own.
        template = replace(template, template_type="")
    return Expected(name, {definition.name.casefold(): definition for definition in definitions}, template)


def _corrected(set_name: str, definition: Definition) -> Definition:
    if definition.name.startswith("Indicates whether the object is intended to carry loads"):
        return Definition("LoadBearing", measure="IfcBoolean")
    if definition.name in _IFC4_UNTYPED.get(set_name, ()):
        return replace(definition, measure="")
    if definition.choices and definition.enumeration != "PEnum_ElementStatus" and set_name not in SETS:
        # Many of these lists differ from the published ones.
        return replace(definition, choices=())
    return definition


def _production(schema: str, chain: Chain) -> Expected:
    dates = (field for stage in chain.stages for field in (stage.date, stage.planned))
    precast = (field for field in all_fields().values() if field.is_precast)
    fields = (*precast, *dates, STAGE, HOLD, HOLD_REASON, HOLD_DATE, REJECTED_CASTINGS, IS_PRECAST)
    definitions = [in_production(field.definition, schema) for field in fields]
    return Expected(PRODUCTION, {definition.name.casefold(): definition for definition in definitions})
