"""The text of an IFC file (ISO 10303-21): its encodings, its grammar, and its strings.

IfcOpenShell's parser skips what it does not understand, often without a word, and each version skips other things.
So it is only given text that has passed the grammar here.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...common.messages import CastwayError, say
from .records import RECORD

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("ISO".encode("utf-16-le"), "utf-16-le"),
    ("ISO".encode("utf-16-be"), "utf-16-be"),
)
_COMMENT = r"/\*[\s\S]*?\*/"
_GAP = rf"(?:\s|{_COMMENT})*+"
_PLAIN_STRING = (
    r"'(?:[ -&(-\[\]-~\r\n]++|''|\\\\|\\X\\[0-9A-F]{2}|\\S\\[ -&(-\[\]-~]"
    r"|\\X2\\(?:(?!D[89A-F])[0-9A-F]{4})++\\X0\\|\\X4\\(?:00(?:0[1-9A-F]|10|00(?!D[89A-F]))[0-9A-F]{4})++\\X0\\)*+'"
)
_ANY_STRING = r"'(?:[^'\\]++|''|\\\\|\\S\\(?:''|'(?![,)]))|\\)*+'"
_NUMBER = r"[-+]?+\d++(?:\.\d*+)?+(?:[Ee][-+]?+\d++)?+"
_NAME = r"[A-Za-z]\w*+"
_ID = r"0*[1-9]\d{0,8}+|1\d{9}"


def _values(string: str, gap: str) -> str:
    """The pattern of an attribute list in its brackets. IFC nests lists two deep, typed values aside."""
    simple = rf"\#(?:{_ID})(?!\d)|{_NUMBER}|{string}|\.{_NAME}\.|\"[0-3][0-9A-F]*+\""

    def sequence(item: str) -> str:
        return rf"\({gap}(?:(?:{item}){gap}(?:,{gap}(?!\))|(?=\))))*+\)"

    item = rf"{simple}|{_NAME}{gap}\({gap}(?:{simple}|\$|{sequence(simple)}){gap}\)"
    return sequence(rf"\$|{item}|\*|{sequence(f'{item}|{sequence(item)}')}")


def _record(string: str, gap: str) -> str:
    return rf"\#(?:{_ID}){gap}={gap}{_NAME}{gap}{_values(string, gap)}{gap};"


_SPACE = r"\s*+"
_PLAIN_RECORDS = re.compile(rf"(?:\s*+{_record(_PLAIN_STRING, _SPACE)})++", re.ASCII)
_ANY_RECORD = re.compile(_record(_ANY_STRING, _GAP), re.ASCII)
_NEXT_RECORD = re.compile(r"(?<=[;\r\n])[ \t]*+(?:#\d+\s*=|ENDSEC\s*;|END-ISO-10303-21)")
_START = re.compile(rf"{_GAP}ISO-10303-21{_GAP};{_GAP}HEADER{_GAP};", re.IGNORECASE)
_HEADER_ENTRY = re.compile(rf"{_GAP}({_NAME}){_GAP}(\((?:{_COMMENT}|{_ANY_STRING}|[^';])*+);")
_SECTION = re.compile(rf"(?:ENDSEC|DATA){_GAP};", re.IGNORECASE)
_END = re.compile(rf"END-ISO-10303-21{_GAP};?(?:[\s\0\x1a]|{_COMMENT})*+", re.IGNORECASE)
_SKIP = re.compile(_GAP)
_STRING_OR_COMMENT = re.compile(rf"({_ANY_STRING})|{_COMMENT}")
_IS_PLAIN = re.compile(_PLAIN_STRING).fullmatch
_ESCAPE = re.compile(
    r"''|\\\\|\\P(?P<page>[A-I])\\|\\S\\(?P<high>''|[ -~])|\\X\\(?P<byte>[0-9A-Fa-f]{2})"
    r"|\\X2\\(?P<two>(?:[0-9A-Fa-f]{4})*)\\X0\\|\\X4\\(?P<four>(?:[0-9A-Fa-f]{8})*)\\X0\\"
)
_UNDECODED = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


@dataclass
class Text:
    """A file's header entries and records, in plain ASCII without comments."""

    header: list[tuple[str, str]] = field(default_factory=list)
    records: str = ""
    broken_lines: list[int] = field(default_factory=list)
    """Where text was left out because it is no record."""
    guessed: list[str] = field(default_factory=list)
    """Strings in no Unicode encoding, as they were read."""


@dataclass
class Layout:
    """A file's text as it stands, and where its parts are."""

    source: str
    encoding: str
    header: tuple[int, int]
    """Up to its `ENDSEC;`."""
    spans: dict[int, tuple[int, int]]
    end: int
    """Where more records can go."""

    def encoded(self, text: str) -> bytes:
        return text.encode(self.encoding, "surrogateescape")


