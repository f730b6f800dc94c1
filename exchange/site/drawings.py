"""Outlines and QR codes as SVG. Lengths on the paper are millimetres."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from ...common.messages import CastwayError, say
from ...erection.outlines import Drawing
from ...erection.patches import Ring
from ..reports.markup import text

_WIDTH, _HEIGHT, _MARGIN, _BETWEEN = 180.0, 105.0, 9.0, 12.0
_SMALL = 32.0
_QUIET = 4


def qr_code(content: str) -> str:
    try:
        import segno
    except ImportError:
        raise CastwayError(say("QR codes need the package segno, which Castway's own zip brings along")) from None
    # Without the announcement of UTF-8, scanners guess the encoding.
    options = {} if content.isascii() else {"encoding": "utf-8", "eci": True, "mode": "byte"}
    try:
        rows = segno.make_qr(content, error="q", **options).matrix
    except ValueError:
        return ""
    path = []
    for y, row in enumerate(rows):
        x = 0
        for is_dark, run in groupby(row):
            length = len(list(run))
            path += [f"M{x} {y}h{length}v1h-{length}z"] * bool(is_dark)
            x += length
    size = len(rows) + 2 * _QUIET
    view = f'viewBox="-{_QUIET} -{_QUIET} {size} {size}" shape-rendering="crispEdges"'
    return f'<svg class="code" role="img" aria-label="QR code" {view}><path d="{"".join(path)}"/></svg>'


def three_views(drawing: Drawing, show: Callable[[float], str]) -> str:
    """The large face, its long edge beneath it and its end beside it, all at one scale, with the main sizes."""
    length, width, thickness = (max(size, 1e-6) for size in drawing.sizes)
    room = 2 * _MARGIN + _BETWEEN
    scale = min((_WIDTH - room) / (length + thickness), (_HEIGHT - room) / (width + thickness))
    left, right, bottom = _MARGIN, _MARGIN + length * scale + _BETWEEN, _MARGIN + width * scale
    lowest = bottom + _BETWEEN + thickness * scale
    # Seen from the right and turned to lie beside the face, the end has the face at its left.
    end: list[Ring] = [[(thickness - z, y) for y, z in ring] for ring in drawing.end]
    parts = [
        _shape(drawing.face, left, bottom, scale),
        _shape(drawing.side, left, lowest, scale),
        _shape(end, right, bottom, scale),
        _size(left, _MARGIN - 3, length * scale, show(length)),
        _size(right, _MARGIN - 3, thickness * scale, show(thickness)),
        f'<g transform="rotate(-90)">{_size(-bottom, left - 3, width * scale, show(width))}</g>',
    ]
    if drawing.centre:
        x, y, z = (each * scale for each in drawing.centre)
        spots = (left + x, bottom - y), (left + x, lowest - z), (right + thickness * scale - z, bottom - y)
        parts += [_centre(*spot, 1.6) for spot in spots]
        parts.append(_size(left, bottom + 7, x, show(drawing.centre[0])))
        parts.append(f'<g transform="rotate(-90)">{_size(-bottom, right - 4, y, show(drawing.centre[1]))}</g>')
    return _svg(_WIDTH, lowest + 3, parts)


def small_view(drawing: Drawing) -> str:
    length, width, _ = (max(size, 1e-6) for size in drawing.sizes)
    scale = min((_SMALL - 4) / length, (_SMALL - 8) / width)
    bottom = 2 + width * scale
    parts = [_shape(drawing.face, 2, bottom, scale)]
    if drawing.centre:
        parts.append(_centre(2 + drawing.centre[0] * scale, bottom - drawing.centre[1] * scale, 1))
    return _svg(_SMALL, bottom + 2, parts)


def _svg(width: float, height: float, parts: list[str]) -> str:
    view = f'viewBox="0 0 {width:.1f} {height:.1f}"'
    return f'<svg class="drawing" role="img" aria-label="Outline" {view}>{"".join(parts)}</svg>'


def _shape(rings: list[Ring], left: float, bottom: float, scale: float) -> str:
    loops = ("L".join(f"{left + x * scale:.2f} {bottom - y * scale:.2f}" for x, y in ring[:-1]) for ring in rings)
    return f'<path class="concrete" d="{"".join(f"M{loop}z" for loop in loops)}"/>'


def _size(left: float, y: float, length: float, figure: str) -> str:
    line = f'<path class="rule" d="M{left:.2f} {y - 1:.2f}v2m0-1h{length:.2f}m0-1v2"/>'
    return f'{line}<text x="{left + length / 2:.2f}" y="{y - 1.3:.2f}">{text(figure)}</text>'


def _centre(x: float, y: float, r: float) -> str:
    quarters = f"M{x:.2f} {y:.2f}h{r}a{r} {r} 0 0 0-{r}-{r}zh-{r}a{r} {r} 0 0 0 {r} {r}z"
    return f'<circle class="centre" cx="{x:.2f}" cy="{y:.2f}" r="{r}"/><path d="{quarters}"/>'
