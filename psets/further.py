"""The standard's sets that describe any beam, slab or wall, cast or not.

Nearly every exporter fills them, so their values say nothing about a piece's identity, and are read only on request.
"""

from __future__ import annotations

import math

from ..common.messages import say
from .coverage import Entry

MANUFACTURER = "Pset_ManufacturerOccurrence"
FURTHER_SETS = {
    "Pset_BeamCommon": say("Beam"),
    "Pset_SlabCommon": say("Slab"),
    "Pset_WallCommon": say("Wall"),
    "Pset_MemberCommon": say("Member"),
    "Pset_PlateCommon": say("Plate"),
    "Pset_StairCommon": say("Stair"),
    "Pset_StairFlightCommon": say("Stair flight"),
    "Pset_RampCommon": say("Ramp"),
    "Pset_RampFlightCommon": say("Ramp flight"),
    "Pset_FootingCommon": say("Footing"),
    "Pset_PileCommon": say("Pile"),
    MANUFACTURER: say("Manufacturer"),
}
"""Each with its heading in a form."""
NAMESAKES = (f"{MANUFACTURER}.SerialNumber", f"{MANUFACTURER}.AssemblyPlace")
"""Their bare names mean properties of the precast and concrete sets, so they always go by both names."""
DERIVED = frozenset((
    "Reference", "Span", "Slope", "Roll", "PitchAngle", "CounterSlope", "NumberOfRiser", "NumberOfTreads",
    "RiserHeight", "TreadLength", "NosingLength", "WalkingLineOffset", "TreadLengthAtOffset", "TreadLengthAtInnerSide",
    "WaistThickness", "Headroom", "ClearWidth",
))  # fmt: skip
"""What exporters work out from an element's shape or type."""

_ANGLE = (-math.pi, math.pi)
_STEP = (0.02, 2.0)
_CLEAR = (0.5, 20.0)

# A name without an entry here has that of the column's set.
# fmt: off
FURTHER_ENTRIES = {
    "Span": Entry(say("Span"), say("The clear distance between the supports"), unit="m", plausible=(0.05, 200.0)),
    "Slope": Entry(say("Slope"), say("The angle against the horizontal"), unit="°", plausible=_ANGLE),
    "Roll": Entry(
        say("Roll"), say("How far the profile is turned about the axis"), unit="°",
        plausible=(-2 * math.pi, 2 * math.pi)),
    "PitchAngle": Entry(say("Pitch"), say("The angle against the horizontal"), unit="°", plausible=_ANGLE),
    "CounterSlope": Entry(say("Cross slope"), say("The angle across the way up"), unit="°", plausible=_ANGLE),
    "RequiredSlope": Entry(say("Required slope"), say("The angle that the rules ask for"), unit="°", plausible=_ANGLE),
    "AcousticRating": Entry(say("Acoustic rating"), say("The sound insulation class, from your national rules")),
    "Combustible": Entry(say("Combustible"), say("Whether the element can burn")),
    "SurfaceSpreadOfFlame": Entry(say("Spread of flame"), say("The class of the surface, from your national rules")),
    "Compartmentation": Entry(say("Fire compartment"), say("Whether the element bounds a fire compartment")),
    "ExtendToStructure": Entry(say("Up to structure"), say("Whether the wall reaches the structure above it")),
    "NumberOfRiser": Entry(say("Risers"), say("The number of risers")),
    "NumberOfTreads": Entry(say("Treads"), say("The number of treads")),
    "RiserHeight": Entry(say("Riser height"), say("The rise from one tread to the next"), unit="mm", plausible=_STEP),
    "TreadLength": Entry(say("Going"), say("The run from one nosing to the next"), unit="mm", plausible=_STEP),
    "NosingLength": Entry(
        say("Nosing"), say("How far a tread reaches over the riser below it"), unit="mm", plausible=(0.0, 0.2)),
    "WalkingLineOffset": Entry(
        say("Walking line"), say("The distance of the walking line from the inner side"), unit="mm",
        plausible=(0.02, 5.0)),
    "TreadLengthAtOffset": Entry(
        say("Going at walking line"), say("The run from one nosing to the next"), unit="mm", plausible=_STEP),
    "TreadLengthAtInnerSide": Entry(
        say("Going at inner side"), say("The run from one nosing to the next"), unit="mm", plausible=_STEP),
    "WaistThickness": Entry(
        say("Waist"), say("The least thickness below the steps, square to the slope"), unit="mm", plausible=_STEP),
    "Headroom": Entry(say("Headroom"), say("The clear height above the way"), unit="m", plausible=_CLEAR),
    "RequiredHeadroom": Entry(
        say("Required headroom"), say("The clear height that the rules ask for"), unit="m", plausible=_CLEAR),
    "ClearWidth": Entry(say("Clear width"), say("The width that is free to walk on"), unit="m", plausible=_CLEAR),
    "HandicapAccessible": Entry(say("Accessible"), say("Whether people with disabilities can use it")),
    "HasNonSkidSurface": Entry(say("Non-slip"), say("Whether the surface is made against slipping")),
    "FireExit": Entry(say("Escape route"), say("Whether it serves as a way out in a fire")),
    "BarCode": Entry(say("Bar code"), say("The code on this one element's label"), per_piece=True),
    "BatchReference": Entry(say("Batch"), say("The batch from which the element comes"), per_piece=True),
    "ManufacturingDate": Entry(say("Made on"), say("The day on which the element was made"), per_piece=True),
    "AcquisitionDate": Entry(say("Bought on"), say("The day on which the element was bought"), per_piece=True),
    NAMESAKES[0]: Entry(say("Maker's serial number"), say("The number of this one physical piece"), per_piece=True),
    NAMESAKES[1]: Entry(say("Maker's assembly place"), say("Where the element is put together"), per_piece=True),
}
# fmt: on
