"""A form over a selection: its boxes, and the plan for what is typed into one.

An entry is a draft until its caller writes it, which Blender's form does at once. One that cannot be read stays.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from ..common.messages import CastwayError, say
from ..common.progress import track
from ..common.units import format_number
from ..ifc.entities import Entity, existing, unique
from ..production.selection_summary import SelectionSummary, summary_of
from ..production.suppliers.vendor import vendor_value
from ..project.lengths import distance_in, is_per_length, ratios_of
from ..project.project import Project
from ..project.requirements.wording import sentences
from ..psets.fields import Field, Kind
from ..psets.labels import MIXED, choice_label
from ..psets.plan import Plan
from ..psets.values import Document, Value, format_value, parse_value, violation
from .build_up import RoadForm, road_form, status_caption
from .heading import has_types, heading_of, heading_of_types
from .meanings import meaning_of
from .selection_values import Spread, spread_of, spreads_of

_FEW = 50
PARTS = {"location": say("Location"), "identification": say("Identification"), "name": say("Name")}


@dataclass(frozen=True, eq=False)
class Input:
    """One box of the form. A document reference has one for each of its parts."""

    key: str
    spread: Spread
    part: str
    text: str
    """What the file has, without its unit. Empty where the values differ."""
    is_mixed: bool
    supplied: str = ""
    """Where the box is empty: what the supplier's own sets say, and adopting would fill in."""
    caption: str = ""
    """A label in place of the field's."""
    write: Callable[[Plan, str], object] | None = None
    """Plans an entry, for a box that is no property."""

    @property
    def label(self) -> str:
        return self.caption or PARTS.get(self.part) or self.spread.field.label

    @property
    def choices(self) -> tuple[str, ...]:
        """The texts to choose from, where the box is a list."""
        field = self.spread.field
        return ("yes", "no") if field.kind is Kind.BOOLEAN else self.spread.choices or field.definition.choices

    @property
    def tooltip(self) -> str:
        entry = self.spread.field.entry
        return sentences("" if self.spread.field.is_clients else entry.tooltip, self.spread.hint) or entry.tooltip

    @property
    def is_filled(self) -> bool:
        return bool(self.text or self.is_mixed)

    @property
    def has_meaning(self) -> bool:
        """Whether `Form.meanings` has words for it."""
        return self.is_filled and is_per_length(self.spread.field)

    @property
    def shown(self) -> str:
        """The text with its unit."""
        value = self.spread.value
        return self.spread.unit.format(value) if isinstance(value, float) and not self.write else self.text


