"""Any property or quantity that a file has, a vendor's included, for reading alone."""

from __future__ import annotations

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from ..common.messages import CastwayError, listing, nearest, quote, say
from ..ifc.entities import Entity, native
from ..psets.fields import Field, unknown_property
from ..psets.index import Stored
from ..psets.standard import Definition
from ..psets.store import Store
from ..psets.values import Value
from .project import Project
from .requirements.demands import plain_field

_SAMPLE = 50
"""How many sets of one name are read for a list of suggestions."""
_suggested: WeakKeyDictionary[Store, tuple[int | None, list[str]]] = WeakKeyDictionary()


def any_field(project: Project, name: str) -> Field:
    """What `Project.field` finds, or else the file's `Set.Name`. A bare name will do where one set has it."""
    try:
        return project.field(name)
    except CastwayError as error:
        unknown = error
    store, word = project.store, name.strip().casefold()
    found: dict[str, Stored] = {}
    by_name = _set_ids(store)
    named = {each: word[len(each) + 1 :] for each in by_name if word.startswith(f"{each.casefold()}.")}
    for keys in (named, dict.fromkeys(by_name, word)):
        for set_name, key in keys.items() if not found else ():
            if stored := next(filter(None, (store.index.pick(n, key) for n in by_name[set_name])), None):
                found[set_name] = stored
    if len(found) > 1 and not named:
        keys_found = listing(f"{set_name}.{stored.name}" for set_name, stored in found.items())
        raise CastwayError(say("Several sets have {name}: name one of {names}", name=quote(name), names=keys_found))
    for set_name, stored in sorted(found.items(), key=lambda each: not name.startswith(each[0])):
        return plain_field(store, set_name, Definition(stored.name, measure=stored.measure or "IfcLabel"))
    likely = nearest(name, property_keys(store)) if named else None
    raise unknown_property(name, likely) if likely else unknown


def file_value(store: Store, element: Entity, field: Field) -> Value | None:
    """Read by the property's own type, which may differ from element to element."""
    if (stored := store.index.find(element, field.sets[0], field.definition.name)) is None:
        return None
    if stored.measure != field.definition.measure:
        other = plain_field(store, field.sets[0], Definition(stored.name, measure=stored.measure or "IfcLabel"))
        value = store.decode(stored, other)
        return value if other.quantity is field.quantity or value is None else store.show(other, value)
    return store.decode(stored, field)


def suggested_keys(project: Project) -> list[str]:
    """`property_keys`, kept from one key stroke to the next."""
    revision, keys = _suggested.get(project.store, (None, []))
    if revision != project.revision:
        _, keys = _suggested[project.store] = project.revision, list(property_keys(project.store))
    return keys


def property_keys(store: Store) -> Iterator[str]:
    """As `Set.Name`. A property that few of many like-named sets have may be missing."""
    for set_name, set_ids in sorted(_set_ids(store).items()):
        sample = set_ids[:: max(1, len(set_ids) // _SAMPLE)]
        names = {stored.name for set_id in sample for stored in store.index.set(set_id).by_name.values()}
        yield from (f"{set_name}.{name}" for name in sorted(names) if not set_name.startswith("Castway_"))


def _set_ids(store: Store) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for each in map(native, (*store.file.by_type("IfcPropertySet"), *store.file.by_type("IfcElementQuantity"))):
        if isinstance(name := each.get_argument(2), str) and name:
            found.setdefault(name, []).append(each.id())
    return found
