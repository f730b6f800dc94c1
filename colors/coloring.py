"""Sorting a model's elements into the classes of a scheme.

Reading is the slow part. So each scheme keeps one fact per element, reads again only what an edit touched, and
judges each distinct fact once. A change of scheme or day then costs little more than painting.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
from natsort import natsort_keygen
from numpy.typing import NDArray

from ..checks.findings import Report
from ..common.garbage_collector import collector_paused
from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity, existing
from ..project.project import Project
from . import SCHEMES, Choice
from .by_result import FindingColors, reissue_reader
from .palette import Swatch
from .schemes import SORTINGS
from .sorting import Reader, Sorting

_natural = lru_cache(maxsize=1 << 16)(natsort_keygen())
_USUAL = ("STAGE", "STATUS", "MARK", "LOT")


@dataclass(frozen=True, eq=False)
class Coloring:
    title: str
    swatches: list[Swatch]
    counts: list[int]
    """Per swatch. A piece or a pavement counts once, however many members it has."""
    ids: Sequence[int]
    """The STEP ids of everything that gets a color. The same object for as long as the elements are the same."""
    classes: NDArray[np.intp]
    """Per id, the index of its swatch."""
    timeline: tuple[int, int] | None = None
    """The first and the last step, or ordinal day, of a replay."""

    def ids_in(self, index: int) -> list[int]:
        return [self.ids[position] for position in np.flatnonzero(self.classes == index).tolist()]


class _Facts:
    def __init__(self, size: int) -> None:
        self.revision = -1
        self.distinct: dict[Hashable, int] = {}
        self.of_element = np.zeros(size, np.intp)
        self._subjects = np.zeros(size, np.intp)
        self._first: NDArray[np.intp] | None = None
        self.sorted: tuple[Hashable, Coloring] | None = None
        """The last coloring and what was asked for, until a fact changes."""

    def read(self, elements: list[Entity], positions: Sequence[int], reader: Reader) -> None:
        found = [reader(elements[position]) for position in track(positions, say("Reading properties"))]
        subjects = [subject for subject, _ in found]
        numbers = [self.distinct.setdefault(fact, len(self.distinct)) for _, fact in found]
        if self._subjects[positions].tolist() != subjects:
            self._first = self.sorted = None
        if self.of_element[positions].tolist() != numbers:
            self.sorted = None
        self._subjects[positions], self.of_element[positions] = subjects, numbers

    def rearrange(self, kept: NDArray[np.bool_], added: int) -> None:
        """Elements have left, and others follow the rest. Those are still to be read."""
        blank = np.zeros(added, np.intp)
        self.of_element, self._subjects = (np.concatenate([a[kept], blank]) for a in (self.of_element, self._subjects))
        self._first = self.sorted = None

    @property
    def counted(self) -> NDArray[np.intp]:
        """The fact of each piece, pavement or lone element."""
        if self._first is None:
            self._first = np.unique(self._subjects, return_index=True)[1]
        return self.of_element[self._first]


class Colorist:
    """Colors one project, again and again."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._store: object = None
        self._revision = -1
        self._elements: list[Entity] = []
        self._ids: list[int] = []
        self._positions: dict[int, int] = {}
        self._facts: dict[Hashable, _Facts] = {}
        self._findings = FindingColors(project)

    @collector_paused()
    def color(self, choice: Choice, report: Report | None = None, reissue: Mapping[int, str] | None = None) -> Coloring:
        """FINDINGS shows the report, and REISSUE the states of pieces by their roots' ids."""
        project, changed = self._sync(), set[int]()
        if choice.scheme == "FINDINGS" and report:
            # Cancelled between the two, the facts would be behind the report that they are compared with next.
            kept = self._facts.pop(choice.scheme, None)
            sorting, changed = Sorting(self._findings.read, key=choice.scheme), self._findings.take(report)
            self._facts.update({choice.scheme: kept} if kept else {})
        elif choice.scheme == "REISSUE":
            sorting = Sorting(reissue_reader(project, reissue or {}))
        else:
            sorting = SORTINGS.get(choice.scheme, SORTINGS["PROPERTY"])(project, choice)
        facts, asked = self._read(sorting, changed), (choice, date.today())
        if facts.sorted is None or facts.sorted[0] != asked:
            facts.sorted = asked, self._sorted(sorting.title or SCHEMES[choice.scheme][0], facts, sorting)
        return facts.sorted[1]

    @collector_paused()
    def read_ahead(self) -> None:
        """Read the facts of the usual schemes before they are asked for."""
        project = self._sync()
        for scheme in _USUAL:
            self._read(SORTINGS[scheme](project, Choice(scheme)))

    def span(self) -> tuple[date, date] | None:
        """The first and the last of the pieces' actual and planned dates."""
        days = self.color(Choice("STAGE")).timeline
        return (date.fromordinal(days[0]), date.fromordinal(days[1])) if days else None

    def _sync(self) -> Project:
        project = self._project.sync()
        affected = project.affected_since(self._revision) if project.store is self._store else None
        if affected is None:
            self._take(colored_elements(project))
            project.pieces.expect(self._elements)
            self._facts.clear()
            self._findings = FindingColors(project)
        elif affected:
            self._follow(affected)
        self._store, self._revision = project.store, project.revision
        return project

    def _take(self, elements: list[Entity]) -> None:
        self._elements, self._ids = elements, [element.id() for element in elements]
        self._positions = {element_id: position for position, element_id in enumerate(self._ids)}

    def _follow(self, affected: set[int]) -> None:
        """An edit may have added and deleted elements, and undo makes an entity anew under its old id."""
        present = {element.id(): element for element in existing(self._project.file, affected) if _is_colored(element)}
        for element_id in present.keys() & self._positions.keys():
            self._elements[self._positions[element_id]] = present[element_id]
        gone = [self._positions[n] for n in affected if n in self._positions and n not in present]
        new = [element for n, element in sorted(present.items()) if n not in self._positions]
        if gone or new:
            kept = np.ones(len(self._ids), bool)
            kept[gone] = False
            self._take([element for element, stays in zip(self._elements, kept.tolist(), strict=True) if stays] + new)
            for facts in self._facts.values():
                facts.rearrange(kept, len(new))

    def _read(self, sorting: Sorting, changed: Iterable[int] = ()) -> _Facts:
        facts = self._facts.pop(sorting.key, None)
        affected = self._project.affected_since(facts.revision) if facts else None
        if facts is None or affected is None:
            facts = _Facts(len(self._ids))
            facts.read(self._elements, range(len(self._ids)), sorting.reader)
        elif positions := [self._positions[n] for n in affected.union(changed) if n in self._positions]:
            facts.read(self._elements, positions, sorting.reader)
        facts.revision = self._project.revision
        if sorting.key is not None:
            self._facts[sorting.key] = facts
        return facts

    def _sorted(self, title: str, facts: _Facts, sorting: Sorting) -> Coloring:
        known: list[Any] = list(facts.distinct)
        judged = {n: known[n] for n in np.flatnonzero(np.bincount(facts.of_element)).tolist()}
        plain = {n: fact for n, fact in judged.items() if type(fact) is not Swatch}
        judged.update(zip(plain, sorting.judge(list(plain.values())), strict=True))
        used = {*sorting.always, *judged.values()}
        swatches = sorted(used, key=lambda swatch: (swatch.order, _natural(swatch.label), swatch.label))
        places = {swatch: place for place, swatch in enumerate(swatches)}
        classes = np.zeros(len(known), np.intp)
        classes[list(judged)] = [places[swatch] for swatch in judged.values()]
        counts = np.bincount(classes[facts.counted], minlength=len(swatches)).tolist()
        timeline = sorting.timeline(list(plain.values())) if sorting.timeline else None
        return Coloring(title, swatches, counts, self._ids, classes[facts.of_element], timeline)


def colored_elements(project: Project) -> list[Entity]:
    """Elements, and whatever else has a shape that could hide them. Openings are no things."""
    file = project.file
    voids = {element.id() for element in file.by_type("IfcFeatureElementSubtraction")}
    spaces = file.by_type("IfcSpatialStructureElement")
    return [e for e in file.by_type("IfcElement") if e.id() not in voids] + [s for s in spaces if s.Representation]


def _is_colored(entity: Entity) -> bool:
    if entity.is_a("IfcSpatialStructureElement"):
        return entity.Representation is not None
    return entity.is_a("IfcElement") and not entity.is_a("IfcFeatureElementSubtraction")
