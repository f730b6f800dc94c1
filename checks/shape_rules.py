"""The rules that compare slopes, rolls and nominal sizes with the shapes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from ..common.messages import say
from ..ifc.entities import Entity, unique
from ..measuring.filling import is_transition, rounded
from ..measuring.measured_elements import Comparison, compare_with_shapes, measured_fields
from ..measuring.measures import ROLL, SLOPE, THICKNESS, THICKNESS_END, Tolerances
from ..project.project import Project
from .findings import Finding, Rule

_WHEN = "on with `--geometry`"

# fmt: off
SHAPE_ANGLE = Rule(
    "shape-angle", say("Slope or roll differs from the shape"), "info",
    "IFC: definitions of Slope and Roll, which give the shape precedence", _WHEN)
SHAPE_SIZE = Rule(
    "shape-size", say("Nominal size differs from the shape"), "info",
    "IFC: definitions of the nominal sizes, which give the shape precedence", _WHEN)
NOT_MEASURED = Rule(
    "not-measured", say("Not measured"), "info", "A value that the shape cannot confirm has not passed", _WHEN)
# fmt: on

RULES = (SHAPE_ANGLE, SHAPE_SIZE, NOT_MEASURED)


def find(project: Project, elements: Iterable[Entity]) -> Iterator[Finding]:
    """Only the elements that state such a value have their shape built."""
    store = project.sync().store
    stating = [
        element
        for element in unique(elements)
        if any(isinstance(store.get(element, field), float) for field in measured_fields(project, element))
    ]
    for element, comparisons in compare_with_shapes(project, stating):
        unmeasured: dict[str, list[Comparison]] = {}
        for each in comparisons.values():
            if each.stated is None:
                continue
            if not each.measure.spans or (each.agrees and each.measure.varies):
                unmeasured.setdefault(each.measure.reason, []).append(each)
            elif not each.agrees:
                yield _differs(project, element, each, each.stated)
        yield from _missing_end(project, element, comparisons)
        for reason, group in unmeasured.items():
            names = [each.field.name for each in group]
            cause = say("{names} not measured: {cause}", names=", ".join(names), cause=reason)
            name = names[0] if len(names) == 1 else None
            yield NOT_MEASURED.finding(
                element, name, cause, set_name=_set(project, element, group[0]), value=" ".join(names)
            )


def _differs(project: Project, element: Entity, each: Comparison, stated: float) -> Finding:
    name, measure = each.field.name, each.measure
    shown = {"name": name, "value": project.store.show(each.field, stated), "shape": _shown(project, each)}
    if name == SLOPE and measure.allows(math.pi / 2 - stated, project.settings.get(Tolerances).allowed(name, stated)):
        cause = say(
            "{name} is {value}, and the shape gives {shape}: count from the horizontal, not the vertical", **shown
        )
    else:
        cause = say("{name} is {value}, and the shape gives {shape}", **shown)
    rule = SHAPE_ANGLE if name in (SLOPE, ROLL) else SHAPE_SIZE
    return rule.finding(element, name, cause, set_name=_set(project, element, each), value=_fingerprint(each))


def _missing_end(project: Project, element: Entity, comparisons: dict[str, Comparison]) -> Iterator[Finding]:
    """A thickness without an end thickness says that the pavement is that thick throughout."""
    if not is_transition(comparisons):
        return
    start, end = comparisons[THICKNESS], comparisons[THICKNESS_END]
    if start.stated is None or end.stated is not None:
        return
    allowed = project.settings.get(Tolerances).allowed(THICKNESS, start.stated)
    if end.measure.value is not None and not end.measure.allows(start.stated, allowed):
        cause = say("{name} is empty, and the shape gives {shape}", name=THICKNESS_END, shape=_shown(project, end))
        yield SHAPE_SIZE.finding(
            element, THICKNESS_END, cause, set_name=_set(project, element, end), value=_fingerprint(end)
        )


def _set(project: Project, element: Entity, each: Comparison) -> str | None:
    place = project.store.place(element, each.field)
    return place.set_name if place else None


def _shown(project: Project, each: Comparison) -> str:
    def show(value: float) -> str:
        return project.store.show(each.field, rounded(project.store, each.field, value))

    measure = each.measure
    if measure.value is not None:
        return show(measure.value)
    if measure.period:
        return show(measure.spans[0][0])
    if measure.varies:
        return say("{low} to {high}", low=show(measure.spans[0][0]), high=show(measure.spans[0][1]))
    return " / ".join(dict.fromkeys(show(high) for _, high in measure.spans))


def _fingerprint(each: Comparison) -> str:
    """A waiver ends when either the value or the shape changes."""
    return f"{each.stated or 0:.6g} {round(each.measure.spans[0][1], 3) + 0.0}"
