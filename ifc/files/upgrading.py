"""Taking a model from a draft schema to the released one, which is the one in which it was read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ifcopenshell.file import Transaction

from ...common.messages import NeedsConfirmation, listing, say

if TYPE_CHECKING:
    from .model_file import Source


@dataclass(frozen=True)
class Upgrade:
    """What saving a model in the released schema converts and drops. It is false where there is nothing to do."""

    old_schema: str
    schema: str
    converted: dict[str, int] = field(default_factory=dict)
    """How many of each class or attribute have an equivalent."""
    dropped: dict[str, int] = field(default_factory=dict)
    """How many of each have none."""

    def __bool__(self) -> bool:
        return self.old_schema != self.schema or bool(self.converted or self.dropped)

    @property
    def question(self) -> str | None:
        names = listing((f"{name} ({count})" for name, count in self.dropped.items()), 5)
        return say("{schema} has no place for {names}", schema=self.schema, names=names) if self.dropped else None

    def summary(self) -> str:
        if not self:
            return say("The model already has the released schema {schema}", schema=self.schema)
        counts = {"converted": sum(self.converted.values()), "dropped": sum(self.dropped.values())}
        return say(
            "{old} to {new}. Converted: {converted}, dropped: {dropped}", old=self.old_schema, new=self.schema, **counts
        )

    def rows(self) -> list[tuple[str, str, str]]:
        """The name, the count, and what becomes of it. What is dropped comes first."""
        groups = (self.dropped, say("dropped")), (self.converted, say("converted"))
        return [(name, str(count), fate) for counts, fate in groups for name, count in counts.items()]


def upgrade_of(source: Source) -> Upgrade:
    schema = source.file.schema_identifier
    if source.draft is None or source.is_upgraded:
        return Upgrade(schema, schema)
    losses = source.draft.losses
    return Upgrade(source.spelling.schema or schema, schema, dict(losses.converted.most_common()), losses.dropped())


def apply_upgrade(source: Source, *, confirmed: bool = False) -> Upgrade:
    """From now on the model is saved in the released schema. That is one step of its undo history."""
    upgrade = upgrade_of(source)
    if upgrade.question and not confirmed:
        raise NeedsConfirmation(upgrade.question)
    if upgrade:
        step = _Step(source)
        step.commit()
        source.file.history.append(step)
        source.file.future = []
    return upgrade


class _Step(Transaction):
    def __init__(self, source: Source) -> None:
        super().__init__(source.file)
        self._source = source

    def commit(self) -> None:
        self._source.is_upgraded = True

    def rollback(self) -> None:
        self._source.is_upgraded = False
