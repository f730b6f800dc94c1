"""Saying that elements are courses, and grouping courses into a pavement."""

from __future__ import annotations

from collections.abc import Sequence

import ifcopenshell.guid
import numpy as np

from ..common.messages import CastwayError, quote, say
from ..common.progress import track
from ..geometry.bodies import has_body
from ..geometry.placements import placements_of, seen_from
from ..geometry.solids import Floats
from ..ifc.entities import Entity, unique
from ..ifc.trees import ancestors_of, children_of, tree_of
from ..project.editing import require_selection
from ..project.naming import name_of, names_of
from ..project.pieces.evidence import IS_PRECAST
from ..project.pieces.recognition import is_physical
from ..project.project import Project
from ..project.road_roles import all_with_role, is_pavement, pavement_above, road_role
from ..psets import paving
from ..psets.fields import own_field
from ..psets.paving import COURSE, KERB, PAVEMENT, PAVING
from ..psets.plan import Plan, Step
from ..psets.set_editor import Content, Put, SetEditor
from .relations import history_for, leave, relate

IS_COURSE = own_field(paving.IS_COURSE, "IfcBoolean", say("Course"), PAVING)
IS_PAVEMENT = own_field(paving.IS_PAVEMENT, "IfcBoolean", say("Pavement"), PAVING)
_LONGEST_NAME = 255


def plan_course(project: Project, elements: Sequence[Entity], is_course: bool | None) -> Plan:
    """None goes back to what the class says. A group stands for its parts."""
    require_selection(elements)
    plan, store, meant = project.plan(), project.store, []
    for element in elements:
        if not is_physical(element):
            plan.skip(element, say("It is no built element"))
        elif children_of(element) and (is_pavement(store, element) or not has_body(element)):
            parts = [part for part in tree_of(element)[1:] if has_body(part) or not children_of(part)]
            meant += [part for part in parts if road_role(store, part) != KERB]
        else:
            meant.append(element)
    if not meant:
        raise CastwayError(
            say("{name} does not apply to {element}", name=IS_COURSE.key, element=names_of(project, elements))
        )
    for element in track(unique(meant), say("Preparing the changes")):
        piece = project.pieces.of(element) if is_course else None
        if piece and len(piece.members) > 1:
            plan.skip(element, say("It is a part of a precast piece"))
            continue
        plan.set(element, IS_COURSE, is_course, pin=True)
        if piece:
            plan.set(element, IS_PRECAST, False, say("A course is laid on site"), pin=True)
    return plan


def plan_pavement(project: Project, elements: Sequence[Entity], name: str) -> Plan:
    """The courses and kerbs become the parts of a new pavement, or of the only one that has that name."""
    require_selection(elements)
    plan, store, name = project.plan(), project.store, " ".join(name.split())
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        raise CastwayError(say("A pavement needs a name of 1 to 255 characters"))
    parts = _parts_among(project, plan, elements)
    named = [each for each in all_with_role(store, PAVEMENT) if each.Name == name]
    pavement = named[0] if len(named) == 1 else None
    if pavement is not None:
        settled = {each.id() for each in (*children_of(pavement), *ancestors_of(pavement))}
        parts = [part for part in parts if part.id() not in settled]
    for old in unique(filter(None, (pavement_above(store, part) for part in parts))):
        plan.notes.append(
            say("Parts leave the pavement {name}, whose values no longer apply to them", name=name_of(project, old))
        )

    def write() -> list[int]:
        group_into(project, pavement, name, parts)
        project.journal.invalidate()
        return []

    text = say("Into the pavement {name}", name=quote(name))
    plan.steps += [Step(part, text, tuple if number else write) for number, part in enumerate(parts)]
    return plan


def _parts_among(project: Project, plan: Plan, elements: Sequence[Entity]) -> list[Entity]:
    store, found = project.store, []
    for element in elements:
        tree = tree_of(element) if element.is_a("IfcElement") else []
        found += (own := [part for part in tree if road_role(store, part) in (COURSE, KERB)])
        if not own:
            plan.skip(element, say("It is no course and no kerb"))
    if not found:
        raise CastwayError(
            say("No course is selected. Say first that {element} is one", element=names_of(project, elements))
        )
    ids = {part.id() for part in found}
    return [part for part in unique(found) if not any(above.id() in ids for above in ancestors_of(part))]


