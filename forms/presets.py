"""Named sets of values that a user keeps across projects, in one JSON file. Numbers are SI."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..common.messages import CastwayError, listing, quote, say
from ..ifc.entities import Entity
from ..ifc.files.model_file import replacing
from ..project.editing import plan_values
from ..project.project import Project
from ..psets.fields import Field
from ..psets.plan import Plan
from ..psets.values import Value, parse_value

_FORMAT = 1


def read_presets(path: Path) -> dict[str, dict[str, Any]]:
    try:
        data = json.loads(path.read_text(encoding="utf-8-sig"))
        if data["format"] == _FORMAT and all(isinstance(values, dict) for values in data["presets"].values()):
            return data["presets"]
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise CastwayError(say("The presets in {path} are damaged or of a newer Castway, and stay as they are", path=path))


def save_preset(path: Path, name: str, values: Mapping[Field, Value]) -> None:
    if not name.strip():
        raise CastwayError(say("A preset needs a name"))
    if not values:
        raise CastwayError(say("Name at least one property"))
    _write(path, read_presets(path) | {name.strip(): {field.key: value for field, value in values.items()}})


def delete_preset(path: Path, name: str) -> None:
    presets = read_presets(path)
    _find(presets, name)
    _write(path, {other: values for other, values in presets.items() if other != name})


def plan_preset(project: Project, elements: Sequence[Entity], path: Path, name: str) -> Plan:
    stored = _find(read_presets(path), name)
    fields, unknown = {}, list[str]()
    for key, given in stored.items():
        try:
            fields[project.sync().field(key)] = given
        except CastwayError:
            # It may be one of another project's client.
            if "." not in key or len(unknown) + 1 == len(stored):
                raise
            unknown.append(say("{name} does not apply", name=key))
    values = {field: parse_value(field, given) for field, given in fields.items()}
    plan = plan_values(project, elements, values, lenient=True)
    plan.notes += unknown
    return plan


def _find(presets: dict[str, dict[str, Any]], name: str) -> dict[str, Any]:
    if name not in presets:
        raise CastwayError(
            say("There is no preset {name}. Saved: {names}", name=quote(name), names=listing(presets, 8))
        )
    return presets[name]


def _write(path: Path, presets: dict[str, dict[str, Any]]) -> None:
    with replacing(path) as temporary:
        temporary.write_text(json.dumps({"format": _FORMAT, "presets": presets}, indent=2), encoding="utf-8")
