"""The lines of a list of findings that can be folded and searched."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from ..common.messages import say
from .findings import Finding, Group

Opening = Literal["closed", "brief", "open"]
OTHERS = "others"
_BRIEF, _MOST = 4, 2000


class Line(NamedTuple):
    kind: Literal["others", "group", "property", "finding", "more"]
    key: str
    """What its heading is folded by."""
    text: str
    size: int = 0
    is_open: bool = False
    group: int = -1
    place: int = -1
    """With `group`, the place of a finding among the report's groups."""
    findings: Sequence[Finding] = ()


def key_of_group(group: Group) -> str:
    return f"{group.covered} {group.severity} {group.rule} {group.property}"


def lines_of(
    groups: Sequence[Group], openings: Mapping[str, Opening], search: str = "", titles: Mapping[str, str] | None = None
) -> list[Line]:
    """A group about precast or road data shows its first few. Other IFC findings wait under one closed heading."""
    words = search.casefold().split()
    ours, others, count = list[Line](), list[Line](), 0
    for number, group in enumerate(groups):
        places = matches(group, words, titles or {}) if words else range(len(group.findings))
        if not places:
            continue
        key = key_of_group(group)
        opening = openings.get(key, "brief" if group.covered or words else "closed")
        most = {"closed": 0, "brief": _BRIEF + (len(places) == _BRIEF + 1), "open": _MOST}[opening]
        findings = [group.findings[place] for place in places] if words else group.findings
        lines = ours if group.covered else others
        lines.append(Line("group", key, group.title, len(places), bool(most), number, findings=findings))
        if group.property:
            lines.append(Line("property", key, group.property, group=number, findings=findings))
        for place in places[:most]:
            finding = group.findings[place]
            lines.append(Line("finding", key, finding.element, group=number, place=place, findings=(finding,)))
        if most and (more := len(places) - most) > 0:
            lines.append(Line("more", key, say("and {count} more", count=more), group=number))
        count += len(places) * (not group.covered)
    if not others:
        return ours
    is_open = openings.get(OTHERS, "open" if words else "closed") != "closed"
    return [*ours, Line("others", OTHERS, say("Other IFC findings"), count, is_open), *(others if is_open else ())]


def matches(group: Group, words: list[str], titles: Mapping[str, str]) -> list[int]:
    """The places of the findings that have all the words, which are in lower case.

    `titles` are those of the rules in the user's language.
    """
    heading = (
        f"{group.title} {titles.get(group.rule, '')} {group.rule} {group.property or ''} {group.severity}".casefold()
    )
    words = [word for word in words if word not in heading]
    texts = (f"{finding.message} {finding.global_id}".casefold() for finding in group.findings)
    return [place for place, text in enumerate(texts) if all(word in text for word in words)]
