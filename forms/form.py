"""A form over a selection. What is typed is a draft until it is applied, and belongs to those elements alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..common.messages import CastwayError, say
from ..common.progress import track
from ..common.units import format_number
from ..ifc.entities import Entity, existing, unique
from ..production.suppliers.vendor import vendor_value
from ..project.project import Project
from ..psets.fields import Kind
from ..psets.labels import MIXED, choice_label
from ..psets.plan import Plan, names_of
from ..psets.values import Document, Value, format_value, parse_value, violation
from .selection_values import Spread, spreads_of

_FEW = 50
PARTS = {"location": say("Location"), "identification": say("Identification"), "name": say("Name")}


@dataclass(frozen=True, eq=False)
class Input:
    """One box of the form. A document reference has one for each of its parts."""

    key: str
    spread: Spread
    part: str
    text: str
    """What the file has, as the box shows it. Empty where the values differ."""
    is_mixed: bool
    supplied: str = ""
    """Where the box is empty: what the supplier's own sets say, and adopting would fill in."""

    @property
    def label(self) -> str:
        return PARTS.get(self.part) or self.spread.field.label

    @property
    def choices(self) -> tuple[str, ...]:
        """The texts to choose from, where the box is a list."""
        field = self.spread.field
        return ("yes", "no") if field.kind is Kind.BOOLEAN else field.definition.choices


class Form:
    def __init__(
        self, project: Project, elements: Sequence[Entity], on_type: bool = False, owner: object = None
    ) -> None:
        self.project = project
        self.on_type = on_type
        self.owner = owner
        """Whatever tells the caller which selection this is for."""
        pieces = map(project.sync().pieces.of, elements)
        self.title = names_of(unique(p.root if p else e for p, e in zip(pieces, elements, strict=True)), 1)
        self.ids = [element.id() for element in elements]
        """Ids, since an element may be deleted while the form is open."""
        self.drafts: dict[str, str] = {}
        self.errors: dict[str, str] = {}
        self.pinned: set[str] = set()
        self.inputs: dict[str, Input] = {}
        self.groups: dict[str, list[Input]] = {}
        self.revision = -1
        self.refresh()

    def refresh(self) -> Form:
        """Read the file again where it has changed. The drafts stay."""
        if self.project.sync().revision == self.revision:
            return self
        spreads = spreads_of(self.project, self.elements(), self.on_type)
        self.inputs = {each.key: each for spread in spreads for each in _inputs(self.project, spread)}
        self.groups = {}
        for each in self.inputs.values():
            self.groups.setdefault(each.spread.group, []).append(each)
        self.revision = self.project.revision
        for key in self.drafts:
            self._judge(key)
        return self

    def elements(self) -> list[Entity]:
        return existing(self.project.file, self.ids)

    def text(self, key: str) -> str:
        return self.drafts.get(key, self.inputs[key].text if key in self.inputs else "")

    def enter(self, key: str, text: str) -> None:
        """Take what was typed. Text that is what the box showed anyway is no draft."""
        self.revert(key)
        if key in self.inputs and text != self.inputs[key].text:
            self.drafts[key] = text
            self._judge(key)

    def clear(self, key: str) -> None:
        """Draft the removal of the elements' own values, also where the box is empty because they differ."""
        self.revert(key)
        self.drafts[key] = ""
        self._judge(key)

    def override(self, key: str) -> None:
        """Draft the type's value as the elements' own."""
        self.pinned.add(key)
        self.drafts.setdefault(key, self.inputs[key].text)

    def revert(self, key: str) -> None:
        self.drafts.pop(key, None)
        self.errors.pop(key, None)
        self.pinned.discard(key)

    def discard(self) -> None:
        for key in list(self.drafts):
            self.revert(key)

    def describe_drafts(self) -> str:
        return ", ".join(f"{key} = {text}" for key, text in self.drafts.items())

    def plan(self) -> Plan:
        """The drafts and nothing else, or an error where any is bad."""
        self.refresh()
        for key, cause in self.errors.items():
            raise CastwayError(say("{name}: {cause}", name=key, cause=cause))
        plan = self.project.plan()
        for spread in {self.inputs[key].spread: None for key in self.drafts}:
            pin = any(self.inputs[key].spread is spread for key in self.pinned)
            pairs = zip(spread.targets, self._values(spread), strict=True)
            for target, value in track(pairs, say("Preparing the changes"), len(spread.targets)):
                plan.set(target, spread.field, value, pin=pin)
        return plan

    def _values(self, spread: Spread) -> list[Value | None]:
        """Per target, what the drafts make of its value."""
        field = spread.field
        if field.kind is Kind.DOCUMENT:
            parts = {part: self.drafts[key] for part in PARTS if (key := f"{field.key}.{part}") in self.drafts}
            merged = {old: parse_value(field, _document(old)._replace(**parts)) for old in set(spread.values)}
            return [merged[old] for old in spread.values]
        text = self.drafts[field.key]
        # The box rounds, and an override must not.
        if field.key in self.pinned and text == self.inputs[field.key].text:
            return spread.values
        return [parse_value(field, text, spread.unit)] * len(spread.targets)

    def _judge(self, key: str) -> None:
        self.errors.pop(key, None)
        if key not in self.inputs:
            self.errors[key] = say("The elements that this was typed for are gone")
            return
        spread = self.inputs[key].spread
        place = self.project.store.place(spread.targets[0], spread.field, is_carrier=True)
        try:
            for value in set(self._values(spread)):
                if place and value is not None and (cause := violation(place.definition, value)):
                    self.errors[key] = cause
        except CastwayError as error:
            self.errors[key] = error.message


def _inputs(project: Project, spread: Spread) -> list[Input]:
    field, value = spread.field, spread.value
    if field.kind is Kind.DOCUMENT:
        found = {part: {getattr(_document(each), part) or "" for each in set(spread.values)} for part in PARTS}
        return [
            Input(f"{field.key}.{part}", spread, part, min(texts) if len(texts) == 1 else "", len(texts) > 1)
            for part, texts in found.items()
        ]
    text = format_number(spread.unit.from_si(value)) if isinstance(value, float) else format_value(field, value)
    is_empty = value is None and not spread.is_mixed
    return [Input(field.key, spread, "", text, spread.is_mixed, _supplied(project, spread) if is_empty else "")]


def _supplied(project: Project, spread: Spread) -> str:
    if len(spread.targets) > _FEW:
        return ""
    values = {vendor_value(project, target, spread.field) for target in spread.targets}
    return MIXED if len(values) > 1 else choice_label(project.store.show(spread.field, values.pop()))


def _document(value: Value | None) -> Document:
    return value if isinstance(value, Document) else Document(None if value is None else str(value))
