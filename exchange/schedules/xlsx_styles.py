"""How the cells of an exported workbook look."""

from __future__ import annotations

GENERAL, TEXT, DATE, DATE_TIME, ONE_DECIMAL = 0, 49, 164, 165, 166
"""Ids of number formats."""

_CODES = {DATE: r"yyyy\-mm\-dd", DATE_TIME: r"yyyy\-mm\-dd\ hh:mm:ss", ONE_DECIMAL: "0.0"}
_FONTS = {"plain": ("", "000000"), "muted": ("", "505050"), "header": ("<b/>", "FFFFFF"), "total": ("<b/>", "000000")}
_DEFAULT = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
_FILLS = {"shaded": "EDEDED", "header": "1F4E79", "read-only header": "6B6B6B"}


class Styles:
    """Hands out the numbers by which cells and rules refer to their styles."""

    def __init__(self) -> None:
        self._cells = {_DEFAULT: 0}
        self._highlights: dict[str, int] = {}

    def cell(self, number_format: int, shaded: bool) -> int:
        return self._style(number_format, "muted", "shaded") if shaded else self._style(number_format, "plain")

    def header(self, read_only: bool) -> int:
        return self._style(TEXT, "header", "read-only header" if read_only else "header")

    def total(self, number_format: int) -> int:
        return self._style(number_format, "total", "shaded")

    def highlight(self, color: str) -> int:
        return self._highlights.setdefault(color.lstrip("#").upper(), len(self._highlights))

    def xml(self) -> str:
        fonts = [
            f'<font>{weight}<sz val="11"/><color rgb="FF{color}"/><name val="Calibri"/><family val="2"/></font>'
            for weight, color in _FONTS.values()
        ]
        # Excel reserves the first two fills.
        fills = [f'<fill><patternFill patternType="{pattern}"/></fill>' for pattern in ("none", "gray125")]
        highlights = [f'<dxf><font><color rgb="FF{_ink(c)}"/></font>{_fill(c)}</dxf>' for c in self._highlights]
        # A fill hides the sheet's grid, so the cells draw their own.
        sides = ("left", "right", "top", "bottom")
        lines = "".join(f'<{side} style="thin"><color rgb="FFD4D4D4"/></{side}>' for side in sides)
        groups = {
            "numFmts": [f'<numFmt numFmtId="{number}" formatCode="{code}"/>' for number, code in _CODES.items()],
            "fonts": fonts,
            "fills": fills + [_fill(color) for color in _FILLS.values()],
            "borders": ["<border/>", f"<border>{lines}</border>"],
            "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
            "cellXfs": list(self._cells),
            "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
            "dxfs": highlights,
        }
        return "".join(f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in groups.items())

    def _style(self, number_format: int, font: str, fill: str | None = None) -> int:
        side = "right" if number_format in (GENERAL, ONE_DECIMAL) else "left"
        xml = (
            f'<xf numFmtId="{number_format}" fontId="{list(_FONTS).index(font)}" '
            f'fillId="{list(_FILLS).index(fill) + 2 if fill else 0}" borderId="1" xfId="0" applyNumberFormat="1" '
            'applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
            f'<alignment horizontal="{side}" vertical="center" indent="1"/></xf>'
        )
        return self._cells.setdefault(xml, len(self._cells))


def _fill(color: str) -> str:
    colors = f'<fgColor rgb="FF{color}"/><bgColor rgb="FF{color}"/>'
    return f'<fill><patternFill patternType="solid">{colors}</patternFill></fill>'


def _ink(background: str) -> str:
    red, green, blue = bytes.fromhex(background)
    return "000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 125 else "FFFFFF"