def group_into(project: Project, pavement: Entity | None, name: str, parts: list[Entity]) -> Entity:
    """Write it, inside an edit. Without a pavement, one is made under that name."""
    file = project.file
    if pavement is None:
        pavement = _new_pavement(project, name, parts[0])
    _place_under(project, pavement, parts)
    for part in parts:
        for relation in part.ContainedInStructure:
            leave(file, relation, "RelatedElements", part)
        for relation in (each for each in part.Decomposes if each.is_a("IfcRelAggregates")):
            leave(file, relation, "RelatedObjects", part)
    present = [each for each in pavement.IsDecomposedBy if each.is_a("IfcRelAggregates")]
    relate(file, present, "IfcRelAggregates", "RelatedObjects", parts, RelatingObject=pavement)
    return pavement


def _new_pavement(project: Project, name: str, first: Entity) -> Entity:
    """It stands where its first part stood. Before IFC4X3 an assembly stands in."""
    file = project.file
    attributes = {"GlobalId": ifcopenshell.guid.new(), "OwnerHistory": history_for(file, first), "Name": name}
    if project.store.schema == "IFC4X3":
        pavement = file.create_entity(PAVEMENT, **attributes)
    else:
        pavement = file.create_entity(
            "IfcElementAssembly",
            ObjectType="Pavement",
            AssemblyPlace="SITE",
            PredefinedType="USERDEFINED",
            **attributes,
        )
        editor = SetEditor(project.store.index)
        editor.put(pavement, PAVING, Put((IS_PAVEMENT.name.casefold(),), Content(IS_PAVEMENT.definition, True)))
        editor.write()
    top = (first, *ancestors_of(first))[-1]
    places = [each.RelatingStructure for each in top.ContainedInStructure] + [each[4] for each in top.Decomposes]
    place = next((each for each in places if each is not None and not each.is_a("IfcElement")), None)
    above = getattr(place, "ObjectPlacement", None)
    pavement.ObjectPlacement = file.createIfcLocalPlacement(above, _axes(project, np.eye(4)))
    if place is not None and hasattr(place, "ContainsElements"):
        kind = "IfcRelContainedInSpatialStructure"
        relate(file, place.ContainsElements, kind, "RelatedElements", [pavement], RelatingStructure=place)
    return pavement


def _place_under(project: Project, pavement: Entity, parts: list[Entity]) -> None:
    """IFC wants a part's placement to start from that of its whole. Nothing moves."""
    file, base = project.file, pavement.ObjectPlacement
    local = [
        part for part in parts if part.ObjectPlacement is not None and part.ObjectPlacement.is_a("IfcLocalPlacement")
    ]
    matrices = placements_of(file, [pavement, *local])
    for part in local if base is not None and pavement.id() in matrices else ():
        if part.id() in matrices and (old := part.ObjectPlacement) != base:
            axes = _axes(project, seen_from(matrices[pavement.id()], matrices[part.id()]))
            if len(old.PlacesObject) > 1:
                part.ObjectPlacement = file.createIfcLocalPlacement(base, axes)
            else:
                # What is placed from the old one, such as an opening, stays with the part.
                replaced, old.PlacementRelTo, old.RelativePlacement = old.RelativePlacement, base, axes
                _sweep(file, replaced)


def _sweep(file: ifcopenshell.file, entity: Entity) -> None:
    if not file.get_total_inverses(entity):
        used = file.traverse(entity, max_levels=1)[1:]
        file.remove(entity)
        for each in unique(used):
            _sweep(file, each)


def _axes(project: Project, matrix: Floats) -> Entity:
    file = project.file
    origin = file.createIfcCartesianPoint((matrix[:3, 3] / project.store.units.metres).round(9).tolist())
    z, x = (file.createIfcDirection(matrix[:3, column].tolist()) for column in (2, 0))
    return file.createIfcAxis2Placement3D(origin, z, x)
