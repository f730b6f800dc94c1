"""Reading an Information Delivery Specification. Its text is all that is read: no other file, and no network."""

from __future__ import annotations

import codecs
import io
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from ...common.messages import CastwayError, quote, say
from .specifications import Facet, Specification, kind_of, listed, options_of

NAMESPACE = "http://standards.buildingsmart.org/IDS"
_XS = "http://www.w3.org/2001/XMLSchema"
_DEEPEST = 50
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_BARE_ROOT = re.compile(r"\s*<ids(\s[^>]*)?>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_DRAFT = re.compile(r"<(\w+:)?(specification|property)\s[^>]*\b(minOccurs|maxOccurs|use|measure|datatype)\s*=")


class Ids(NamedTuple):
    title: str
    specifications: tuple[Specification, ...]


def decode_ids(data: bytes) -> str:
    """The text without its XML declaration, whose encoding no longer holds."""
    declared = match[1].decode() if (match := _ENCODING.match(data[:200])) else "utf-8"
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    encoding = "utf-8" if declared.lower().startswith("utf") else declared
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    try:
        text = data.decode(encoding)
    except (ValueError, LookupError):
        raise CastwayError(say("It is no text in the encoding {encoding}", encoding=quote(encoding))) from None
    return _with_namespaces(_DECLARATION.sub("", text, count=1))


def _with_namespaces(text: str) -> str:
    """Some publishers strip all namespaces. The names of the elements leave no doubt where they belong."""
    if (root := _BARE_ROOT.match(text)) is None or "xmlns" in text:
        return text
    rest = re.sub(r"<restriction(?=[\s>])", f'<restriction xmlns="{_XS}"', text[root.end() :])
    return f'<ids xmlns="{NAMESPACE}" xmlns:xs="{_XS}">{rest}'


@lru_cache(maxsize=16)
def parse_ids(text: str) -> Ids:
    from ifctester import ids
    from xmlschema import XMLSchemaException

    _require_plain_xml(text)
    try:
        data = _schema().decode(io.StringIO(text), strip_namespaces=True, namespaces={"": NAMESPACE})
        parsed = ids.Ids().parse(data)
    except XMLSchemaException as error:
        raise CastwayError(_invalid(text, error)) from None
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise CastwayError(say("IfcTester cannot read it: {cause}", cause=quote(repr(error), 120))) from None
    return Ids(str(parsed.info.get("title") or ""), tuple(map(_specification, parsed.specifications)))


@cache
def _schema() -> Any:
    """IfcTester's own copy, which names further schemas by their addresses on the web."""
    from ifctester import ids
    from xmlschema import XMLSchema

    return XMLSchema(str(Path(ids.__file__).with_name("ids.xsd")), allow="local")


def _require_plain_xml(text: str) -> None:
    """A document type could name other files, or blow a short text up."""
    parser, depth = expat.ParserCreate(namespace_separator=" "), 0

    def refuse_type(*_: object) -> None:
        raise CastwayError(say("It declares a document type, which no IDS needs"))

    def start(name: str, _attributes: object) -> None:
        nonlocal depth
        if not depth and name != f"{NAMESPACE} ids":
            raise CastwayError(say("It is XML of the kind {name}, and no IDS", name=quote(name, 100)))
        if (depth := depth + 1) > _DEEPEST:
            raise CastwayError(say("It is nested too deeply"))

    def end(_name: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartDoctypeDeclHandler, parser.StartElementHandler, parser.EndElementHandler = refuse_type, start, end
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise CastwayError(say("Its XML is broken in line {line}: {cause}", line=error.lineno, cause=cause)) from None
    except UnicodeError:
        raise CastwayError(say("The text holds a character that IFC cannot store")) from None


def _invalid(text: str, error: Exception) -> str:
    if _DRAFT.search(text):
        return say("It follows a draft of IDS: ask for a file in version 1.0")
    place, cause = (re.sub(r"\{http[^}]*\}|\b\w+:(?=\w)", "", str(each)) for each in _parts(error))
    return say("It breaks the IDS 1.0 schema at {place}: {cause}", place=place[-120:], cause=quote(cause, 200)[1:-1])


def _parts(error: Exception) -> tuple[object, object]:
    return getattr(error, "path", None) or "/", getattr(error, "reason", None) or error


def _specification(parsed: Any) -> Specification:
    name = " ".join(str(parsed.name or "").split())
    for facet in (*parsed.applicability, *parsed.requirements):
        _require_patterns(name, facet)
    entities = [facet for facet in parsed.applicability if kind_of(facet) == "Entity"]
    return Specification(
        name,
        " ".join(str(parsed.instructions or "").split()),
        "required" if parsed.minOccurs != 0 else "prohibited" if parsed.maxOccurs == 0 else "optional",
        tuple(parsed.applicability),
        tuple(parsed.requirements),
        tuple(each for facet in entities for each in listed(facet.name)),
        len(entities) == len(parsed.applicability) and all(facet.predefinedType is None for facet in entities),
    )


def _require_patterns(name: str, facet: Facet) -> None:
    for wanted in vars(facet).values():
        patterns = options_of(wanted).get("pattern", [])
        for pattern in patterns if isinstance(patterns, list) else [patterns]:
            try:
                _ = type(wanted)({"pattern": pattern}) == ""
            except Exception:  # noqa: BLE001 (the translation of patterns raises errors of several libraries)
                cause = say("{text} is no valid pattern", text=quote(pattern))
                raise CastwayError(say("{name}: {cause}", name=quote(name), cause=cause)) from None