class Form:
    def __init__(
        self, project: Project, elements: Sequence[Entity], on_type: bool = False, owner: object = None
    ) -> None:
        self.project = project
        self.has_only_types = bool(elements) and all(element.is_a("IfcTypeObject") for element in elements)
        self.on_type = on_type or self.has_only_types
        self.owner = owner
        """Whatever tells the caller which selection this is for."""
        self.ids = [element.id() for element in elements]
        """Ids, since an element may be deleted while the form is open."""
        self.title = ""
        self.has_types = False
        self.summary: SelectionSummary | None = None
        self.road: RoadForm | None = None
        self.drafts: dict[str, str] = {}
        self.errors: dict[str, str] = {}
        self.pinned: set[str] = set()
        self.inputs: dict[str, Input] = {}
        self.groups: dict[str, list[Input]] = {}
        self._added: dict[str, Input] = {}
        self.revision = -1
        self.began_empty: set[str] = set()
        """The groups that had nothing to show at first. Typing must not move a group under the user's hands."""
        self.began_missing: set[str] = set()
        """The groups that have lacked a required value, at first or since requirements were added."""
        self.refresh()
        self.began_empty = {name for name, group in self.groups.items() if not any(map(_has_news, group))}

    def refresh(self) -> Form:
        """Read the file again where it has changed. The form may be drawn meanwhile, and so changes all at once."""
        project = self.project.sync()
        if project.revision == self.revision:
            return self
        elements = self.elements()
        project.pieces.expect(elements)
        spreads = spreads_of(project, elements, self.on_type)
        inputs = {each.key: each for spread in spreads for each in _inputs(project, spread)}
        groups: dict[str, list[Input]] = {}
        for each in inputs.values():
            groups.setdefault(each.spread.group, []).append(each)
        types = unique(target for spread in spreads for target in spread.targets) if self.on_type else []
        title = heading_of_types(project, types) if self.on_type else heading_of(project, elements)
        summary = None if self.on_type else summary_of(project, elements)
        is_typed = has_types(project, elements)
        self._added = {}
        road = None if self.on_type else road_form(project, elements, self.add)
        self.inputs, self.groups, self.revision = inputs | self._added, groups, project.revision
        self.began_missing = self.began_missing | {spread.group for spread in spreads if spread.missing}
        self.began_empty = self.began_empty - self.began_missing
        self.title, self.has_types, self.summary, self.road = title, is_typed, summary, road
        for key in self.drafts:
            self._judge(key)
        return self

    def add(
        self,
        key: str,
        field: Field,
        targets: Sequence[Entity],
        *,
        text: str | None = None,
        write: Callable[[Plan, str], object] | None = None,
    ) -> Input:
        """While refreshing: a box outside the groups, for exactly these targets. With `write` it is no property."""
        (each,) = _inputs(self.project, spread_of(self.project, field, "", list(targets)))
        self._added[key] = replace(each, key=key, write=write, text=each.text if text is None else text)
        return self._added[key]

    def elements(self) -> list[Entity]:
        return existing(self.project.file, self.ids)

    def meanings(self) -> dict[str, str]:
        """Values in other words, by key. It may build shapes, and so is asked for only where they show."""
        inputs = self.refresh().inputs.values()
        return {each.key: meaning_of(self.project, each.spread) for each in inputs if each.has_meaning}

    def text(self, key: str) -> str:
        return self.drafts.get(key, self.inputs[key].text if key in self.inputs else "")

    def shown(self, key: str) -> str:
        """What stands in the box."""
        return self.drafts.get(key, self.inputs[key].shown if key in self.inputs else "")

    def enter(self, key: str, text: str) -> None:
        """Take what was typed. Text that is what the box showed anyway is no draft."""
        self.revert(key)
        if key in self.inputs and text not in (self.inputs[key].text, self.inputs[key].shown):
            self.drafts[key] = text
            self._judge(key)

    def clear(self, key: str) -> None:
        """Draft the removal of the elements' own values, also where the box is empty because they differ."""
        self.revert(key)
        self.drafts[key] = ""
        self._judge(key)

    def override(self, key: str) -> None:
        """Draft the type's value as the elements' own."""
        self.revert(key)
        self.pinned.add(key)
        self.drafts[key] = self.inputs[key].text

    def revert(self, key: str) -> None:
        self.drafts.pop(key, None)
        self.errors.pop(key, None)
        self.pinned.discard(key)

    def discard(self) -> None:
        for key in list(self.drafts):
            self.revert(key)

    def plan(self, keys: Collection[str] | None = None) -> Plan:
        """Those drafts, or else all, and nothing else. An error where any of them is bad."""
        self.refresh()
        keys = [key for key in self.drafts if keys is None or key in keys]
        for key in filter(self.errors.__contains__, keys):
            raise CastwayError(say("{name}: {cause}", name=key, cause=self.errors[key]))
        plan = self.project.plan()
        for each in {self.inputs[key].spread: self.inputs[key] for key in keys}.values():
            if each.write:
                each.write(plan, self.drafts[each.key])
                continue
            spread, pairs = each.spread, zip(each.spread.targets, self._values(each, keys), strict=True)
            for target, value in track(pairs, say("Preparing the changes"), len(spread.targets)):
                plan.set(target, spread.field, value, pin=each.key in self.pinned)
        return plan

    def plan_supplied(self, key: str) -> Plan:
        """Each target gets what its supplier says."""
        spread, plan = self.refresh().inputs[key].spread, self.project.plan()
        for target in spread.targets:
            if (value := vendor_value(self.project, target, spread.field)) is not None:
                plan.set(target, spread.field, value)
        return plan

    def plan_removal(self, key: str) -> Plan:
        """The targets' own values go: for a part of a document, the whole document."""
        spread, plan = self.refresh().inputs[key].spread, self.project.plan()
        for target in track(spread.targets, say("Preparing the changes")):
            plan.set(target, spread.field, None)
        return plan

    def _values(self, each: Input, keys: Collection[str]) -> Sequence[Value | None]:
        """Per target, what the drafts of those keys make of its value."""
        spread, field, text = each.spread, each.spread.field, self.drafts[each.key]
        # The box rounds, and an override must not.
        if each.key in self.pinned:
            return spread.values
        if field.kind is Kind.DOCUMENT:
            parts = {part: self.drafts[key] for part in PARTS if (key := f"{field.key}.{part}") in keys}
            merged = {old: parse_value(field, _document(old)._replace(**parts)) for old in set(spread.values)}
            return [merged[old] for old in spread.values]
        if (distance := distance_in(field, text)) is not None:
            return ratios_of(self.project, spread.targets, distance)
        return [parse_value(field, text, spread.unit)] * len(spread.targets)

    def _judge(self, key: str) -> None:
        """Find what is wrong with an entry, as far as that takes no time. Planning may find more."""
        if self.project.journal.revision != self.revision:
            # Its elements may be gone. Refreshing judges the entry.
            return
        if key not in self.inputs:
            self.errors[key] = say("The elements that this was typed for are gone")
            return
        each, text = self.inputs[key], self.drafts[key]
        spread = each.spread
        if each.write or distance_in(spread.field, text) is not None:
            return
        if not (text.strip() or each.part) and spread.inherited == len(spread.targets):
            self.errors[key] = say("{name} comes from the type: clear it there", name=each.label)
            return
        place = self.project.store.place(spread.targets[0], spread.field, is_carrier=True)
        try:
            for value in set(self._values(each, [key])):
                if place and value is not None and (cause := violation(place.definition, value)):
                    self.errors[key] = cause
        except CastwayError as error:
            self.errors[key] = error.message


def _has_news(each: Input) -> bool:
    return each.is_filled or bool(each.supplied or each.spread.missing)


def _inputs(project: Project, spread: Spread) -> list[Input]:
    field, value = spread.field, spread.value
    if field.kind is Kind.DOCUMENT:
        found = {part: {getattr(_document(each), part) or "" for each in set(spread.values)} for part in PARTS}
        return [
            Input(f"{field.key}.{part}", spread, part, min(texts) if len(texts) == 1 else "", len(texts) > 1)
            for part, texts in found.items()
        ]
    text = format_number(spread.unit.from_si(value)) if isinstance(value, float) else format_value(field, value)
    supplied = _supplied(project, spread) if value is None and not spread.is_mixed else ""
    return [
        Input(field.key, spread, "", text, spread.is_mixed, supplied, status_caption(project, field, spread.targets))
    ]


def _supplied(project: Project, spread: Spread) -> str:
    if len(spread.targets) > _FEW:
        return ""
    values = {vendor_value(project, target, spread.field) for target in spread.targets}
    return MIXED if len(values) > 1 else choice_label(project.store.show(spread.field, values.pop()))


def _document(value: Value | None) -> Document:
    return value if isinstance(value, Document) else Document(None if value is None else str(value))
