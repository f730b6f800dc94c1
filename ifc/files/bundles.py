"""Relations that give several property sets at once, through an `IfcPropertySetDefinitionSet`.

IfcOpenShell 0.8.1 reads such a list as empty, and 0.9 ends the process when it makes one, as an undo does. So the
model in memory has one relation for each set, which says the same.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import ifcopenshell
from ifcopenshell.file import Transaction

from ...common.messages import CastwayError
from ..declarations import value_type
from ..entities import Entity, existing, native, new_relation
from .archive import read_model
from .draft_links import Draft
from .records import RECORD, Record, references_in, untyped
from .step_text import read_text

_RELATION = "IFCRELDEFINESBYPROPERTIES"
BUNDLE = "IFCPROPERTYSETDEFINITIONSET"


class Bundle(NamedTuple):
    own: str
    """The record of the file."""
    parts: dict[int, str]
    """The relations that stand for it, as IfcOpenShell writes them. The first has its id."""


def unbundled(records: str) -> tuple[str, list[Bundle]]:
    """The text of the parts is still to be filled in."""
    draft, bundles = Draft(records), list[Bundle]()

    def parted(found: re.Match[str]) -> str:
        if not (sets := _sets_in(found)):
            return found[0]
        values = Record.of(found).values
        added = [draft.add_rooted(_RELATION, f"{found[1]}#{n}", *values[1:5], f"#{n}") for n in sets[1:]]
        bundles.append(Bundle(found[0], dict.fromkeys([int(found[1]), *references_in(",".join(added))], "")))
        return Record(_RELATION, [*values[:5], f"#{sets[0]}"]).text(int(found[1]))

    return "\n".join([RECORD.sub(parted, records), *draft.added]), bundles


def rebundled(text: str, bundles: Sequence[Bundle]) -> str:
    """IfcOpenShell's text with the file's own record for each bundle whose parts are all unedited."""
    if not bundles:
        return text
    present = {int(found[1]): found[0] for found in RECORD.finditer(text) if found[2] == _RELATION}
    replaced: dict[int, str] = {}
    for own, parts in bundles:
        if all(present.get(number) == part for number, part in parts.items()):
            replaced |= dict.fromkeys(parts, "") | {next(iter(parts)): own}
    return RECORD.sub(lambda found: replaced.get(int(found[1]), found[0]), text)


def part_bundles(file: ifcopenshell.file) -> None:
    """The same in a file that something else has opened."""
    found = []
    for relation in file.by_type(_RELATION):
        value = native(relation).get_argument(5)
        if value is not None and (isinstance(value, tuple) or not value.id()):
            sets = value if isinstance(value, tuple) else value.get_argument(0) or ()
            found.append((relation, [each.id() for each in sets]))
    for relation, set_ids in found:
        _part(file, relation, set_ids)
    # IfcOpenShell 0.9 goes on counting a relation as a user of the sets that it listed, until they are made anew.
    transaction = file.transaction
    try:
        for number in {number for _, set_ids in found for number in set_ids}:
            file.transaction = removal = Transaction(file)
            file.remove(file.by_id(number))
            file.transaction = None
            removal.rollback()
    finally:
        file.transaction = transaction


def recover_bundles(file: ifcopenshell.file, path: str) -> None:
    """Read from the disk those lists that IfcOpenShell has dropped, and that its next save would lose."""
    if file.schema == "IFC2X3" or value_type(file.schema_identifier, BUNDLE):
        return
    with suppress(CastwayError):
        data = read_model(Path(path))[0]
        for found in RECORD.finditer(read_text(data, path).records if BUNDLE.encode() in data.upper() else ""):
            for relation in existing(file, [int(found[1])]) if (sets := _sets_in(found)) else ():
                is_emptied = relation.is_a(_RELATION) and relation[5] is not None and not native(relation[5]).id()
                if is_emptied and f"'{relation[0]}'" == Record.of(found).values[0]:
                    _part(file, relation, sets)


def _sets_in(found: re.Match[str]) -> list[int]:
    values = Record.of(found).values if found[2].upper() == _RELATION and BUNDLE in found[3].upper() else []
    return list(references_in(untyped(values[5]))) if len(values) == 6 and values[5][0] != "#" else []


def _part(file: ifcopenshell.file, relation: Entity, set_ids: list[int]) -> None:
    """It is no edit, and stays out of the history, from which it could not be undone."""
    sets = [each for each in existing(file, set_ids) if each.is_a("IfcPropertySetDefinition")]
    transaction, file.transaction = file.transaction, None
    try:
        for each in sets[1:]:
            same = {name: getattr(relation, name) for name in ("Name", "Description", "RelatedObjects")}
            new_relation(file, relation.is_a(), relation[1], RelatingPropertyDefinition=each, **same)
        if sets:
            relation[5] = sets[0]
    finally:
        file.transaction = transaction
