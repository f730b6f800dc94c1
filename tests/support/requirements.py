"""A client's files, built in code: IDS and property set templates."""

from xml.sax.saxutils import escape, quoteattr

import ifcopenshell
import ifcopenshell.guid

import castway

CLIENT = "Client"
_USAGES = {"required": (1, "unbounded"), "optional": (0, "unbounded"), "prohibited": (0, 0)}


def value(tag, wanted):
    """Text is one value, a list an enumeration, and a dictionary holds other constraints."""
    if wanted is None:
        return ""
    if isinstance(wanted, str):
        return f"<{tag}><simpleValue>{escape(wanted)}</simpleValue></{tag}>"
    pairs = [("enumeration", each) for each in wanted] if isinstance(wanted, list) else list(wanted.items())
    base = "string" if isinstance(pairs[0][1], str) else "double"
    constraints = "".join(f"<xs:{name} value={quoteattr(str(each))}/>" for name, each in pairs)
    return f'<{tag}><xs:restriction base="xs:{base}">{constraints}</xs:restriction></{tag}>'


def _attributes(given):
    return "".join(f" {name}={quoteattr(text)}" for name, text in given.items() if text)


def prop(name, measure="IfcLabel", wanted=None, set_name=CLIENT, **attributes):
    head = _attributes(attributes | {"dataType": measure and measure.upper()})
    return (
        f"<property{head}>{value('propertySet', set_name)}{value('baseName', name)}{value('value', wanted)}</property>"
    )


def facet(kind, **parameters):
    return f"<{kind}>{''.join(value(tag, wanted) for tag, wanted in parameters.items())}</{kind}>"


def spec(classes, *requirements, name="Precast data", usage="optional", where="", **attributes):
    least, most = _USAGES[usage]
    asked = f"<requirements>{''.join(requirements)}</requirements>" if requirements else ""
    return (
        f'<specification ifcVersion="IFC2X3 IFC4 IFC4X3_ADD2"{_attributes(attributes | {"name": name})}>'
        f'<applicability minOccurs="{least}" maxOccurs="{most}">{facet("entity", name=classes)}{where}</applicability>'
        f"{asked}</specification>"
    )


def ids_text(*specifications):
    return (
        '<ids xmlns="http://standards.buildingsmart.org/IDS" xmlns:xs="http://www.w3.org/2001/XMLSchema">'
        f"<info><title>The client</title></info><specifications>{''.join(specifications)}</specifications></ids>"
    )


def ids_file(folder, *specifications, name="client.ids"):
    (folder / name).write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n{ids_text(*specifications)}', encoding="utf-8")
    return folder / name


def requiring(builder, folder, *specifications):
    """The builder's model, with those specifications stored."""
    model = castway.Model(builder.file)
    model.require_file(ids_file(folder, *specifications))
    return model


def template_file(folder, applicable, kind="PSET_TYPEDRIVENOVERRIDE", **properties):
    """Each keyword is a measure, or a list of choices."""
    file, made = ifcopenshell.file(schema="IFC4"), []
    for name, given in properties.items():
        each = file.createIfcSimplePropertyTemplate(
            ifcopenshell.guid.new(), None, name, f"About {name}", "P_SINGLEVALUE"
        )
        each.PrimaryMeasureType = given if isinstance(given, str) else "IfcLabel"
        if isinstance(given, list):
            each.TemplateType = "P_ENUMERATEDVALUE"
            each.Enumerators = file.createIfcPropertyEnumeration(name, [file.createIfcLabel(c) for c in given])
        made.append(each)
    file.createIfcPropertySetTemplate(ifcopenshell.guid.new(), None, CLIENT, None, kind, applicable, made)
    file.write(str(folder / "templates.ifc"))
    return folder / "templates.ifc"


def failures(report):
    return [finding for finding in report.findings if finding.rule == "ids"]


def failed_in_ifctester(path, file):
    """The GlobalIds that IfcTester itself fails."""
    from ifctester import ids

    found = ids.open(str(path))
    found.validate(file)
    return {element.GlobalId for each in found.specifications for element in each.failed_entities}


def cast_unit(b, name="Band", anchors=2):
    """An assembly as Tekla writes it: the root, the concrete and the anchors."""
    root = b.element("IfcElementAssembly", name, AssemblyPlace="FACTORY")
    body = b.element("IfcBeam", name, size=(2, 0.3, 0.2), parent=root)
    b.material([body], "CONCRETE/C35/45")
    b.pset(body, "Pset_PrecastConcreteElementGeneral", PieceMark=name)
    inserts = [b.element("IfcDiscreteAccessory", "Anchor", size=(0.1, 0.02, 0.02), parent=root) for _ in range(anchors)]
    return root, body, inserts


TEN = (
    spec(
        "IFCBEAM",
        prop("Finish", wanted=["Smooth", "Washed", "Acid etched"], instructions="As on the sample panel"),
        prop("Cover", "IfcPositiveLengthMeasure", {"minInclusive": 0.025, "maxInclusive": 0.06}),
        prop("Strength", "IfcPressureMeasure", {"minInclusive": 45e6}),
        prop("Sockets", "IfcInteger", {"minInclusive": 0}),
        prop("Visible", "IfcBoolean"),
        prop("Drawing", "IfcIdentifier", {"pattern": "[A-Z]{2}-[0-9]{3}"}, instructions="Such as PB-101"),
        prop("LoadBearing", "IfcBoolean", "false", "Pset_BeamCommon"),
        name="Bands and sills",
    ),
    spec("IFCELEMENTASSEMBLY", prop("Supplier", set_name="Client Logistics"), name="Units"),
    spec("IFCMEMBER", prop("Steel", wanted=["A2", "A4"]), name="Anchors"),
    spec("IFCBEAM", facet("attribute", name="Name", value={"pattern": "[a-z]+"}), name="Names"),
)
"""Ten requirements for the pieces of `tekla-bands.ifc`."""
