"""Reading files of withdrawn and pre-release schemas as the released schema that is nearest.

Exporters of the time mixed the drafts, so each conversion goes by the shape of a record and not by the header.
Attributes that were only added or removed at the end are left to `records.fit`.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from ..declarations import Attribute, Class, entity_class, value_type
from .draft_links import ASSIGNMENT, LINKED, NEEDED_BY, Draft
from .records import RECORD, Losses, Record, is_number, names_in, split, untyped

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
_PRODUCT_ATTRIBUTES = 7
_REWORDED = ("IFCPAVEMENT", "IFCPAVEMENTTYPE", "IFCMAPCONVERSION")
"""Their conversions keep all that a record says, but not in the same words."""
_ALONG_CURVES = ("DistanceAlong", "SegmentStart", "SegmentLength", "StartParam", "EndParam")
_NON_NEGATIVE = re.compile("IFCNONNEGATIVELENGTHMEASURE", re.IGNORECASE)
_TYPED_VALUE = re.compile(r"[(,]\s*[Ii]\w+\s*\(")
Conversion = Callable[[str, list[str]], Record | None]


def released_schema(name: str) -> str | None:
    """The schema in which a file with this header is read."""
    return next((schema for pattern, schema in _READ_AS if re.fullmatch(pattern, name.strip().upper())), None)


def convert(text: str, losses: Losses) -> str:
    """Rewrite the records whose class was renamed, or whose attributes moved, on the way to IFC4X3_ADD2."""
    names, draft = names_in(text), Draft(text)
    # A class that is as it was in IFC4 was the same in the drafts between.
    changed = {n for n in names if n in _CONVERSIONS or entity_class(LATEST, n) != entity_class("IFC4", n)}
    changed |= {name for name in LINKED if NEEDED_BY.get(name, name) in names}

    def converted(found: re.Match[str]) -> str:
        number, name = int(found[1]), found[2].upper()
        if name == ASSIGNMENT:
            losses.converted["IfcPresentationStyleAssignment"] += 1
            return ""
        if name not in changed and not _TYPED_VALUE.search(found[3]):
            return found[0]
        old = Record.of(found)
        new = (LINKED[name](draft, number, old) if name in LINKED else _moved(old)) or old
        if declared := entity_class(LATEST, new.name):
            if new != old:
                losses.converted[declared.name] += 1
            if new != old and name not in (*LINKED, *_REWORDED) and _lacks_a_value(new, old):
                losses.values[declared.name] += 1
            values = _with_own_kind(_retyped(new.values, declared, losses), declared, losses)
            new = Record(new.name, _without_misplaced(values, declared, losses) if name in changed else values)
        return found[0] if new == old else new.text(number)

    return "\n".join([RECORD.sub(converted, text), *draft.added])


def stays_in_place(record: Record, index: int) -> bool:
    """Whether the attribute that is read at this position has the same one in the file's own record."""
    new = _moved(record)
    is_root = bool(record.values) and record.values[0][0] == "'" and record.name != "IFCRELINTERFERESELEMENTS"
    is_moved = record.name in LINKED or (new is not None and new.values != record.values)
    return index < len(record.values) and (not is_moved or (is_root and index < _PRODUCT_ATTRIBUTES))


def _moved(record: Record) -> Record | None:
    return _CONVERSIONS[record.name](*record) if record.name in _CONVERSIONS else None


def _lacks_a_value(new: Record, old: Record) -> bool:
    kept = {*map(untyped, new.values), "$", ".NOTDEFINED."}
    return not kept.issuperset(map(untyped, old.values))


def _retyped(values: list[str], declared: Class, losses: Losses) -> list[str]:
    """Exporters name a value's type where the schema leaves no choice, and use measures that it does not have."""

    def retyped(value: str, attribute: Attribute) -> str:
        if value[0] == "(" and _TYPED_VALUE.search(value):
            return f"({','.join(retyped(item, attribute) for item in split(value))})"
        if attribute.is_select and attribute.name in _ALONG_CURVES:
            is_parameter = is_number(value) and attribute.name.endswith("Param")
            return f"IFCPARAMETERVALUE({value})" if is_parameter else _NON_NEGATIVE.sub("IFCLENGTHMEASURE", value)
        if not value[0].isalpha() or not (inner := untyped(value)):
            return value
        if not attribute.is_select:
            return inner
        if value_type(LATEST, value.partition("(")[0].strip()) or not declared.name.startswith("IfcProperty"):
            return value
        if not (is_number(inner) or inner[0] == "'"):
            return value
        losses.converted[f"{declared.name}.{attribute.name}"] += 1
        return f"IFCREAL({inner})" if is_number(inner) else f"IFCLABEL({inner})"

    return [*map(retyped, values, declared.attributes), *values[len(declared.attributes) :]]


def _with_own_kind(values: list[str], declared: Class, losses: Losses) -> list[str]:
    """A predefined type that was withdrawn becomes one of the user's own, where nothing else is named as that."""
    names = [attribute.name for attribute in declared.attributes[: len(values)]]
    own = next((names.index(name) for name in ("ObjectType", "ElementType") if name in names), None)
    if own is None or "PredefinedType" not in names:
        return values
    kind, literals = values[at := names.index("PredefinedType")].upper(), declared.attributes[at].literals
    if kind[0] != "." or kind in (*literals, *_LOGICAL) or ".USERDEFINED." not in literals:
        return values
    if values[own].upper() not in ("$", "''", text := f"'{kind[1:-1]}'"):
        return values
    losses.converted[f"{declared.name}.PredefinedType"] += 1
    return [text if index == own else ".USERDEFINED." if index == at else value for index, value in enumerate(values)]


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


def _map_conversion(name: str, values: list[str]) -> Record | None:
    """ScaleY and ScaleZ went to a subtype."""
    if (
        len(values) != 10
        or not all(value == "$" or is_number(value) for value in values[7:])
        or values[8:] == ["$"] * 2
    ):
        return None
    x = "1." if values[7] == "$" else values[7]
    scales = [x if value == "$" else value for value in values[7:]]
    if len(set(map(float, scales))) == 1:
        return Record(name, values[:8])
    return Record("IFCMAPCONVERSIONSCALED", [*values[:7], "1.", *scales])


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
    return f"IFCLENGTHMEASURE({value})" if is_number(value) else value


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
    "IFCMAPCONVERSION": _map_conversion,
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
