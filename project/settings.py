"""Project settings. They travel in the IFC, as `Castway_Settings` on the `IfcProject`.

The set holds `FormatVersion`, and one JSON text per section. What cannot be read is reported and never overwritten.
"""

from __future__ import annotations

import dataclasses
import json
import math
from types import NoneType, UnionType
from typing import Any, ClassVar, TypeVar, get_args, get_origin, get_type_hints

from ..common.messages import CastwayError, not_one_of, quote, say
from ..ifc.entities import Entity
from ..psets.index import Stored
from ..psets.plan import Plan, Step
from ..psets.set_editor import Content, Put, SetEditor
from ..psets.standard import Definition
from ..psets.store import Store

SETTINGS_SET = "Castway_Settings"
FORMAT_VERSION = 1
_VERSION = Definition("FormatVersion", measure="IfcInteger")


@dataclasses.dataclass(frozen=True)
class Section:
    """One topic of the settings. Every field has a default, and `__post_init__` raises `CastwayError` on nonsense.

    Fields are of type str, bool, int, float, `X | None`, `tuple[X, ...]`, `dict[str, X]` or a dataclass of such.
    """

    KEY: ClassVar[str]
    """The name of its property."""


S = TypeVar("S", bound=Section)


class Settings:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.owner: Entity | None = next(iter(store.file.by_type("IfcProject")), None)
        self._read: dict[type[Section], tuple[Any, str | None]] = {}

    def get(self, section: type[S]) -> S:
        """The stored section, or its defaults where it is absent or unreadable."""
        return self._entry(section)[0]

    def problem(self, section: type[Section]) -> str | None:
        """Why the defaults stand in for what is stored, if they do."""
        return self._entry(section)[1]

    def first_problem(self) -> str | None:
        """The same for any section, also those that the packages above have defined."""
        return next(filter(None, map(self.problem, Section.__subclasses__())), None)

    def plan(self, plan: Plan, section: Section) -> None:
        """Add the writing of a section to a plan, unless it is what the project has already."""
        if problem := self.problem(type(section)):
            raise CastwayError(say("The settings were not changed. {cause}", cause=problem))
        owner = self.owner
        if owner is None:
            raise CastwayError(say("The file has no IfcProject to hold settings"))
        if section == self.get(type(section)):
            return
        stored = self._stored(section.KEY)
        # Keys that this release does not know stay as they are.
        text = json.dumps((json.loads(stored.raw) if stored else {}) | dataclasses.asdict(section))

        def write() -> set[int]:
            editor = SetEditor(self._store.index)
            for content in Content(_VERSION, FORMAT_VERSION), Content(Definition(section.KEY, measure="IfcText"), text):
                editor.put(owner, SETTINGS_SET, Put((content.definition.name.casefold(),), content))
            return editor.write()

        plan.steps.append(Step(owner, say("Change the settings: {section}", section=section.KEY), write))

    def _stored(self, name: str) -> Stored | None:
        return self._store.index.find(self.owner, SETTINGS_SET, name) if self.owner else None

    def _entry(self, section: type[Section]) -> tuple[Any, str | None]:
        if section not in self._read:
            try:
                self._read[section] = self._load(section), None
            except CastwayError as error:
                self._read[section] = section(), error.message
        return self._read[section]

    def _load(self, section: type[S]) -> S:
        if self.owner is None or SETTINGS_SET not in self._store.index.holder(self.owner).set_ids:
            return section()
        version = self._stored(_VERSION.name)
        if version is None or type(version.raw) is not int or version.raw < 1:
            raise CastwayError(say("Castway_Settings is damaged: it has no valid FormatVersion"))
        if version.raw > FORMAT_VERSION:
            raise CastwayError(
                say("Castway_Settings has format version {version}, and needs a newer Castway", version=version.raw)
            )
        stored = self._stored(section.KEY)
        try:
            return parse_section(section, str(stored.raw)) if stored else section()
        except CastwayError as error:
            raise CastwayError(
                say("Castway_Settings.{section} is damaged: {cause}", section=section.KEY, cause=error.message)
            ) from None


def parse_section(section: type[S], text: str) -> S:
    return _convert(section, parse_json(text), section.KEY)


def changed_section(section: S, changes: dict[str, Any]) -> S:
    """A copy with other values, given as JSON would give them."""
    hints = {field.name: get_type_hints(type(section))[field.name] for field in dataclasses.fields(section)}
    for name in changes.keys() - hints.keys():
        raise not_one_of(name, hints, likeliest_first=True)
    return dataclasses.replace(section, **{name: _convert(hints[name], changes[name], name) for name in changes})


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise CastwayError(say("{text} is not JSON", text=quote(text))) from None


def _convert(kind: Any, data: Any, name: str) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if data is None else _convert(next(a for a in arguments if a is not NoneType), data, name)
    if origin is tuple and isinstance(data, list | tuple):
        return tuple(_convert(arguments[0], item, name) for item in data)
    if origin is dict and isinstance(data, dict):
        return {_convert(str, key, name): _convert(arguments[1], item, name) for key, item in data.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and isinstance(data, dict):
        hints, fields = get_type_hints(kind), dataclasses.fields(kind)
        if all(f.name in data for f in fields if f.default is f.default_factory is dataclasses.MISSING):
            return kind(**{f.name: _convert(hints[f.name], data[f.name], f.name) for f in fields if f.name in data})
    elif kind is float and type(data) in (int, float) and abs(data) < 1e300 and math.isfinite(data):
        return float(data)
    elif kind is not float and type(data) is kind:
        return data
    raise CastwayError(say("{text} does not fit {name}", text=quote(data), name=name))
