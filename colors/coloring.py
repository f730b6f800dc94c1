"""Sorting a model's elements into the classes of a scheme.

Reading is the slow part. So each scheme keeps one fact per element, reads again only what an edit touched, and
judges each distinct fact once. A change of scheme or day then costs little more than painting.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from natsort import natsort_keygen
from numpy.typing import NDArray

from ..checks.findings import Report
from ..common.garbage_collector import collector_paused
from ..common.messages import CastwayError, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..production.suppliers.vendor import mark_of, status_of
from ..project.chain import STAGE
from ..project.project import Project
from ..psets.fields import Field, find_field
from . import SCHEMES, Choice
from .by_result import finding_reader, reissue_reader
from .by_stage import History, history_of, lateness_judge, stage_judge, stage_swatches
from .by_value import value_judge
from .palette import NOT_APPLICABLE, NOT_PRECAST, Swatch

Reader = Callable[[Entity], tuple[int, Hashable]]
"""Gives the id of what an element counts as, and a fact about that. A `Swatch` needs no judging."""
_natural = natsort_keygen()
_PROPERTIES = {"STATUS": "Status", "MARK": "PieceMark", "LOT": "ProductionLotId"}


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

    def ids_in(self, index: int) -> list[int]:
        return [self.ids[position] for position in np.flatnonzero(self.classes == index).tolist()]


class _Facts:
    def __init__(self, size: int) -> None:
        self.revision = -1
        self.distinct: dict[Hashable, int] = {}
        self.of_element = np.zeros(size, np.intp)
        self._subjects = np.zeros(size, np.intp)
        self.counted = self.of_element

    def read(self, elements: list[Entity], positions: Sequence[int], reader: Reader) -> None:
        found = [reader(elements[position]) for position in track(positions, say("Reading properties"))]
        self._subjects[positions] = [subject for subject, _ in found]
        self.of_element[positions] = [self.distinct.setdefault(fact, len(self.distinct)) for _, fact in found]
        self.counted = self.of_element[np.unique(self._subjects, return_index=True)[1]]


class Colorist:
    """Colors one project, again and again."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._store: object = None
        self._elements: list[Entity] = []
        self._ids: list[int] = []
        self._positions: dict[int, int] = {}
        self._facts: dict[Hashable, _Facts] = {}

    @collector_paused()
    def color(self, choice: Choice, report: Report | None = None, reissue: Mapping[int, str] | None = None) -> Coloring:
        """FINDINGS shows the report, and REISSUE the states of pieces by their roots' ids."""
        project = self._sync()
        title: str = SCHEMES[choice.scheme][0]
        if choice.scheme == "FINDINGS" and report:
            return self._sorted(title, self._read(None, finding_reader(project, report)), lambda swatch: swatch)
        if choice.scheme == "REISSUE":
            return self._sorted(title, self._read(None, reissue_reader(project, reissue or {})), lambda swatch: swatch)
        if choice.scheme in ("STAGE", "LATE"):
            if choice.as_of:
                title = say("{title} on {day}", title=title, day=choice.as_of.isoformat())
            if choice.scheme == "LATE":
                return self._sorted(title, self._histories(), lateness_judge(choice.as_of))
            judge = stage_judge(project.chain, choice.as_of)
            return self._sorted(title, self._histories(), judge, stage_swatches(project.chain))
        if not (name := _PROPERTIES.get(choice.scheme, choice.property.strip())):
            raise CastwayError(say("Name the property to color by"))
        field = project.field(name)
        return self._sorted(field.label, self._read(field, self._reader(field)), value_judge(project.store, field))

    @collector_paused()
    def read_ahead(self) -> None:
        """Read the facts of the usual schemes before they are asked for."""
        project = self._sync()
        self._histories()
        for field in map(project.field, _PROPERTIES.values()):
            self._read(field, self._reader(field))

    def span(self) -> tuple[date, date] | None:
        """The first and the last of the pieces' actual and planned dates."""
        self._sync()
        facts = self._histories()
        known = list(facts.distinct)
        histories = [fact for n in np.unique(facts.counted) if isinstance(fact := known[n], History)]
        days = [day for history in histories for _, day in history.days + history.planned]
        return (date.fromordinal(min(days)), date.fromordinal(max(days))) if days else None

    def _sync(self) -> Project:
        project = self._project.sync()
        if project.store is not self._store:
            self._elements = colored_elements(project)
            project.pieces.expect(self._elements)
            self._ids = [element.id() for element in self._elements]
            self._positions = {element_id: position for position, element_id in enumerate(self._ids)}
            self._facts.clear()
            self._store = project.store
        return project

    def _histories(self) -> _Facts:
        project, known = self._project, dict[int, History]()

        def read(element: Entity) -> tuple[int, Hashable]:
            if (piece := project.pieces.of(element)) is None:
                return project.subject(element).id(), NOT_PRECAST if project.target(element, STAGE) else NOT_APPLICABLE
            key = piece.carrier.id()
            return key, known.get(key) or known.setdefault(key, history_of(project, piece.carrier))

        return self._read(STAGE, read)

    def _reader(self, field: Field) -> Reader:
        project, is_status, is_mark = self._project, field.name == "Status", field is find_field("PieceMark")

        def read(element: Entity) -> tuple[int, Hashable]:
            if (target := project.target(element, field)) is None:
                return project.subject(element).id(), NOT_APPLICABLE
            if is_mark and (piece := project.pieces.of(target)):
                return piece.carrier.id(), mark_of(project, piece)
            return target.id(), status_of(project, target) if is_status else project.store.get(target, field)

        return read

    def _read(self, key: Hashable, reader: Reader) -> _Facts:
        """Without a key, nothing is kept."""
        facts = self._facts.pop(key, None)
        affected = self._project.affected_since(facts.revision) if facts else None
        if facts is None or affected is None:
            facts = _Facts(len(self._ids))
            facts.read(self._elements, range(len(self._ids)), reader)
        elif affected:
            facts.read(self._elements, [self._positions[n] for n in affected if n in self._positions], reader)
        facts.revision = self._project.revision
        if key is not None:
            self._facts[key] = facts
        return facts

    def _sorted(
        self, title: str, facts: _Facts, judge: Callable[[Any], Swatch], always: Iterable[Swatch] = ()
    ) -> Coloring:
        judged = [fact if type(fact) is Swatch else judge(fact) for fact in facts.distinct]
        used = {*always, *(judged[n] for n in np.flatnonzero(np.bincount(facts.of_element)).tolist())}
        swatches = sorted(used, key=lambda swatch: (swatch.order, _natural(swatch.label), swatch.label))
        places = {swatch: place for place, swatch in enumerate(swatches)}
        classes = np.array([places.get(swatch, 0) for swatch in judged], np.intp)
        counts = np.bincount(classes[facts.counted], minlength=len(swatches)).tolist()
        return Coloring(title, swatches, counts, self._ids, classes[facts.of_element])


def colored_elements(project: Project) -> list[Entity]:
    """Elements, and whatever else has a shape that could hide them. Openings are no things."""
    file = project.file
    voids = {element.id() for element in file.by_type("IfcFeatureElementSubtraction")}
    spaces = file.by_type("IfcSpatialStructureElement")
    return [e for e in file.by_type("IfcElement") if e.id() not in voids] + [s for s in spaces if s.Representation]
