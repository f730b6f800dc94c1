"""Reading what vendors store as values of the standard's fields."""

from __future__ import annotations

import re
from datetime import UTC, datetime

from ...common.dates import DateOrder, parse_date
from ...common.messages import CastwayError, quote, say
from ...common.units import MEASURES, Quantity
from ...ifc.entities import Entity
from ...ifc.trees import text_of
from ...project.pieces.evidence import program_of
from ...project.pieces.roles import NAME, TAG
from ...project.pieces.vocabulary import paired_grade, topics_of
from ...psets.fields import Field, Kind
from ...psets.index import Stored
from ...psets.store import Store
from ...psets.values import Value, parse_value
from .mappings import Source

_STATUSES = {"demolish": "DEMOLISH", "existing": "EXISTING", "new": "NEW"}
_BLANKS = frozenset({"", "-", "?", "0", "n/a", "none", "<none>", "undefined"})
_ID = re.compile(
    r"[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-|[0-9a-f]{16}|\d{10}|^(?:id|#)?[ :=]?\d{5,}(?:[:.]\d+)?$|^#\d+$"
    r"|\d{5}\W\d{5}|^(?:\d+[.:/_]){3,}\d{5,}$|!|\.(?:dgn|dwg|rvt|pln)\b",
    re.I,
)
"""GUIDs, long numbers, paths of numbers, and references into a program's own file."""
_IFC_GUID = re.compile(r"(?=.*[a-z])(?=.*[A-Z])[0-9A-Za-z_$]{22}")
_SECONDS = (3e8, 5e9)
"""From 1979 to 2128. Tekla writes a date as seconds since 1970, and a missing one as 0."""


def convert(store: Store, field: Field, source: Source, stored: Stored) -> Value | None:
    """None where the vendor left the property blank. Raises `CastwayError` where it cannot be read."""
    raw = stored.raw[0] if isinstance(stored.raw, tuple) and len(stored.raw) == 1 else stored.raw
    if isinstance(raw, float) and raw.is_integer() and field.kind is not Kind.NUMBER:
        raw = int(raw)
    text = str(raw).strip()
    if source.values and text.casefold() in source.replacements:
        return parse_value(field, source.replacements[text.casefold()], source.unit_for(field))
    # Tekla ends the mark of a piece that is not numbered yet with a question mark.
    if not text or (not source.is_own and (text.casefold() in _BLANKS or "(?)" in text)):
        return None
    if field.kind is Kind.NUMBER:
        return _number(store, field, source, stored, raw)
    if field.kind is Kind.DATE:
        return _date(raw, "dmy" if source.unit == "dmy" else "mdy" if source.unit == "mdy" else None)
    if field.name == "StrengthClass" and not source.is_own and len(text) <= 10 and (grade := paired_grade(text)):
        return grade
    if field.name == "Status" and (status := next((s for t, s in _STATUSES.items() if t in topics_of(text)), None)):
        return status
    return parse_value(field, raw if isinstance(raw, bool | tuple) else text)


def status_by_phases(created: str, demolished: str) -> str | None:
    """Revit's two phases as one status. A phase with a name of the project's own says nothing."""
    topics = topics_of(created)
    if demolished.strip() and "nothing" not in topics_of(demolished):
        is_temporary = "existing" not in topics and (created == demolished or "new" in topics)
        return "TEMPORARY" if is_temporary else "DEMOLISH"
    return "EXISTING" if "existing" in topics else "NEW" if topics & {"new", "phase"} else None


def tag_as_mark(element: Entity) -> str | None:
    """The Tag, unless it is a GUID or a program's element id."""
    tag = text_of(element, TAG).strip()
    if tag.casefold() in _BLANKS or "(?)" in tag or _ID.search(tag) or _IFC_GUID.fullmatch(tag) or tag == element[0]:
        return None
    if tag.isdigit() and (text_of(element, NAME).endswith(f":{tag}") or "revit" in program_of(element).casefold()):
        return None
    return tag


def _number(store: Store, field: Field, source: Source, stored: Stored, raw: object) -> Value | None:
    unit, measured = source.unit_for(field), MEASURES.get(stored.measure or "")
    if measured is not field.quantity and not (source.is_own or unit):
        return None
    if measured not in (field.quantity, Quantity.NUMBER, Quantity.RATIO, None):
        raise CastwayError(say("{text} does not fit {name}", text=quote(stored.measure), name=field.key))
    if isinstance(raw, int | float) and not isinstance(raw, bool):
        if stored.unit_id or measured is field.quantity or unit is None:
            unit = store.units.effective(field.quantity, stored.unit_id)
        value = parse_value(field, unit.to_si(raw) if abs(raw) < 1e30 else raw)
    else:
        value = parse_value(field, raw, unit)
    return None if isinstance(value, float) and value <= 0 and not source.is_own else value


def _date(raw: object, order: DateOrder | None) -> str | None:
    if isinstance(raw, int | float) and raw <= 0:
        return None
    if isinstance(raw, int | float) and _SECONDS[0] < raw < _SECONDS[1]:
        return parse_date(datetime.fromtimestamp(raw, UTC).date())
    stamp = parse_date(str(raw), order)
    return None if stamp.startswith("1970-01-01") else stamp
