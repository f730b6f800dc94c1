"""What the printed pages share. Each is one file that needs no other, no script and no network."""

from __future__ import annotations

import base64
import hashlib
import os
from datetime import date
from pathlib import Path

from ...common.version import VERSION
from ...erection.wording import mass_text
from ...ifc.files.model_file import replacing, require_output
from ...ifc.trees import text_of
from ...project.project import Project
from ..reports.markup import text

CAUTION = "Planning help from the model. Stresses, lifting anchors and temporary stability are not judged."


def require_page(path: str | os.PathLike[str]) -> None:
    require_output(path, (".html", ".htm"))


def project_name(project: Project) -> str:
    return text_of(project.settings.owner, 2).strip() if project.settings.owner is not None else ""


def imprint() -> str:
    return f"Castway {VERSION}, {date.today().isoformat()}"


def write_page(path: str | os.PathLike[str], title: str, sheet: str, body: str) -> None:
    """`sheet` names the style that follows the common one. The file is replaced whole or not at all."""
    folder = Path(__file__).parent
    style = "".join((folder / name).read_text(encoding="utf-8") for name in ("page.css", f"{sheet}.css"))
    digest = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'sha256-{digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{text(title)}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
{body}
</body>
</html>
"""
    with replacing(path) as temporary:
        temporary.write_bytes(page.encode())


def weight_text(project: Project, kg: float | None, source: str | None) -> str:
    return "unknown" if kg is None else mass_text(project, kg) + " (by volume)" * (source != "stated")
