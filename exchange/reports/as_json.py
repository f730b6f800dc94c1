"""Findings for scripts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...checks.findings import Finding
from .checked import Checked


def as_json(checked: Sequence[Checked]) -> dict[str, Any]:
    """What `castway check --json` prints. Keys may be added, and none is ever renamed."""
    return {
        "findings": [_finding(model, finding) for model in checked for finding in model.report.findings],
        "waived": [
            _finding(model, finding) | {"reason": reason}
            for model in checked
            for finding, reason in model.report.waived
        ],
        "files": [_file(model) for model in checked],
    }


def _finding(model: Checked, finding: Finding) -> dict[str, Any]:
    return {
        "file": model.name,
        "rule": finding.rule,
        "severity": finding.severity,
        "global_id": finding.global_id,
        "property": finding.property,
        "message": finding.message,
        "set": finding.set_name,
        "step_id": finding.element_id,
        "fix": finding.fix and {"label": finding.fix.label, "safe": finding.fix.safe},
        "covered": finding.covered,
        "element": finding.element,
    }


def _file(model: Checked) -> dict[str, Any]:
    report = model.report
    return {
        "file": model.name,
        "schema": model.project.file.schema,
        "examined": report.examined,
        "with_data": len(report.covered),
        "errors": report.count("error"),
        "warnings": report.count("warning"),
        "notes": report.count("info"),
        "left_out": report.left_out,
        "notices": list(model.notices),
    }
