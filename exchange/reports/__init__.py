"""Reports to send: an HTML page, BCF topics, JSON, and the rules as IDS."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...common.messages import CastwayError, say
from ...ifc.files.model_file import replacing, require_output
from .checked import Checked

__all__ = ["Checked", "is_page", "require_report_path", "write_report"]

_PAGES = (".html", ".htm")
_TOPICS = (".bcf", ".bcfzip")


def is_page(path: str | os.PathLike[str]) -> bool:
    """Whether a report of this name is HTML, which alone shows pictures."""
    return Path(path).suffix.lower() in _PAGES


def require_report_path(path: str | os.PathLike[str]) -> None:
    """Raise `CastwayError` where no report can be written, so that this is known before a long check."""
    require_output(path, (*_PAGES, *_TOPICS))


def write_report(path: str | os.PathLike[str], checked: Sequence[Checked]) -> None:
    """Write a page or BCF topics, as the extension says. The file is replaced whole or not at all."""
    require_report_path(path)
    if any(model.report.file is not model.project.file for model in checked):
        raise CastwayError(say("That check was made on another model"))
    if any(model.project.sync().revision != model.report.revision for model in checked):
        raise CastwayError(say("The model has changed since the check: check it again"))
    if len({Path(model.name).name for model in checked}) == len(checked):
        # Whoever gets the report has no use for the sender's folders.
        checked = [replace(model, name=Path(model.name).name) for model in checked]
    with replacing(path) as temporary:
        if is_page(path):
            from .html import page_of

            temporary.write_bytes(page_of(checked).encode())
        else:
            from .bcf import write_topics

            write_topics(temporary, checked)
