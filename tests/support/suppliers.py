"""Pieces built the way suppliers' programs write them."""

from castway.ifc.files.model_file import open_file
from castway.project.project import Project
from support.models import real_model


def supplied(name):
    return Project(open_file(real_model(name)).file)


def made_of(b, material, ifc_class="IfcBeam", name=None, **arguments):
    element = b.element(ifc_class, name, **arguments)
    if material:
        b.material([element], material)
    return element


def quantities(b, element, set_name="BaseQuantities", **values):
    """Names that end in Weight are masses, and the others volumes."""
    made = [
        b.file.create_entity(
            "IfcQuantityWeight" if name.endswith("Weight") else "IfcQuantityVolume", name, None, None, v
        )
        for name, v in values.items()
    ]
    quantity_set = b.rooted("IfcElementQuantity", set_name, Quantities=made)
    b.rooted("IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=quantity_set)


def layered(b, element, **thicknesses):
    layers = [b.file.createIfcMaterialLayer(b.file.createIfcMaterial(n), t) for n, t in thicknesses.items()]
    layer_set = b.file.createIfcMaterialLayerSet(layers)
    b.rooted("IfcRelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=layer_set)


class CastUnit:
    """As Tekla writes one: a corbel, the main part, and a steel insert in an assembly of its own."""

    def __init__(self, b, mark="C1", parent=None, **assembly_set):
        self.root = b.element("IfcElementAssembly", "COLUMN", parent=parent, PredefinedType="REINFORCEMENT_UNIT")
        self.root.Tag = mark
        self.corbel = made_of(b, "CONCRETE/C40/50", "IfcBeam", size=(0.3, 0.3, 0.3), parent=self.root)
        self.main = made_of(b, "CONCRETE/C40/50", "IfcColumn", size=(0.4, 0.4, 5), parent=self.root)
        self.insert = b.element("IfcElementAssembly", "Steel Assembly", parent=self.root, PredefinedType="RIGID_FRAME")
        self.anchor = made_of(b, "STEEL/S355", "IfcBeam", size=(0.02, 0.02, 0.3), parent=self.insert)
        self.members = [self.root, self.corbel, self.main, self.insert, self.anchor]
        if assembly_set:
            b.pset(self.root, "Tekla Assembly", **assembly_set)


def outline(project):
    """Each piece as the ids of its root and carrier."""
    return sorted((piece.root.id(), piece.carrier.id()) for piece in project.sync().pieces.among(None))
