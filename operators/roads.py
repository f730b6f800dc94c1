"""Pavements and their courses."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import EnumProperty, FloatVectorProperty, IntProperty, StringProperty

from ..colors.palette import from_hex, to_hex
from ..common.messages import CastwayError, say
from ..hosts import bonsai, core, state
from ..hosts.properties import choices, named
from ..psets.coverage import STATUSES
from ..psets.labels import choice_label
from .base import HIDDEN, Command, FileCommand, Given, chosen, edit, path_of, scope_property
from .pieces import DECISIONS
from .running import Steps

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..ifc.entities import Entity

_KINDS = {
    "asphalt": say("Asphalt"),
    "concrete": say("Concrete"),
    "unbound": say("Gravel and sand"),
    "stone": say("Natural stone"),
    "other": say("Not known"),
}
_STATUSES = {"AUTO": say("As it is"), **{each: choice_label(each) for each in STATUSES}}
_AS_IT_IS = say("Empty leaves it as it is")
_STATION = say("Such as 1+250")


class CASTWAY_OT_set_course(Command, bpy.types.Operator):
    bl_idname = "castway.set_course"
    use_case = "roads.set_course"
    bl_label = say("Course")
    bl_description = say("Say whether the selected elements are courses of a road, whatever their class")
    decision: EnumProperty(items=choices(DECISIONS), **named(say("Course")))

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return {"is_course": {"YES": True, "NO": False}.get(given.decision)}


class CASTWAY_OT_pavement(Command, bpy.types.Operator):
    bl_idname = "castway.pavement"
    use_case = "roads.pavement"
    bl_label = say("Group into Pavement")
    bl_description = say(
        "Make the selected courses and kerbs the parts of a new pavement, or of the one with this name"
    )
    asks = ("name",)
    name: StringProperty(**named(say("Name")))

    def prefill(self, session: Session) -> None:
        chosen(session)

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        newest = core.ifc.entities.highest_id(session.file)
        lines = yield from edit(session, cls.work(session, given))
        if isinstance(session.host, bonsai.BonsaiHost):
            made = [each for each in session.file.by_type("IfcElement") if each.id() > newest]
            for key, matrix in core.geometry.placements.placements_of(session.file, made).items():
                session.host.add_empty(session.file.by_id(key), matrix)
        return lines


class CASTWAY_OT_edit_courses(Command, bpy.types.Operator):
    bl_idname = "castway.edit_courses"
    use_case = "roads.edit_courses"
    bl_label = say("Edit Courses")
    bl_description = say("Give the selected courses a material, a thickness, or a status of their own")
    asks = ("material", "thickness", "status")
    material: StringProperty(**named(say("Material"), _AS_IT_IS))
    thickness: StringProperty(**named(say("Thickness"), _AS_IT_IS))
    status: EnumProperty(
        items=choices(_STATUSES),
        **named(say("Course status")),
    )
    color: StringProperty(options=HIDDEN)

    def prefill(self, session: Session) -> None:
        chosen(session)

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        values = {name: getattr(given, name).strip() or None for name in ("material", "thickness", "color")}
        if values["thickness"]:
            store, field = state.session().project.store, core.psets.fields.find_field("NominalThickness")
            values["thickness"] = core.psets.values.parse_value(field, given.thickness, store.display_unit(field))
        return values | {"status": None if given.status == "AUTO" else given.status}


class CASTWAY_OT_set_course_color(Command, bpy.types.Operator):
    bl_idname = "castway.set_course_color"
    bl_label = say("Color")
    bl_description = say("Choose this course's color in the build-up and in sections")
    asks = ("color",)
    course: IntProperty(description="The STEP id of the course", options=HIDDEN)
    color: FloatVectorProperty(subtype="COLOR_GAMMA", min=0, max=1, **named(say("Color")))

    def prefill(self, session: Session) -> None:
        self.color = from_hex(core.roads.materials.color_of(session.project.sync().store, _course(self.course)))[:3]

    @staticmethod
    def steps(given: Given) -> Steps:
        session, values = state.session(), dict.fromkeys(("status", "thickness", "material"))
        call = values | {"elements": [_course(given.course)], "color": to_hex(given.color)}
        return edit(session, lambda: core.use_cases.roads.edit_courses.run(session.project, call))


def _course(step_id: int) -> Entity:
    for element in core.ifc.entities.existing(state.session().file, [step_id]):
        if element.is_a("IfcElement"):
            return element
    raise CastwayError(say("The elements that this was typed for are gone"))


class CASTWAY_OT_write_quantities(Command, bpy.types.Operator):
    bl_idname = "castway.write_quantities"
    use_case = "roads.takeoff"
    bl_label = say("Write Quantities")
    bl_description = say("Write the take-off into the standard's quantity sets. Shows a preview first")
    asks = ("scope",)
    scope: scope_property("ALL")

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        work = cls.work(session, given, write=True)
        return edit(session, lambda: work().plan, preview=True)


class CASTWAY_OT_section(FileCommand, bpy.types.Operator):
    bl_idname = "castway.section"
    use_case = "roads.section"
    bl_label = say("Draw Section")
    bl_description = say("Write a labelled cross-section as SVG, at a station or through the selection")
    bl_options: set[str] = set()
    suffix = "-section.svg"
    asks = ("station",)
    filter_glob: StringProperty(default="*.svg", options=HIDDEN)
    station: StringProperty(**named(say("Station"), say("Such as 1+250. Empty cuts through the selection")))

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        elements = None if given.station.strip() else session.selection() or None
        yield cls.work(session, given, path=path, elements=elements, station=given.station.strip() or None)
        return [say("Wrote {path}", path=path)]


class CASTWAY_OT_select_stations(Command, bpy.types.Operator):
    bl_idname = "castway.select_stations"
    bl_label = say("Select by Stations")
    bl_description = say("Select the courses and kerbs that reach into a range of stations")
    asks = ("start", "end", "name")
    start: StringProperty(**named(say("From"), _STATION))
    end: StringProperty(**named(say("To"), _STATION))
    name: StringProperty(**named(say("Name"), say("Only those whose name or material has this text")))

    @staticmethod
    def steps(given: Given) -> Steps:
        session, stations, text = state.session(), core.roads.stations, given.name.strip().casefold()
        project = session.project.sync()
        start, end = (stations.parse_station(project.store, each) for each in (given.start, given.end or given.start))
        rows = (yield lambda: core.roads.takeoff.take_off(project)).rows
        named_so = [
            row.element for row in rows if row.is_counted and text in f"{row.name} {row.material or ''}".casefold()
        ]
        found = yield lambda: stations.between_stations(project, named_so, start, end)
        return session.select(element.id() for element in found)


class CASTWAY_OT_set_densities(Command, bpy.types.Operator):
    bl_idname = "castway.set_densities"
    bl_label = say("Densities")
    bl_description = say("The densities of road materials for which the file states none")
    asks = (*_KINDS, "materials")
    asphalt: StringProperty(**named(_KINDS["asphalt"]))
    concrete: StringProperty(**named(_KINDS["concrete"]))
    unbound: StringProperty(**named(_KINDS["unbound"]))
    stone: StringProperty(**named(_KINDS["stone"]))
    other: StringProperty(**named(_KINDS["other"]))
    materials: StringProperty(**named(say("By name"), say("As SMA 11=2450; Foamed glass=250")))

    def prefill(self, session: Session) -> None:
        present = session.project.sync().settings.get(core.roads.materials.Densities)
        for kind in _KINDS:
            setattr(self, kind, f"{getattr(present, kind):.12g} kg/m³")
        self.materials = "; ".join(f"{name}={value:.12g}" for name, value in present.materials.items())

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        values: dict[str, Any] = {kind: _density(getattr(given, kind)) for kind in given.passed & _KINDS.keys()}
        if "materials" in given.passed:
            pairs = core.common.assignments.assignments(given.materials)
            values["materials"] = {name: _density(text) for name, text in pairs.items()}
        changes = {"changes": {"Densities": values}}
        return edit(session, lambda: core.use_cases.settings.configure.run(session.project, changes))


def _density(text: str) -> float:
    number, unit = core.common.quantities.parse_amount(text, core.common.units.Quantity.DENSITY)
    return unit.to_si(number) if unit else float(number)


CLASSES = (
    CASTWAY_OT_set_course,
    CASTWAY_OT_pavement,
    CASTWAY_OT_edit_courses,
    CASTWAY_OT_set_course_color,
    CASTWAY_OT_write_quantities,
    CASTWAY_OT_section,
    CASTWAY_OT_select_stations,
    CASTWAY_OT_set_densities,
)
