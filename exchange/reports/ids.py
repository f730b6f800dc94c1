"""The project's rules as an Information Delivery Specification (IDS 1.0), to hand to a supplier.

The XML is written here, since IfcTester's writer asks the network for parts of the XML schema.
"""

from __future__ import annotations

import os
from collections import defaultdict
from datetime import date
from typing import NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from ...checks.rules import RULES
from ...checks.settings import Checking
from ...common.messages import CastwayError, say
from ...ifc.files.model_file import replacing, require_output
from ...project.chain import Chain
from ...project.project import Project
from ...psets.standard import SCHEMAS
from .checked import printable
from .ids_rules import Demand, Restriction, Topic, clauses_of
from .ids_trial import key_of, misread

_IDS = "http://standards.buildingsmart.org/IDS"
_NAMESPACES = {
    "xmlns": _IDS,
    "xmlns:xs": "http://www.w3.org/2001/XMLSchema",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"{_IDS} {_IDS}/1.0/ids.xsd",
}


class Specification(NamedTuple):
    topic: Topic
    classes: list[str]
    demands: list[Demand]


class Delivery(NamedTuple):
    specifications: list[Specification]
    left_out: list[str]
    """What IfcTester would misjudge in this model, one sentence for each property and class."""


def write_ids(project: Project, path: str | os.PathLike[str]) -> int:
    """Write the rules for the project's schema and settings. Returns the number of specifications."""
    return len(write_delivery(project, path).specifications)


def write_delivery(project: Project, path: str | os.PathLike[str]) -> Delivery:
    """The same, with an account of what was written."""
    require_output(path, (".ids", ".xml"))
    if problem := project.sync().settings.problem(Checking) or project.settings.problem(Chain):
        raise CastwayError(problem)
    delivery = _delivery(project)
    if not delivery.specifications:
        raise CastwayError(say("Every rule that IDS can express is switched off"))
    document = ElementTree(_document(project, delivery))
    indent(document)
    with replacing(path) as temporary:
        document.write(temporary, encoding="utf-8", xml_declaration=True)
    return delivery


def _delivery(project: Project) -> Delivery:
    """Demands of one topic that hold for the same classes share a specification."""
    clauses = clauses_of(project)
    wrong = misread(project, clauses)
    classes: defaultdict[tuple[Topic, Demand], dict[str, None]] = defaultdict(dict)
    for clause in clauses:
        if key_of(clause) not in wrong:
            classes[clause.topic, clause.demand][clause.ifc_class] = None
    demands: defaultdict[tuple[Topic, tuple[str, ...]], list[Demand]] = defaultdict(list)
    for (topic, demand), names in classes.items():
        demands[topic, tuple(names)].append(demand)
    specifications = [Specification(topic, list(names), found) for (topic, names), found in demands.items()]
    specifications.sort(key=lambda each: list(RULES).index(each.topic.rule.id))
    left_out = [
        f"Left out, since IfcTester misreads it in this model: {'the need for' if required else 'the range of'} "
        f"{set_name}.{name} on {ifc_class}."
        for ifc_class, set_name, name, required in sorted(wrong)
    ]
    return Delivery(specifications, left_out)


def _document(project: Project, delivery: Delivery) -> Element:
    root = Element("ids", _NAMESPACES)
    owner, info = project.settings.owner, SubElement(root, "info")
    title = "Precast concrete and pavements" + (f": {owner.Name}" if owner and owner.Name else "")
    description = " ".join(["Those of Castway's rules that IDS can express. Numbers are in SI.", *delivery.left_out])
    for tag, text in (("title", title), ("description", description), ("date", date.today().isoformat())):
        SubElement(info, tag).text = printable(text)
    listed = SubElement(root, "specifications")
    for number, ((rule, subject, condition), classes, demands) in enumerate(delivery.specifications, 1):
        specification = SubElement(
            listed,
            "specification",
            name=f"{rule.title}: {subject}",
            ifcVersion=SCHEMAS[project.store.schema],
            identifier=f"{rule.id}.{number}",
            description=f"Rule {rule.id}, severity {rule.severity}. Basis: {rule.basis}.",
        )
        applicability = SubElement(specification, "applicability", minOccurs="0", maxOccurs="unbounded")
        _value(SubElement(applicability, "entity"), "name", tuple(("enumeration", name.upper()) for name in classes))
        if condition:
            _property(applicability, condition)
        requirements = SubElement(specification, "requirements")
        for demand in demands:
            facet = _property(requirements, demand)
            facet.set("cardinality", "required" if demand.required else "optional")
            if demand.instructions:
                facet.set("instructions", demand.instructions)
    return root


def _property(parent: Element, demand: Demand) -> Element:
    facet = SubElement(parent, "property", {"dataType": demand.measure.upper()} if demand.measure else {})
    for tag, text in (("propertySet", demand.set_name), ("baseName", demand.name)):
        SubElement(SubElement(facet, tag), "simpleValue").text = text
    if demand.restriction:
        is_number = demand.restriction[0][0].endswith("clusive")
        base = "double" if is_number else "dateTime" if demand.measure == "IfcDateTime" else "string"
        _value(facet, "value", demand.restriction, base)
    return facet


def _value(parent: Element, tag: str, restriction: Restriction, base: str = "string") -> None:
    element = SubElement(parent, tag)
    if len(restriction) == 1 and restriction[0][0] == "enumeration":
        SubElement(element, "simpleValue").text = restriction[0][1]
        return
    restricted = SubElement(element, "xs:restriction", base=f"xs:{base}")
    for facet, value in restriction:
        SubElement(restricted, f"xs:{facet}", value=value)
