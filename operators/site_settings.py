"""Vehicles, and the limits of bearings. An argument that is not given keeps its value."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import StringProperty

from ..common.assignments import assignments
from ..common.messages import not_one_of, say
from ..hosts import core, state
from ..hosts.properties import named
from .base import HIDDEN, Command, Given, edit
from .dialogs import draw_refusal
from .running import Steps

if TYPE_CHECKING:
    from ..hosts.session import Session


def _present(session: Session, section: str) -> dict[str, Any]:
    return core.exchange.settings.settings_of(session.project)[section]


def _configure(changes: dict[str, dict[str, Any]]) -> Steps:
    session = state.session()
    return edit(session, lambda: core.use_cases.settings.configure.run(session.project, {"changes": changes}))


class CASTWAY_OT_set_bearings(Command, bpy.types.Operator):
    bl_idname = "castway.set_bearings"
    bl_label = say("Bearing Limits")
    bl_description = say("The project's shortest bearing, and how wide a gap may be")
    asks = ("minimum", "gap", "tolerance")
    minimum: StringProperty(**named(say("Bearing length"), say("For pieces that state no minimum, such as 80 mm")))
    gap: StringProperty(**named(say("Widest gap"), say("The thickest bed of mortar, or pad")))
    tolerance: StringProperty(**named(say("Tolerance"), say("A piece that lies deeper in its support is sunk")))

    def prefill(self, session: Session) -> None:
        for name, value in _present(session, "Bearings").items():
            setattr(self, name, value or "")

    @staticmethod
    def steps(given: Given) -> Steps:
        values = {name: getattr(given, name).strip() for name in given.passed & {"minimum", "gap", "tolerance"}}
        return _configure({"Bearings": values | ({"minimum": None} if values.get("minimum") == "" else {})})


class CASTWAY_OT_set_transport(Command, bpy.types.Operator):
    bl_idname = "castway.set_transport"
    bl_label = say("Transport Settings")
    bl_description = say("The payload of a truck, and the positions in which pieces may travel")
    asks = ("payload", "positions")
    payload: StringProperty(**named(say("Payload")))
    positions: StringProperty(
        **named(say("Positions"), say("By class, of upright, flat, edge and end. Such as IfcWall=upright edge"))
    )

    def prefill(self, session: Session) -> None:
        present = _present(session, "Vehicles")
        self.payload = present["payload"]
        self.positions = "; ".join(f"{name}={' '.join(each)}" for name, each in present["positions"].items())

    @staticmethod
    def steps(given: Given) -> Steps:
        values: dict[str, Any] = {"payload": given.payload.strip()} if "payload" in given.passed else {}
        if "positions" in given.passed:
            values["positions"] = {name: text.lower().split() for name, text in assignments(given.positions).items()}
        return _configure({"Vehicles": values})


def _vehicles(name: str) -> tuple[list[dict[str, str]], int]:
    """All vehicles, and the place of the one with that name, or else the place after the last."""
    vehicles = _present(state.session(), "Vehicles")["vehicles"]
    names = [vehicle["name"].casefold() for vehicle in vehicles]
    return vehicles, [*names, name.strip().casefold()].index(name.strip().casefold())


class CASTWAY_OT_set_vehicle(Command, bpy.types.Operator):
    bl_idname = "castway.set_vehicle"
    bl_label = say("Vehicle")
    bl_description = say("The room that a vehicle has for its load")
    asks = ("length", "width", "height")
    name: StringProperty(**named(say("Name")))
    length: StringProperty(**named(say("Length")))
    width: StringProperty(**named(say("Width")))
    height: StringProperty(**named(say("Height")))

    def prefill(self, session: Session) -> None:
        vehicles, place = _vehicles(self.name)
        for key, value in vehicles[place].items() if place < len(vehicles) else ():
            setattr(self, key, value)

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        self.layout.prop(self, "name")
        for name, example in zip(self.asks, ("13.6 m", "2.55 m", "2.6 m"), strict=True):
            self.layout.prop(self, name, placeholder=example)
        draw_refusal(self)

    @classmethod
    def steps(cls, given: Given) -> Steps:
        vehicles, place = _vehicles(given.name)
        present = vehicles[place] if place < len(vehicles) else {}
        keys = (key for key in ("name", *cls.asks) if key in given.passed or key not in present)
        vehicles[place : place + 1] = [present | {key: getattr(given, key).strip() for key in keys}]
        return _configure({"Vehicles": {"vehicles": vehicles}})


class CASTWAY_OT_remove_vehicle(Command, bpy.types.Operator):
    bl_idname = "castway.remove_vehicle"
    bl_label = say("Remove")
    bl_description = say("Take this vehicle out of the project")
    name: StringProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        vehicles, place = _vehicles(given.name)
        if place == len(vehicles):
            raise not_one_of(given.name, (vehicle["name"] for vehicle in vehicles))
        return _configure({"Vehicles": {"vehicles": vehicles[:place] + vehicles[place + 1 :]}})


CLASSES = (CASTWAY_OT_set_bearings, CASTWAY_OT_set_transport, CASTWAY_OT_set_vehicle, CASTWAY_OT_remove_vehicle)
