"""What the reports are written from."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...checks.findings import Group, Report
from ...project.project import Project

_UNFIT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Checked:
    """One model and the result of its check."""

    name: str
    project: Project
    report: Report
    notices: Sequence[str] = ()
    """What could not be read."""
    pictures: Mapping[str, bytes] = field(default_factory=dict)
    """PNG images by their captions."""
    snapshots: Mapping[int, bytes] = field(default_factory=dict)
    """PNG images for BCF topics, by the number of their group in the report."""


def heading_of(group: Group) -> str:
    return f"{group.title}: {group.property}" if group.property else group.title


def printable(text: object) -> str:
    """Users' text with a stand-in for each character that XML and HTML cannot hold."""
    return _UNFIT.sub("\ufffd", str(text))
