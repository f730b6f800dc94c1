"""What each scheme reads, and how it judges that."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity
from ..production.stages import courses_in
from ..production.suppliers.vendor import mark_of, status_of
from ..project.chain import STAGE
from ..project.file_properties import any_field, file_value
from ..project.project import Project
from ..psets.fields import find_field
from . import SCHEMES, Choice
from .by_erection import by_crane, by_load, by_sequence
from .by_stage import History, history_of, lateness_judge, stage_judge, stage_swatches
from .by_value import value_judge
from .palette import NOT_APPLICABLE, NOT_PRECAST, Swatch, from_hex
from .ranges import spreading
from .sorting import Sorting, one_by_one

_BARE_COURSE = Swatch((3, 0.5), say("Course without stage"), from_hex("#a8b4c0"))
"""Apart from the pieces without one, so that the legend's count of those stays true."""
_PROPERTIES = {"STATUS": "Status", "MARK": "PieceMark", "LOT": "ProductionLotId"}


def by_history(project: Project, choice: Choice) -> Sorting:
    known = dict[int, History]()

    def read(element: Entity) -> tuple[int, Hashable]:
        if courses := courses_in(project, element):
            # A pavement's own body lies among its courses, and shows the one that is least far.
            last = min(courses, key=lambda course: history_of(project, course).rank) if courses[1:] else courses[0]
            history = history_of(project, last)
            return last.id(), history if history.rank >= 0 or history.planned or history.hold else _BARE_COURSE
        if (piece := project.pieces.of(element)) is None:
            return project.subject(element).id(), NOT_PRECAST if project.target(element, STAGE) else NOT_APPLICABLE
        key = piece.carrier.id()
        return key, known.get(key) or known.setdefault(key, history_of(project, piece.carrier))

    title: str = SCHEMES[choice.scheme][0]
    if choice.as_of:
        title = say("{title} on {day}", title=title, day=choice.as_of.isoformat())
    if choice.scheme == "LATE":
        return Sorting(read, one_by_one(lateness_judge(choice.as_of)), STAGE, title, timeline=_days)
    judge = one_by_one(stage_judge(project.chain, choice.as_of, project.laying))
    return Sorting(read, judge, STAGE, title, stage_swatches(project.chain), _days)


def _days(histories: list[History]) -> tuple[int, int] | None:
    days = [day for history in histories for _, day in history.days + history.planned]
    return (min(days), max(days)) if days else None


def by_property(project: Project, choice: Choice) -> Sorting:
    if not (name := _PROPERTIES.get(choice.scheme, choice.property.strip())):
        raise CastwayError(say("Name the property to color by"))
    field = any_field(project, name)
    is_files = field.is_clients and field not in project.requirements.demands
    is_status, marks = field.name == "Status", dict[int, str | None]()

    def read(element: Entity) -> tuple[int, Hashable]:
        if (target := project.target(element, field)) is None:
            return project.subject(element).id(), NOT_APPLICABLE
        return target.id(), status_of(project, target) if is_status else project.store.get(target, field)

    def read_mark(element: Entity) -> tuple[int, Hashable]:
        if (piece := project.pieces.of(element)) is None:
            return read(element)
        if (key := piece.carrier.id()) not in marks:
            marks[key] = mark_of(project, piece)
        return key, marks[key]

    def read_files(element: Entity) -> tuple[int, Hashable]:
        """An insert's own value must not speak for its piece."""
        piece = project.pieces.of(element)
        for holder in (piece.root, piece.carrier, element) if piece else (element, project.subject(element)):
            if (value := file_value(project.store, holder, field)) is not None:
                return holder.id(), value
        return (piece.root if piece else element).id(), None

    judge = spreading(project.store.display_unit(field), value_judge(project.store, field))
    reader = read_files if is_files else read_mark if field is find_field("PieceMark") else read
    return Sorting(reader, judge, field, field.key if field.is_clients else field.label)


SORTINGS: dict[str, Callable[[Project, Choice], Sorting]] = {
    "STATUS": by_property,
    "STAGE": by_history,
    "LATE": by_history,
    "MARK": by_property,
    "LOT": by_property,
    "PROPERTY": by_property,
    "CRANE": by_crane,
    "LOAD": by_load,
    "SEQUENCE": by_sequence,
}
"""For all schemes but FINDINGS and REISSUE, which show a result that they are given."""
