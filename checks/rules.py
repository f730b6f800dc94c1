"""Every rule. `docs/rules.md` lists the same, and a test keeps the two equal."""

from __future__ import annotations

from ..common.messages import say
from . import body_rules, erection_rules, ids_rules, laying_rules, mark_rules, shape_rules
from .findings import Rule

__all__ = ["RULES", "Rule"]

_PSE001 = "Rule PSE001 of the buildingSMART Validation Service"
_JUDGMENT = "Engineering judgment"

# fmt: off
SET_NAME = Rule("set-name", say("Unknown standard set"), "error", _PSE001)
SET_PREFIX = Rule(
    "set-prefix", say("Custom set named like a standard one"), "warning",
    "Rule PSE002 of the buildingSMART Validation Service")
APPLICABILITY = Rule("applicability", say("Set on the wrong class"), "error", _PSE001)
DUPLICATE_SET = Rule("duplicate-set", say("Duplicate sets"), "error", "IFC schema: the names of sets are unique")
DUPLICATE_PROPERTY = Rule(
    "duplicate-property", say("Duplicate properties"), "error", "IFC schema: the names in a set are unique")
PROPERTY_NAME = Rule("property-name", say("Unknown property"), "error", _PSE001)
OTHER_SCHEMA = Rule("other-schema", say("Property of another schema"), "error", _PSE001)
PROPERTY_KIND = Rule("property-kind", say("Wrong kind of property"), "error", _PSE001)
MEASURE_TYPE = Rule("measure-type", say("Wrong measure type"), "error", _PSE001)
UNIT_KIND = Rule("unit-kind", say("Unit of another quantity"), "error", "IFC: a property's unit measures its value")
ENUMERATION = Rule("enumeration", say("Value outside the list"), "error", _PSE001)
POSITIVE_MEASURE = Rule(
    "positive-measure", say("Value outside its measure's range"), "error",
    "IFC schema: positive, non-negative and normalised measures")
LABEL_LENGTH = Rule("label-length", say("Text too long"), "error", "IFC schema: labels and identifiers")
DATE_SYNTAX = Rule("date-syntax", say("Malformed date"), "error", "IFC: definitions of IfcDateTime and IfcDate")
UNKNOWN_STAGE = Rule("unknown-stage", say("Unknown stage"), "error", "The project's chain of stages")
SANDWICH_LAYER = Rule(
    "sandwich-layer", say("Precast set on a sandwich layer"), "info",
    "IFC: the General set's text allows it, while its list of classes omits it")

IMPLAUSIBLE = Rule("implausible", say("Implausible value"), "warning", _JUDGMENT, "on, with the limits below")
CROSSFALL = Rule(
    "crossfall", say("Crossfall as side slope"), "warning",
    "IFC: definition of StructuralSlope; the limit is engineering judgment", "on, with the limits below")

STRENGTH_ORDER = Rule("strength-order", say("Strengths out of order"), "warning", _JUDGMENT)
STRENGTH_CLASS = Rule("strength-class", say("Strength above the concrete class"), "warning", _JUDGMENT)
PRESTRESSING = Rule("prestressing", say("Incomplete prestressing"), "warning", _JUDGMENT)
PLUGGING = Rule("plugging", say("Plugging without a slab"), "warning", "IFC: definition of HollowCorePlugging")
SETS_DISAGREE = Rule(
    "sets-disagree", say("General and Fabrication disagree"), "warning", "IFC: both sets define the property")
ERECTED_BEFORE_PRODUCED = Rule(
    "erected-before-produced", say("Erected before production"), "error", "IFC: definitions of the two dates")
DATE_ORDER = Rule("date-order", say("Stage dates out of order"), "warning", "The project's chain of stages")
FUTURE_DATE = Rule("future-date", say("Actual date in the future"), "warning", "An actual date has happened")
AS_BUILT_EARLY = Rule(
    "as-built-early", say("As-built location before erection"), "warning", "IFC: definition of AsBuiltLocationNumber")
REQUIRED = Rule(
    "required", say("Required value missing"), "error", "The project's settings", "on, and nothing is required")

REPEATED_SERIAL = Rule("repeated-serial", say("Repeated serial number"), "warning", "IFC: definition of SerialNumber")
SHARED_SERIAL = Rule(
    "shared-serial", say("Serial number on a type or shared set"), "warning", "IFC: definition of SerialNumber")
REPEATED_LOCATION = Rule(
    "repeated-location", say("Repeated location number"), "warning", "IFC: definitions of the location numbers")
MARK_PROPERTIES = Rule(
    "mark-properties", say("One mark, different design values"), "warning", "IFC: definition of PieceMark")
WRONG_SLOT = Rule(
    "wrong-slot", say("Erected in another mark's slot"), "warning", "IFC: definition of AsBuiltLocationNumber")

THICKNESS_TRANSITION = Rule(
    "thickness-transition", say("Incomplete thickness transition"), "warning", "IFC: definition of Pset_PavementCommon")
COURSE_SUM = Rule("course-sum", say("Courses do not add up"), "warning", _JUDGMENT)

UNREADABLE_SETTINGS = Rule("unreadable-settings", say("Unreadable settings"), "warning", "Castway's stored format")
UNREADABLE_WAIVERS = Rule("unreadable-waivers", say("Unreadable waivers"), "warning", "Castway's stored format")

RULES: dict[str, Rule] = {
    rule.id: rule
    for rule in (
        SET_NAME, SET_PREFIX, APPLICABILITY, DUPLICATE_SET, DUPLICATE_PROPERTY, PROPERTY_NAME, OTHER_SCHEMA,
        PROPERTY_KIND, MEASURE_TYPE, UNIT_KIND, ENUMERATION, POSITIVE_MEASURE, LABEL_LENGTH, DATE_SYNTAX, UNKNOWN_STAGE,
        SANDWICH_LAYER, IMPLAUSIBLE, CROSSFALL, STRENGTH_ORDER, STRENGTH_CLASS, PRESTRESSING, PLUGGING, SETS_DISAGREE,
        ERECTED_BEFORE_PRODUCED, DATE_ORDER, FUTURE_DATE, AS_BUILT_EARLY, REQUIRED, REPEATED_SERIAL, SHARED_SERIAL,
        REPEATED_LOCATION, MARK_PROPERTIES, WRONG_SLOT, THICKNESS_TRANSITION, COURSE_SUM, *laying_rules.RULES,
        *shape_rules.RULES, *mark_rules.RULES, *body_rules.RULES, *erection_rules.RULES, *ids_rules.RULES,
        UNREADABLE_SETTINGS, UNREADABLE_WAIVERS,
    )
}
# fmt: on
