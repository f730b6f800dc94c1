"""The text of a CSV file, in whichever encoding it proves to have."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

from ...common.messages import CastwayError, quote, say
from .tables import Table

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PAIRS = "öß|üß|äß|ää|öö|çã|çõ|çà|éé|éç|éè|ñá|ñé|ñí|ñó|íñ|åå|øø"
_ALONE = r"(?<![^\0-\x7f])(?:{})(?![^\0-\x7f])"
# Most Western text is valid Shift-JIS or GBK too. It differs in that its special characters stand alone among
# plain ones. Typographic marks are Shift-JIS's lead bytes, and count only where they do their own job.
_WESTERN = re.compile(
    "|".join(
        (
            _ALONE.format(rf"[\xa0-\xff]|(?i:{_PAIRS})|[\xa1-\xff]?\xa0[\xa1-\xff‰€]?"),
            r"[„“‘’–«][À-ÿ](?=[a-z])|(?<=[a-z])[ß-ÿ][”“’…»]",
            r"[€‰…–—’”“™•](?![@-~\x80-\uffff])",
            r"(?<=[A-Za-z0-9])[’–](?=[A-Za-z])|[„“‘](?=[ -~À-ÿ]{2,80}[“”’])|[œŒšŠžŽ](?=[a-z]{2})",
        )
    )
)
_NEVER_WESTERN = re.compile(r"[À-ÿ]{4}|[ÂÃ][\xa0-\xbf]|[\udc80-\udcff]")
_MISREAD = re.compile(r"^ï»¿|Â[°²³]\]")


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and what the user should know about how it was read. A byte-order mark beats `encoding`."""
    encoding = next((marked for mark, marked in _MARKS if data.startswith(mark)), None) or encoding or _wide(data)
    if encoding:
        return _decode_as(data, name, encoding), []
    if b"\0" in data:
        raise _no_text(name)
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        text = data.decode("cp1252", "surrogateescape")
    doubt = _NEVER_WESTERN.search(text)
    if not doubt and any(_is_valid(data, other) for other in ("cp932", "gbk")):
        doubt = re.search(r"[^\0-\x7f]", _WESTERN.sub(lambda match: " " * len(match[0]), text))
    if doubt:
        cause = say(
            "The encoding of {path} is unclear at {text} in line {line}: "
            "set the option Encoding (--encoding), for example to shift_jis, gbk or cp1252.",
            path=name,
            text=quote(_cell_at(data, doubt.start())),
            line=_line_at(data, doubt.start()),
        )
        raise CastwayError(cause)
    return text, [say("{path} was read as Windows-1252.", path=name)]


def mend_misread(table: Table) -> None:
    """A spreadsheet that took a UTF-8 file for Windows-1252 has made [Â°] of [°], and spoiled all other text alike."""
    if not any(
        isinstance(cell, str) and _MISREAD.search(cell) for row in table.rows[:5] for cell in row.cells.values()
    ):
        return
    for row in table.rows:
        for index, cell in row.cells.items():
            if isinstance(cell, str) and not cell.isascii():
                with suppress(UnicodeError):
                    data = b"".join(sign.encode("latin-1" if sign < "Ā" else "cp1252") for sign in cell)
                    row.cells[index] = type(cell)(data.decode("utf-8-sig") or cell)


def _decode_as(data: bytes, name: str, encoding: str) -> str:
    try:
        # Windows writes its own extension of Shift-JIS, with signs such as ① and ㎜.
        text = data.decode("cp932" if codecs.lookup(encoding).name == "shift_jis" else encoding)
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
        raise CastwayError(
            say("{path} is not valid {encoding} in line {line}.", path=name, encoding=encoding, line=line)
        ) from None
    except (LookupError, ValueError):
        raise CastwayError(say("{text} is not a known encoding", text=quote(encoding))) from None
    if "\0" in text:
        raise _no_text(name)
    return text.lstrip("\ufeff")


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark: headers are Latin, so every other byte is zero."""
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 8 <= len(data[:400]):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _cell_at(data: bytes, position: int) -> str:
    before = re.split(rb"[,;\t\r\n]", data[max(position - 30, 0) : position])[-1]
    return (before + re.split(rb"[,;\t\r\n]", data[position : position + 30])[0]).decode("cp1252", "replace")


def _line_at(data: bytes, position: int) -> int:
    return max(data.count(b"\n", 0, position), data.count(b"\r", 0, position)) + 1


def _no_text(name: str) -> CastwayError:
    return CastwayError(say("{path} is neither an .xlsx workbook nor a CSV file.", path=name))
