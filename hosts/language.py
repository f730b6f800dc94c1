"""Castway's sentences in the language that Blender is set to."""

from __future__ import annotations

import json
from pathlib import Path

import bpy

from ..common.messages import Message

CONTEXT = "Castway"
"""Blender's own words win in its default context, where a Column is no structural member."""
FOLDER = Path(__file__).parent.parent / "translations"
_LOCALES = {"de": ("de_DE",), "fr": ("fr_FR",), "ja": ("ja_JP",), "zh": ("zh_HANS", "zh_CN")}


def tr(text: str) -> str:
    """Only what `say` made is translated, so a mark that happens to be an English word stays as it is."""
    return text.translated(_lookup) if isinstance(text, Message) else text


def register() -> None:
    catalogs = {}
    for language, locales in _LOCALES.items():
        if (path := FOLDER / f"{language}.json").exists():
            sentences = json.loads(path.read_text(encoding="utf-8"))
            # Blender looks tooltips up in its default context.
            catalog = {(context, english): text for english, text in sentences.items() for context in (CONTEXT, "*")}
            catalogs.update(dict.fromkeys(locales, catalog))
    bpy.app.translations.register(__name__, catalogs)


def unregister() -> None:
    bpy.app.translations.unregister(__name__)


def _lookup(template: str) -> str:
    return bpy.app.translations.pgettext_iface(template, CONTEXT)
