"""Changing the project's settings. An argument that is not given keeps its value."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, IntProperty, StringProperty

from ..common.assignments import assignments
from ..common.messages import CastwayError, say
from ..hosts import core, state
from ..hosts.properties import named
from .base import HIDDEN, Command, Given, edit, property_names
from .running import Steps
from .stages import stage_property

if TYPE_CHECKING:
    from ..hosts.session import Session

_NAME = {"search": property_names, "search_options": {"SUGGESTION"}}


def _present(session: Session, section: str) -> dict[str, Any]:
    return core.exchange.settings.settings_of(session.project)[section]


def _change(section: str, change: Callable[[dict[str, Any]], object]) -> Steps:
    """`change` edits the section's values, which are as JSON has them."""
    session = state.session()
    change(values := _present(session, section))
    return edit(session, lambda: core.use_cases.settings.configure.run(session.project, {"changes": {section: values}}))


def _own_key(name: str) -> str:
    if (field := state.session().project.field(name)).is_clients:
        raise CastwayError(say("The client's file says what is asked of {name}", name=field.key))
    return field.key


def _si(text: str, quantity: str, symbol: str) -> float:
    amount = core.common.quantities.parse_amount(text, core.common.units.Quantity[quantity])
    unit = amount.unit or core.common.units.find_unit(symbol, core.common.units.Quantity[quantity])
    assert unit is not None
    return unit.to_si(amount.number)


class CASTWAY_OT_set_marking(Command, bpy.types.Operator):
    bl_idname = "castway.set_marking"
    bl_label = say("Marking Settings")
    bl_description = say("Choose what makes pieces identical, and how their marks are written")
    asks = ("tolerance", "inserts", "reinforcement", "names", "pattern", "prefixes")
    tolerance: StringProperty(**named(say("Tolerance"), say("Shapes that differ by less are identical")))
    inserts: BoolProperty(**named(say("Inserts count")))
    reinforcement: BoolProperty(**named(say("Reinforcement counts")))
    names: BoolProperty(**named(say("Names count")))
    pattern: StringProperty(
        **named(say("Pattern"), say("{prefix} is the kind's prefix, {n:03} a number of three digits"))
    )
    prefixes: StringProperty(**named(say("Prefixes"), say("By class, as IfcBeam=B; IfcColumn=C")))

    def prefill(self, session: Session) -> None:
        present = _present(session, "Marking")
        self.tolerance = f"{present.pop('tolerance') * 1000:.12g} mm"
        self.prefixes = "; ".join(f"{name}={prefix}" for name, prefix in present.pop("prefixes").items())
        for name, value in present.items():
            setattr(self, name, value)

    @staticmethod
    def steps(given: Given) -> Steps:
        readers: dict[str, Any] = {"tolerance": lambda text: _si(text, "LENGTH", "mm"), "prefixes": assignments}

        def change(values: dict[str, Any]) -> None:
            for name in given.passed & values.keys():
                values[name] = readers.get(name, lambda value: value)(getattr(given, name))

        return _change("Marking", change)


class CASTWAY_OT_set_density(Command, bpy.types.Operator):
    bl_idname = "castway.set_density"
    bl_label = say("Density")
    bl_description = say("The density of the concrete, for pieces whose weight the file does not state")
    asks = ("density",)
    density: StringProperty(**named(say("Density")))

    def prefill(self, session: Session) -> None:
        self.density = f"{_present(session, 'Weights')['density']:.12g} kg/m³"

    @staticmethod
    def steps(given: Given) -> Steps:
        return _change("Weights", lambda values: values.update(density=_si(given.density, "DENSITY", "kg/m³")))


class CASTWAY_OT_set_tolerances(Command, bpy.types.Operator):
    bl_idname = "castway.set_tolerances"
    bl_label = say("Measuring Tolerances")
    bl_description = say("Choose how far a stated angle or size may lie from the shape's")
    asks = ("angle_degrees", "thickness_mm", "size_mm", "percent")
    angle_degrees: StringProperty(**named(say("Angles, in degrees")))
    thickness_mm: StringProperty(**named(say("Thickness, in mm")))
    size_mm: StringProperty(**named(say("Width and length, in mm")))
    percent: StringProperty(**named(say("Or at least, in %")))

    def prefill(self, session: Session) -> None:
        for name, value in _present(session, "Measuring").items():
            setattr(self, name, f"{value:.12g}")

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(values: dict[str, Any]) -> None:
            values.update({name: _si(getattr(given, name), "NUMBER", "") for name in given.passed & values.keys()})

        return _change("Measuring", change)


