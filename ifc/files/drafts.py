"""Reading files of withdrawn and pre-release schemas as the released schema that is nearest.

Exporters of the time mixed the drafts, so each conversion goes by the shape of a record and not by the header.
Attributes that were only added or removed at the end are left to `records.fit`.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from ..declarations import Class, entity_class
from .records import RECORD, Losses, Record, names_in

LATEST = "IFC4X3_ADD2"
_READ_AS = (
    (r"IFC2X3(_TC1|_FINAL)?", "IFC2X3"),
    (r"IFC4(_ADD[12])?(_TC1)?|IFC4X1", "IFC4"),
    (r"IFC4X2|IFC4X3(_(RC[1-4]|TC1|ADD[12]|DEV))?", LATEST),
)
_LOGICAL = (".T.", ".F.", ".U.")
_PARTS = {
    "IFCBRIDGEPARTTYPEENUM": "IFCBRIDGEPART",
    "IFCMARINEPARTTYPEENUM": "IFCMARINEPART",
    "IFCRAILWAYPARTTYPEENUM": "IFCRAILWAYPART",
    "IFCROADPARTTYPEENUM": "IFCROADPART",
}
Conversion = Callable[[str, list[str]], Record | None]


def released_schema(name: str) -> str | None:
    """The schema in which a file with this header is read."""
    return next((schema for pattern, schema in _READ_AS if re.fullmatch(pattern, name.strip().upper())), None)


def convert(text: str, losses: Losses) -> str:
    """Rewrite the records whose class was renamed, or whose attributes moved, on the way to IFC4X3_ADD2."""
    # A class that is as it was in IFC4 was the same in the drafts between.
    changed = {n for n in names_in(text) if n in _CONVERSIONS or entity_class(LATEST, n) != entity_class("IFC4", n)}

    def converted(found: re.Match[str]) -> str:
        if found[2].upper() not in changed:
            return found[0]
        old = Record.of(found)
        new = (_CONVERSIONS[old.name](*old) if old.name in _CONVERSIONS else None) or old
        if declared := entity_class(LATEST, new.name):
            if new != old:
                losses.converted[declared.name] += 1
            new = Record(new.name, _without_misplaced(new.values, declared, losses))
        return found[0] if new == old else new.text(int(found[1]))

    return RECORD.sub(converted, text)


def _without_misplaced(values: list[str], declared: Class, losses: Losses) -> list[str]:
    """Unset values of the wrong kind. They belong to an attribute of the draft, and IfcOpenShell would keep them."""
    kept = list(values)
    for index, (value, attribute) in enumerate(zip(values, declared.attributes, strict=False)):
        if value[0] not in attribute.openings or (value[0] == "." and value.upper() not in attribute.literals):
            losses.values[f"{declared.name}.{attribute.name}"] += 1
            kept[index] = "$"
    return kept


def _renamed(new_name: str, *added: str, keep: int | None = None) -> Conversion:
    return lambda _, values: Record(new_name, [*values[:keep], *added])


def _without(index: int, count: int) -> Conversion:
    """An attribute was withdrawn from the middle of what were `count`."""
    return lambda name, values: Record(name, values[:index] + values[index + 1 :]) if len(values) == count else None


def _facility_part(name: str, values: list[str]) -> Record | None:
    """One class with a typed PredefinedType before UsageType became a class per kind, with the two swapped."""
    kind, usage = (*values[9:], "$", "$")[:2]
    if typed := re.fullmatch(r"(\w+)\s*\((.*)\)", kind):
        name, kind = _PARTS.get(typed[1].upper(), "IFCFACILITYPARTCOMMON"), typed[2].strip()
    elif name == "IFCFACILITYPART":
        name = "IFCFACILITYPARTCOMMON"
    elif len(values) != 10:
        return None
    return Record(name, [*values[:9], ".NOTDEFINED." if usage == "$" else usage, kind])


def _pavement(name: str, values: list[str]) -> Record | None:
    """The boolean Flexible became PredefinedType."""
    kind = {".T.": ".FLEXIBLE.", ".F.": ".RIGID."}.get(values[-1]) if values else None
    return Record(name, [*values[:-1], kind]) if kind else None


def _linear_placement(_: str, values: list[str]) -> Record | None:
    """Early placements measure along curves that no longer exist, but mostly state their position as well."""
    if len(values) < 4:
        return None
    relative_to = values[0] if len(values) > 4 else "$"
    relative, position = values[3:5] if len(values) > 4 else values[2:4]
    if position != "$":
        return Record("IFCLOCALPLACEMENT", [relative_to, position])
    # Without a relative placement the measured distance stands in: it is unreadable, and takes the placement along.
    return Record("IFCLINEARPLACEMENT", [relative_to, values[2] if relative == "$" else relative, "$"])


def _measure(value: str) -> str:
    return f"IFCLENGTHMEASURE({value})" if value[0] in "+-0123456789" else value


def _point_by_distance(name: str, values: list[str]) -> Record:
    return Record(name, [*map(_measure, values[:1]), *values[1:]])


def _curve_segment(name: str, values: list[str]) -> Record | None:
    """SegmentStart was added in the middle."""
    if len(values) != 4:
        return None
    length = _measure(values[2])
    return Record(name, [*values[:2], re.sub(r"\(.*\)", "(0.)", length), length, values[3]])


def _composite_curve(name: str, values: list[str]) -> Record | None:
    """These curves became composite curves, whose segments come first."""
    return Record(name, [values[1], ".U.", values[0], values[2]]) if len(values) == 3 else None


def _interference(name: str, values: list[str]) -> Record | None:
    """InterferenceSpace moved to the end."""
    if len(values) != 10 or values[9] not in _LOGICAL:
        return None
    return Record(name, [*values[:7], *values[8:], values[7]])


def _triangles(name: str, values: list[str]) -> Record | None:
    """One draft has Closed before Normals."""
    if len(values) < 4 or not (values[1] in _LOGICAL or values[2].startswith("(")):
        return None
    return Record(name, [values[0], values[2], values[1], *values[3:]])


_CONVERSIONS: dict[str, Conversion] = {
    **{
        f"IFC{kind}STANDARDCASE": _renamed(f"IFC{kind}")
        for kind in ("BEAM", "COLUMN", "DOOR", "MEMBER", "PLATE", "SLAB", "WINDOW")
    },
    **{f"IFC{kind}ELEMENTEDCASE": _renamed(f"IFC{kind}") for kind in ("SLAB", "WALL")},
    **{f"IFC{kind}STRATUM": _renamed("IFCGEOTECHNICALSTRATUM", f".{kind}.") for kind in ("SOLID", "VOID", "WATER")},
    **{
        f"IFC{kind}STYLE": _renamed(f"IFC{kind}TYPE", "$", *[".NOTDEFINED."] * 2, keep=8) for kind in ("DOOR", "WINDOW")
    },
    "IFCOPENINGSTANDARDCASE": _renamed("IFCOPENINGELEMENT"),
    "IFCPLANT": _renamed("IFCGEOGRAPHICELEMENT", ".VEGETATION.", keep=8),
    "IFCPROXY": lambda _, values: Record("IFCBUILDINGELEMENTPROXY", values[:7] + values[8:]),
    "IFCCOSINE": _renamed("IFCCOSINESPIRAL"),
    "IFCSINE": _renamed("IFCSINESPIRAL"),
    "IFCALIGNMENT": _without(7, 9),
    "IFCALIGNMENTCANTSEGMENT": _without(8, 10),
    "IFCFACILITYPART": _facility_part,
    "IFCBRIDGEPART": _facility_part,
    "IFCPAVEMENT": _pavement,
    "IFCPAVEMENTTYPE": _pavement,
    "IFCLINEARPLACEMENT": _linear_placement,
    "IFCLINEARPLACEMENTWITHINCLINATION": _linear_placement,
    "IFCLINEARSPANPLACEMENT": _linear_placement,
    "IFCPOINTBYDISTANCEEXPRESSION": _point_by_distance,
    "IFCCURVESEGMENT": _curve_segment,
    "IFCGRADIENTCURVE": _composite_curve,
    "IFCSEGMENTEDREFERENCECURVE": _composite_curve,
    "IFCRELINTERFERESELEMENTS": _interference,
    "IFCTRIANGULATEDFACESET": _triangles,
    "IFCTRIANGULATEDIRREGULARNETWORK": _triangles,
}
