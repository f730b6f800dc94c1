"""The sets that Castway covers, and what their templates lack: labels, groups, tooltips, units and ranges."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..common.messages import say

GENERAL = "Pset_PrecastConcreteElementGeneral"
FABRICATION = "Pset_PrecastConcreteElementFabrication"
CONCRETE = "Pset_ConcreteElementGeneral"
PRODUCTION = "Castway_Production"
WAIVERS_SET = "Castway_Waivers"
STATUS_SET = "EPset_Status"

IDENTITY = say("Identity")
COLUMN = say("Column")
PAVEMENT = say("Pavement")
COURSE = say("Course")
STRENGTHS = say("Strengths")
PRESTRESSING = say("Prestressing")
CORRECTIONS = say("Shape corrections")
TRANSPORT = say("Transport")
DETAILING = say("Detailing")
MAKING = say("Production")
MATERIAL = say("Concrete")
SLAB = say("Precast slab")
KERB = say("Kerb")
KERB_PRECAST = say("Precast kerb")
KERB_ON_SITE = say("Kerb cast on site")
GROUPS = (
    IDENTITY, COLUMN, PAVEMENT, COURSE, KERB, STRENGTHS, PRESTRESSING, CORRECTIONS, TRANSPORT, DETAILING, MAKING,
    MATERIAL, SLAB, KERB_PRECAST, KERB_ON_SITE,
)  # fmt: skip


@dataclass(frozen=True)
class Covered:
    group: str
    """Where its properties stand in a form, unless their entries say otherwise."""
    precast: bool = False
    """Whether `Castway_Production` takes the properties that a schema or a carrier's class lacks."""
    any_piece: bool = False
    """Whether every piece may have its properties, whatever its class."""


# One entry covers a set. Where a bare name fits several sets of an element, the first is meant.
SETS = {
    GENERAL: Covered(DETAILING, precast=True, any_piece=True),
    FABRICATION: Covered(MAKING, precast=True, any_piece=True),
    "Pset_ColumnCommon": Covered(COLUMN),
    CONCRETE: Covered(MATERIAL, precast=True, any_piece=True),
    "Pset_PrecastSlab": Covered(SLAB, precast=True),
    "Pset_KerbStone": Covered(KERB),
    "Pset_PrecastKerbStone": Covered(KERB_PRECAST, precast=True),
    "Pset_OnSiteCastKerb": Covered(KERB_ON_SITE),
    "Pset_KerbCommon": Covered(KERB),
    "Pset_RadiiKerbStone": Covered(KERB),
    "Pset_PavementCommon": Covered(PAVEMENT),
    "Pset_PavementSurfaceCommon": Covered(PAVEMENT),
    "Pset_CourseCommon": Covered(COURSE),
}
RENAMED = {"TypeDesignator": "TypeDesignation"}
"""Names of older schemas, each with its IFC4X3 name."""
COUNTED = ("ErectionSequence", "LoadNumber")
"""Castway's own properties of a piece, which no standard defines. They are whole numbers from 1."""
STATUSES = ("NEW", "EXISTING", "DEMOLISH", "TEMPORARY", "OTHER", "NOTKNOWN", "UNSET")


@dataclass(frozen=True)
class Entry:
    label: str
    tooltip: str
    group: str = ""
    unit: str = ""
    """The metric unit that people read it in."""
    plausible: tuple[float, float] | None = None
    """In SI. A value outside is likely a slip."""
    suggestions: tuple[str, ...] = ()
    per_piece: bool = False
    """True where identical pieces may differ in it."""
    deprecated: bool = False


_STRENGTH = (5e6, 120e6)
_SMALL_ANGLE = (-math.radians(10), math.radians(10))
_COVER = (0.005, 0.2)