class CASTWAY_OT_switch_rule(Command, bpy.types.Operator):
    bl_idname = "castway.switch_rule"
    bl_label = say("Switch Rule")
    bl_description = say("Switch this rule off or on, for this project")
    rule: StringProperty(options=HIDDEN)
    on: BoolProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(values: dict[str, Any]) -> None:
            core.checks.settings.require_rule(given.rule)
            values["off"] = [rule for rule in values["off"] if rule != given.rule] + [given.rule] * (not given.on)

        return _change("Checks", change)


class CASTWAY_OT_set_limits(Command, bpy.types.Operator):
    bl_idname = "castway.set_limits"
    bl_label = say("Set Limits")
    bl_description = say("Change the values of a property that pass without a warning. An empty end has its default")
    asks = ("low", "high", "name")
    name: StringProperty(**_NAME, **named(say("Property")))
    low: StringProperty(**named(say("At least"), say("With its unit, such as 25 MPa")))
    high: StringProperty(**named(say("At most"), say("With its unit, such as 25 MPa")))

    def prefill(self, session: Session) -> None:
        limit = _present(session, "Checks")["limits"].get(self.name, {})
        self.low, self.high = limit.get("min") or "", limit.get("max") or ""

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(values: dict[str, Any]) -> None:
            key = _own_key(given.name)
            values["limits"].pop(key, None)
            if given.low.strip() or given.high.strip():
                values["limits"][key] = {"min": given.low.strip() or None, "max": given.high.strip() or None}

        return _change("Checks", change)


class CASTWAY_OT_require(Command, bpy.types.Operator):
    bl_idname = "castway.require"
    bl_label = say("Require Property")
    bl_description = say("Require a property of every piece from a stage on, or stop requiring it")
    asks = ("name", "stage")
    stage: stage_property(more=("Pavement", "Course", "Kerb"))
    name: StringProperty(**_NAME, **named(say("Property")))
    required: BoolProperty(default=True, options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(values: dict[str, Any]) -> None:
            project, required = state.session().project, values["required"]
            stage, name = given.stage, given.name
            if given.required or name not in required.get(stage, ()):
                stage, name = core.production.stages.requirement_key(project, stage), _own_key(name)
            required[stage] = [other for other in required.get(stage, ()) if other != name] + [name] * given.required
            values["required"] = {key: names for key, names in required.items() if names}

        return _change("Checks", change)


class CASTWAY_OT_add_mapping(Command, bpy.types.Operator):
    bl_idname = "castway.add_mapping"
    bl_label = say("Add Mapping")
    bl_description = say("Tell Castway where a supplier keeps a value, so that it is shown and adopted")
    asks = ("target", "set_name", "property", "unit", "replacements")
    target: StringProperty(**_NAME, **named(say("Standard property")))
    set_name: StringProperty(**named(say("Supplier's set"), say("* stands for any text. Empty means an attribute")))
    property: StringProperty(**named(say("Supplier's property")))
    unit: StringProperty(**named(say("Unit"), say("The unit of a number that has none, or dmy or mdy for dates")))
    replacements: StringProperty(**named(say("Replacements"), say("As Nieuw=NEW; Bestaand=EXISTING")))

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(values: dict[str, Any]) -> None:
            target = state.session().project.field(given.target).key
            mapping = {"set": given.set_name, "property": given.property, "target": target, "unit": given.unit}
            values["mappings"].append(mapping | {"values": given.replacements})

        return _change("Mappings", change)


class CASTWAY_OT_remove_mapping(Command, bpy.types.Operator):
    bl_idname = "castway.remove_mapping"
    bl_label = say("Remove Mapping")
    bl_description = say("Remove this mapping from the project")
    index: IntProperty(min=0, options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(values: dict[str, Any]) -> None:
            if given.index >= len(values["mappings"]):
                raise CastwayError(say("{text} is out of range", text=given.index))
            del values["mappings"][given.index]

        return _change("Mappings", change)


CLASSES = (
    CASTWAY_OT_set_marking,
    CASTWAY_OT_set_density,
    CASTWAY_OT_set_tolerances,
    CASTWAY_OT_switch_rule,
    CASTWAY_OT_set_limits,
    CASTWAY_OT_require,
    CASTWAY_OT_add_mapping,
    CASTWAY_OT_remove_mapping,
)
