"""Elements for which the evidence is weak or divided, in groups that one decision settles."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...common.messages import listing, say
from ...common.progress import track
from ...ifc.entities import Entity, plain_class
from ...ifc.trees import text_of
from ...project.pieces.roles import NAME, TAG
from ...project.project import Project


@dataclass(frozen=True)
class PossiblyPrecast:
    """Elements of one class that count as no pieces until the user says so, all for one reason."""

    reason: str
    ifc_class: str
    elements: tuple[Entity, ...] = field(repr=False)
    """Each would be the root of a piece."""
    ids: tuple[int, ...] = field(repr=False)
    """Their STEP ids."""
    names: str
    """The most frequent ones."""

    def as_dict(self) -> dict[str, Any]:
        ids = [element.GlobalId for element in self.elements]
        return {"reason": self.reason, "class": self.ifc_class, "names": self.names, "global_ids": ids}


def possibly_precast_in(project: Project, elements: Iterable[Entity] | None = None) -> list[PossiblyPrecast]:
    """The largest group first."""
    elements = project.sync().file.by_type("IfcElement") if elements is None else list(elements)
    project.pieces.expect(elements)
    groups: dict[tuple[str, str], dict[int, Entity]] = defaultdict(dict)
    for root, verdict, _ in map(project.pieces.candidate, track(elements, say("Finding pieces"))):
        if verdict.doubt:
            groups[verdict.doubt, plain_class(root)][root.id()] = root
    found = [
        PossiblyPrecast(reason, ifc_class, tuple(roots.values()), tuple(roots), _names(roots.values()))
        for (reason, ifc_class), roots in groups.items()
    ]
    return sorted(found, key=lambda group: (-len(group.ids), group.reason, group.ifc_class))


def _names(elements: Iterable[Entity]) -> str:
    """Without the element id that Revit ends each with."""
    names = Counter(text_of(each, NAME).removesuffix(f":{text_of(each, TAG)}").strip() for each in elements)
    return listing([name for name, _ in names.most_common() if name], 3)