# In the order of the forms. A covered property without an entry gets its name as its label.
# fmt: off
ENTRIES = {
    "PieceMark": Entry(
        say("Piece mark"), say("Shared by all pieces that are identical and can stand in for each other"), IDENTITY),
    "TypeDesignation": Entry(
        say("Type designation"), say("The kind of element, in the code that your country or factory uses"), IDENTITY),
    "SerialNumber": Entry(
        say("Serial number"), say("The number of this one physical piece"), IDENTITY, per_piece=True),
    "DesignLocationNumber": Entry(
        say("Design location"), say("The slot in the structure that the piece is meant for"), IDENTITY, per_piece=True),
    "Status": Entry(
        say("Status"), say("Whether the element is new, stays, is demolished or is temporary"), IDENTITY,
        per_piece=True),
    "FormStrippingStrength": Entry(
        say("Stripping strength"), say("The concrete must reach this strength before the form comes off"), STRENGTHS,
        "MPa", _STRENGTH),
    "LiftingStrength": Entry(
        say("Lifting strength"), say("The concrete must reach this strength before the piece is lifted"), STRENGTHS,
        "MPa", _STRENGTH),
    "TransportationStrength": Entry(
        say("Transport strength"), say("The concrete must reach this strength before the piece is shipped"), STRENGTHS,
        "MPa", _STRENGTH),
    "ReleaseStrength": Entry(
        say("Release strength"), say("The concrete must reach this strength before the tendons are cut loose"),
        PRESTRESSING, "MPa", _STRENGTH),
    "InitialTension": Entry(
        say("Tendon stress"), say("The stress to which the tendons are first pulled"), PRESTRESSING, "MPa",
        (500e6, 1488e6)),
    "TendonRelaxation": Entry(
        say("Tendon relaxation"), say("The share of their stress that the tendons may lose, as a rule in 1000 hours"),
        PRESTRESSING, "%", (0.001, 0.08)),
    "CamberAtMidspan": Entry(
        say("Camber"), say("The rise at midspan divided by the length, such as L/400"), CORRECTIONS, "", (-0.01, 0.01)),
    "Shortening": Entry(
        say("Shortening"), say("The length lost to prestress after release, divided by the nominal length"),
        CORRECTIONS, "", (-0.01, 0.01)),
    "BatterAtStart": Entry(
        say("Batter at start"), say("The tilt given to the form's first end, so that it stands plumb after cambering"),
        CORRECTIONS, "°", _SMALL_ANGLE),
    "BatterAtEnd": Entry(
        say("Batter at end"), say("The tilt given to the form's far end, so that it stands plumb after cambering"),
        CORRECTIONS, "°", _SMALL_ANGLE),
    "Twisting": Entry(
        say("Twist"), say("How far one end is turned against the other, on supports that are not parallel"),
        CORRECTIONS, "°", _SMALL_ANGLE),
    "SupportDuringTransportDescription": Entry(
        say("Supports"), say("Where and how the piece rests while it travels"), TRANSPORT),
    "SupportDuringTransportDocReference": Entry(
        say("Support document"), say("The drawing or instruction that shows how the piece rests while it travels"),
        TRANSPORT),
    "ElementWeight": Entry(
        say("Weight"), say("The mass of the whole piece"), TRANSPORT, "kg", (1, 1e6), per_piece=True),
    "ErectionSequence": Entry(
        say("Erection order"), say("The piece's place in the order in which the pieces go up"), TRANSPORT,
        per_piece=True),
    "LoadNumber": Entry(say("Load"), say("The truck load on which the piece comes"), TRANSPORT, per_piece=True),
    "CornerChamfer": Entry(
        say("Chamfer"), say("The width cut off each edge, the same on both faces"), unit="mm", plausible=(0.002, 0.1)),
    "MinimumAllowableSupportLength": Entry(
        say("Bearing length"), say("The shortest length over which the piece may rest on its support"), unit="mm",
        plausible=(0.025, 0.5)),
    "ManufacturingToleranceClass": Entry(
        say("Tolerance class"), say("The class of factory tolerances, from your national standard")),
    "HollowCorePlugging": Entry(
        say("Core plugging"), say("How the ends of a hollow core slab's voids are closed"),
        suggestions=("Unplugged", "Plugged", "SealedWithConcrete")),
    "ElementGrossVolume": Entry(
        say("Gross volume"), say("The volume with openings and voids counted in"), unit="m³", per_piece=True),
    "ElementNetVolume": Entry(
        say("Net volume"), say("The volume with openings and voids taken out"), unit="m³", per_piece=True),
    "ProductionLotId": Entry(
        say("Production lot"), say("The batch in which the factory cast the piece"), MAKING, per_piece=True),
    "ActualProductionDate": Entry(
        say("Produced on"), say("The day on which the piece left its form"), per_piece=True),
    "ActualErectionDate": Entry(
        say("Erected on"), say("The day on which the piece was set in place"), per_piece=True),
    "AsBuiltLocationNumber": Entry(
        say("As-built location"), say("The slot in the structure where the piece really stands"), per_piece=True),
    "LoadBearing": Entry(say("Load bearing"), say("Whether the element carries load")),
    "IsExternal": Entry(say("External"), say("Whether the element faces the outdoors")),
    "FireRating": Entry(
        say("Fire rating"), say("The fire resistance class, from your national rules"),
        suggestions=("R30", "R60", "R90", "R120", "R180", "R240")),
    "Slope": Entry(
        say("Slope"), say("The angle between the axis and the horizontal: 90° for an upright column"), unit="°",
        plausible=(-math.pi, math.pi)),
    "Roll": Entry(
        say("Roll"), say("How far the profile is turned about the column's axis"), unit="°",
        plausible=(-2 * math.pi, 2 * math.pi)),
    "ThermalTransmittance": Entry(
        say("U-value"), say("The heat that flows through the element, per area and degree"), unit="W/(m²·K)"),
    "NominalThickness": Entry(
        say("Thickness"), say("The nominal thickness; in a transition, the thickness at its start"), unit="mm",
        plausible=(0.005, 2.0)),
    "NominalThicknessEnd": Entry(
        say("End thickness"), say("The thickness at the end of a transition. Leave it empty for a constant thickness"),
        unit="mm", plausible=(0.005, 2.0)),
    "NominalWidth": Entry(
        say("Width"), say("The nominal width. Where it differs from the shape, the shape counts"), unit="m",
        plausible=(0.02, 100.0)),
    "NominalLength": Entry(
        say("Length"), say("The nominal length. Where it differs from the shape, the shape counts"), unit="m"),
    "NominalHeight": Entry(
        say("Height"), say("The nominal height. Where it differs from the shape, the shape counts"), unit="mm",
        plausible=(0.02, 2.0)),
    "Upstand": Entry(
        say("Upstand"), say("How far the kerb's top stands above the road beside it"), unit="mm", plausible=(0.0, 0.6)),
    "Mountable": Entry(say("Mountable"), say("Whether vehicles may drive over the kerb")),
    "CombinedKerbGutter": Entry(say("With gutter"), say("Whether kerb and gutter are one unit")),
    "StoneFinishes": Entry(say("Stone finish"), say("How the surface of the stone is worked")),
    "CurveShape": Entry(say("Curve"), say("Whether a curved stone's face lies on the outside or the inside")),
    "Radius": Entry(say("Radius"), say("The radius of a curved stone"), unit="m"),
    "StructuralSlope": Entry(
        say("Side slope"), say("The steepness of the structure's flank, rise to run, such as 1:2. Not the crossfall")),
    "StructuralSlopeType": Entry(
        say("Side slope type"), say("The shape of the structure's flank"), suggestions=("Even", "Stepped")),
    "PavementRoughness": Entry(
        say("Roughness (IRI)"), say("The International Roughness Index of the surface, in m/km")),
    "PavementTexture": Entry(
        say("Texture depth"), say("The mean depth of the surface's profile"), unit="mm", plausible=(0.00005, 0.02)),
    "Reference": Entry(
        say("Reference"), say("An older way to name the type. Deprecated: name the element's type instead"),
        deprecated=True),
    "StrengthClass": Entry(
        say("Concrete class"), say("The strength class of the concrete"),
        suggestions=("C25/30", "C30/37", "C35/45", "C40/50", "C45/55", "C50/60", "C55/67", "C60/75")),
    "ExposureClass": Entry(say("Exposure class"), say("The surroundings that the concrete must withstand")),
    "EnvironmentalClass": Entry(say("Environmental class"), say("The surroundings that the concrete must withstand")),
    "StructuralClass": Entry(say("Structural class"), say("The design code's class, which governs the cover")),
    "CastingMethod": Entry(say("Casting method"), say("Whether the concrete is precast or cast in place")),
    "ConstructionMethod": Entry(
        say("Construction method"), say("Whether the concrete is precast or cast in place"),
        suggestions=("Precast", "In-situ")),
    "ConstructionType": Entry(
        say("Construction type"), say("Whether the concrete is precast or cast in place"),
        suggestions=("Precast", "InSitu")),
    "AssemblyPlace": Entry(say("Assembly place"), say("Where the element is put together")),
    "ConcreteCover": Entry(
        say("Cover"), say("The concrete between the surface and the nearest bar"), unit="mm", plausible=_COVER),
    "ConcreteCoverAtMainBars": Entry(
        say("Cover at main bars"), say("The concrete between the surface and the main bars"), unit="mm",
        plausible=_COVER),
    "ConcreteCoverAtLinks": Entry(
        say("Cover at links"), say("The concrete between the surface and the links"), unit="mm", plausible=_COVER),
    "ReinforcementStrengthClass": Entry(say("Steel grade"), say("The strength class of the reinforcement")),
    "ReinforcementVolumeRatio": Entry(
        say("Steel per volume"), say("The mass of reinforcement in a volume of concrete"), unit="kg/m³"),
    "ReinforcementAreaRatio": Entry(
        say("Steel per area"), say("The mass of reinforcement in an area of the element"), unit="kg/m²"),
    "DimensionalAccuracyClass": Entry(say("Accuracy class"), say("How closely the dimensions must be kept")),
    "ConstructionToleranceClass": Entry(say("Site tolerance class"), say("How closely the work on site must be kept")),
    "ServiceLife": Entry(say("Service life"), say("How long the element is designed to last"), unit="years"),
    "LifeCycleEnvironmentalLoad": Entry(
        say("Environmental load"), say("The element's burden on the environment over its life")),
    "ToppingType": Entry(
        say("Topping"), say("Whether, and how far, concrete is cast on top"),
        suggestions=("Full topping", "Perimeter wash", "None")),
    "NominalToppingThickness": Entry(
        say("Topping thickness"), say("The thickness of the concrete cast on top"), unit="mm", plausible=(0.01, 0.5)),
    "EdgeDistanceToFirstAxis": Entry(
        say("Edge to first axis"), say("The distance from the slab's edge to the first plank's axis"), unit="mm"),
    "DistanceBetweenComponentAxes": Entry(
        say("Axis spacing"), say("The distance from one plank's axis to the next"), unit="mm"),
    "AngleToFirstAxis": Entry(
        say("Angle to first axis"), say("The angle between the slab's edge and the first plank's axis"), unit="°",
        plausible=(-math.pi, math.pi)),
    "AngleBetweenComponentAxes": Entry(
        say("Angle between axes"), say("The angle from one plank's axis to the next"), unit="°",
        plausible=(-math.pi, math.pi)),
}
# fmt: on
