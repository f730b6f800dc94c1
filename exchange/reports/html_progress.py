"""The page's tables of pieces and tonnes per stage and storey."""

from __future__ import annotations

from ...colors.by_stage import stage_colors
from ...colors.palette import NO_DATA, PINK, RED, to_hex
from ...production.overview import Tally, progress_of
from ...project.chain import ON_HOLD, REJECTED
from ...project.project import Project
from .markup import each, text

_Colors = dict[str | None, str]


def progress_tables(project: Project) -> str:
    """Empty for a model without pieces."""
    progress, chain = progress_of(project), project.chain
    if not progress.total.pieces:
        return ""
    if progress.unknown:
        progress = progress_of(project, measure=True)
    colors: _Colors = {None: to_hex(NO_DATA.color), ON_HOLD: to_hex(PINK), REJECTED: to_hex(RED)}
    in_chain = {stage.name: to_hex(color) for stage, color in zip(chain.stages, stage_colors(chain), strict=True)}
    colors.update(in_chain.items())
    stages = [
        _row(name or "No stage", tally, _bar({name: tally}, progress.total, colors))
        for name, tally in progress.stages.items()
        if tally.pieces or name in in_chain
    ]
    stages.append(_row("All pieces", progress.total, _bar(progress.stages, progress.total, colors)))
    storeys = [
        _row(name or "No storey", tally, _bar(progress.by_storey[name], tally, colors))
        for name, tally in progress.storeys.items()
    ]
    tables = _table("Stage", stages) + (_table("Storey", storeys) if len(storeys) > 1 else "")
    return f'<h3>Progress</h3>{tables}<p class="aside">{text(progress.weights_note())}.</p>'


def _table(subject: str, rows: list[str]) -> str:
    head = each("th", (subject, "Pieces", "Tonnes", "Share of pieces"))
    return f'<table class="numbers"><thead><tr>{head}</tr></thead><tbody>{"".join(rows)}</tbody></table>'


def _row(name: str, tally: Tally, bar: str) -> str:
    return f'<tr>{each("td", (name, tally.pieces, tally.shown()))}<td class="bar">{bar}</td></tr>'


def _bar(stages: dict[str | None, Tally], whole: Tally, colors: _Colors) -> str:
    """Drawn as SVG, since the page's policy allows no style attributes."""
    parts, start = [], 0
    for name, (pieces, _) in stages.items():
        if pieces:
            title = each("title", [f"{name or 'No stage'}: {pieces}"])
            parts.append(f'<rect x="{start}" width="{pieces}" height="1" fill="{colors[name]}">{title}</rect>')
            start += pieces
    return f'<svg viewBox="0 0 {whole.pieces} 1" preserveAspectRatio="none">{"".join(parts)}</svg>'
