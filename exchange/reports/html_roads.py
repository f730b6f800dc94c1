"""The page's part on roads: quantities, laying, the strip chart and sections."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from ...colors.by_stage import stage_colors
from ...colors.palette import NO_DATA, PINK, RED, to_hex
from ...common.messages import CastwayError
from ...project.chain import ON_HOLD, REJECTED
from ...project.project import Project
from ...roads.display import Display
from ...roads.laying import LayingProgress, progress_in
from ...roads.section import section_of
from ...roads.stations import spans_of
from ...roads.takeoff import Quantities, Takeoff, Total, take_off
from .markup import each, text
from .section_drawing import section_svg
from .strip_chart import strip_chart

_MOST_SECTIONS = 4


def road_parts(project: Project) -> str:
    """Empty for a model without pavements, courses and kerbs."""
    takeoff = take_off(project)
    if not takeoff.rows:
        return ""
    progress = progress_in(project, takeoff)
    sections = "".join(_sections(project, takeoff))
    return _quantities(project, takeoff) + _laying(project, progress) + "<h3>Sections</h3>" * bool(sections) + sections


def _quantities(project: Project, takeoff: Takeoff) -> str:
    shown = Display(project.store)

    def cells(total: Total) -> list[object]:
        amounts = zip((shown.area, shown.volume, shown.mass), total[1:4], strict=True)
        is_unknown = total.unknown == total.elements
        return [
            total.elements,
            *(shown.amount(unit, value if value or not is_unknown else None) for unit, value in amounts),
        ]

    totals = takeoff.totals(lambda row: (row.material or row.name, (row.status or "").lower()))
    rows = [[*key, *cells(total)] for key, total in totals.items()]
    units = f"Area ({shown.area.symbol})", f"Volume ({shown.volume.symbol})", "Tonnes"
    table = _table(("Material", "Status", "Elements", *units), [*rows, ["Total", "", *cells(takeoff.total)]])
    return f'<h3>Road quantities</h3>{table}<p class="aside">{text(". ".join(takeoff.notes()))}.</p>'


def _laying(project: Project, progress: LayingProgress) -> str:
    if not progress.rows:
        return ""

    def both(total: Total) -> str:
        if total.elements == total.unknown and not total.area:
            return f"{total.elements} not measured" * bool(total.elements)
        return f"{total.area:.0f} m², {total.mass / 1000:.1f} t"

    courses, totals = progress.courses, progress.totals
    used = [stage for stage in progress.stages if any(own[stage].elements for own in courses.values())]
    rows = [[name, both(totals[name]), *(both(own[stage]) for stage in used)] for name, own in courses.items()]
    table = _table(("Course", "In all", *(stage or "No stage" for stage in used)), rows)
    return f"<h3>Laying</h3>{table}{''.join(_charts(project, progress))}"


def _charts(project: Project, progress: LayingProgress) -> Iterator[str]:
    """One for each alignment."""
    chain = project.laying
    colors: dict[str | None, str] = {None: to_hex(NO_DATA.color), ON_HOLD: to_hex(PINK), REJECTED: to_hex(RED)}
    colors.update((stage.name, to_hex(color)) for stage, color in zip(chain.stages, stage_colors(chain), strict=True))
    spans = spans_of(project, [row.element for rows in progress.rows.values() for row in rows])
    charts: dict[object, dict[str, list[Quantities]]] = {}
    for name, rows in progress.rows.items():
        for row in (row for row in rows if row.element.id() in spans):
            reach = spans[row.element.id()].reach
            charts.setdefault(reach and reach.route.alignment, {}).setdefault(name, []).append(row)
    for alignment, courses in charts.items():
        title = f"Strip chart along {getattr(alignment, 'Name', None) or 'the alignment'}"
        chart = strip_chart(project.store, title, courses, {stage: colors[stage] for stage in progress.stages})
        yield f"<figure>{chart}{each('figcaption', [title])}</figure>"


def _sections(project: Project, takeoff: Takeoff) -> Iterator[str]:
    """Through the largest pavements that differ in their courses."""
    parts: dict[int, list[Quantities]] = {}
    for row in takeoff.rows:
        if row.is_counted and row.source == "shape":
            parts.setdefault(0 if row.pavement is None else row.pavement.id(), []).append(row)
    ordered = sorted(parts.values(), key=lambda rows: sum(row.area or 0 for row in rows))
    distinct = {frozenset((row.material, row.thickness) for row in rows): rows for rows in ordered}
    for rows in sorted(distinct.values(), key=ordered.index, reverse=True)[:_MOST_SECTIONS]:
        with suppress(CastwayError):
            yield f"<figure>{section_svg(project.store, section_of(project, [row.element for row in rows]))}</figure>"


def _table(head: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    body = "".join(f"<tr>{each('td', row)}</tr>" for row in rows)
    return f'<table class="numbers"><thead><tr>{each("th", head)}</tr></thead><tbody>{body}</tbody></table>'