def layout_of(data: bytes) -> Layout:
    """For bytes that `read_text` has taken."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    source = data.decode(encoding, "surrogateescape")
    first = len(source) - len(source.lstrip("\ufeff"))
    start = _START.match(source, first)
    assert start is not None
    position = start.end()
    while entry := _HEADER_ENTRY.match(source, position):
        position = entry.end()
    spans, closings = dict[int, tuple[int, int]](), list[re.Match[str]]()
    for _, found in _statements(source, position):
        if found is None:
            continue
        if found.re is _PLAIN_RECORDS:
            for record in RECORD.finditer(source, *found.span()):
                spans.setdefault(int(record[1]), record.span())
        elif found.re is _ANY_RECORD:
            spans.setdefault(int(re.split(r"\D", found[0][1:], maxsplit=1)[0]), found.span())
        elif found.re is not _SKIP:
            closings.append(found)
    last = max((end for _, end in spans.values()), default=position)
    ends = [found for found in closings if found[0][0] in "Ee"]
    header_end = ends[0].end() if ends[0].re is _SECTION and (not spans or ends[0].end() < last) else position
    end = next((found.start() for found in ends if found.start() >= max(last, header_end)), ends[-1].start())
    return Layout(source, encoding, (first, header_end), spans, end)


def read_text(data: bytes, name: str) -> Text:
    """Take a file's bytes apart. Raises `CastwayError` unless they are an IFC file from its start to its end."""
    source = _decoded(data, name)
    start = _START.match(source)
    if start is None:
        raise CastwayError(_not_ifc(source, name))
    text = Text()
    position = start.end()
    while entry := _HEADER_ENTRY.match(source, position):
        text.header.append((entry[1].upper(), plain(entry[2], text.guessed).strip()))
        position = entry.end()
    if not _read_records(source, position, text):
        raise CastwayError(_truncated(name))
    return text


def _decoded(data: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError as error:
                cut = error.end == len(data)
                raise CastwayError(_truncated(name) if cut else _not_ifc("", name)) from error
    # Bytes that are not UTF-8 are kept, and decided string by string: merged files mix encodings.
    return data.decode("utf-8-sig", "surrogateescape").lstrip("\ufeff")


def _truncated(name: str) -> str:
    return say("{path} is truncated: the end of the file is missing.", path=name)


def _not_ifc(source: str, name: str) -> str:
    start = "".join(source[:2000].split())
    if not start and source:
        return say("{path} is empty.", path=name)
    if start and "ISO-10303-21;HEADER;".startswith(start):
        return _truncated(name)
    if start.startswith("<") and "ifcxml" in start.lower():
        return say("{path} is ifcXML, which Castway neither reads nor writes. Use an .ifc file.", path=name)
    return say("{path} is not an IFC file.", path=name)


def _read_records(source: str, position: int, text: Text) -> bool:
    """Collect the records from a position on. False if the file's closing line never comes."""
    parts = []
    line, counted = 1, 0
    ended = False
    for start, found in _statements(source, position):
        if found is None:
            line, counted = line + source.count("\n", counted, start), start
            text.broken_lines.append(line)
            continue
        if found.re is _PLAIN_RECORDS:
            parts.append(found[0])
        elif found.re is _ANY_RECORD:
            parts.append("\n" + plain(found[0], text.guessed))
        ended = found.re is _END
    text.records = "".join(parts)
    return ended


def _statements(source: str, position: int) -> Iterator[tuple[int, re.Match[str] | None]]:
    """Each run of records, gap or keyword with its start. None stands for text that is none of these."""
    ended = False
    while position < len(source):
        matches = (each.match(source, position) for each in (_PLAIN_RECORDS, _SKIP, _ANY_RECORD, _END, _SECTION))
        found = next((each for each in matches if each and each.end() > position), None)
        yield position, found
        if found:
            position, ended = found.end(), found.re is _END
        else:
            following = None if ended else _NEXT_RECORD.search(source, position + 1)
            position = following.start() if following else len(source)


def plain(record: str, guessed: list[str]) -> str:
    """Leave out comments, and write each string in the escapes that every IfcOpenShell reads alike."""

    def rewritten(found: re.Match[str]) -> str:
        string = found[1]
        if string is None or _IS_PLAIN(string):
            return string or ""
        content = string[1:-1]
        if "\\X" in content:
            content = content.replace("\r", "").replace("\n", "")  # a wrapped line may cut an escape in two
        if _UNDECODED.search(content):
            content = content.encode("utf-8", "surrogateescape").decode("latin-1").translate(_WINDOWS_1252)
            guessed.append(_unescaped(content))
        return _escaped(_unescaped(content))

    return _STRING_OR_COMMENT.sub(rewritten, record)


def _unescaped(content: str) -> str:
    """What a string says. A backslash that starts no valid escape, as in a Windows path, stands for itself."""
    page = "iso8859-1"

    def character(found: re.Match[str]) -> str:
        nonlocal page
        try:
            match found.lastgroup:
                case "page":
                    page = f"iso8859-{ord(found['page']) - ord('A') + 1}"
                    return ""
                case "high":
                    return bytes([ord(found["high"][0]) + 128]).decode(page)
                case "byte":
                    return chr(int(found["byte"], 16))
                case "two":
                    return bytes.fromhex(found["two"]).decode("utf-16-be", "surrogatepass")
                case "four":
                    return bytes.fromhex(found["four"]).decode("utf-32-be", "surrogatepass")
        except UnicodeDecodeError:
            return found[0]
        return found[0][0]

    # Some exporters write the halves of a surrogate pair in separate escapes.
    joined = _ESCAPE.sub(character, content).encode("utf-16-be", "surrogatepass").decode("utf-16-be", "surrogatepass")
    return re.sub("[\ud800-\udfff]", lambda half: f"\\X2\\{ord(half[0]):04X}\\X0\\", joined)


def _escaped(content: str) -> str:
    def escape(found: re.Match[str]) -> str:
        width, encoding = (2, "utf-16-be") if max(found[0]) <= "\uffff" else (4, "utf-32-be")
        return f"\\X{width}\\{found[0].encode(encoding).hex().upper()}\\X0\\"

    return "'" + re.sub("[^ -~]+", escape, content.replace("\\", "\\\\").replace("'", "''")) + "'"
