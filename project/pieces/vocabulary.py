"""What names and materials say, by the terms in `vocabulary.toml`."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

_LONGEST = 300
_NUMBER = re.compile(r"\d+")
_LETTER = "[a-zа-я]"
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "đ": "d"} | dict.fromkeys(map(chr, range(0x300, 0x370))))


@cache
def data_file(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))


@lru_cache(maxsize=4096)
def topics_of(text: str | None) -> frozenset[str]:
    """The lists of the vocabulary that have a term in the text. A negated `precast` counts as `in_situ`."""
    # Names mostly differ in their numbers alone, which the cache need not tell apart.
    return _topics(_NUMBER.sub("0", text[:_LONGEST])) if text else frozenset()


@lru_cache(maxsize=4096)
def material_topics(name: str) -> frozenset[str]:
    """The same for a material, whose grade may say what it is."""
    grades, topics = data_file("vocabulary.toml")["grades"], topics_of(name)
    topics |= {topic for topic, grade in grades.items() if re.search(grade, name[:_LONGEST], re.I)}
    return topics | {"concrete"} if paired_grade(name) else topics


def concrete_grade(name: str) -> str | None:
    """The strength class in the name of a concrete, such as C45/55, B35 or 5000 psi."""
    if pair := paired_grade(name):
        return pair
    found = re.search(data_file("vocabulary.toml")["classes"]["single"], name[:_LONGEST], re.I)
    return found[0] if found else None


def paired_grade(name: str) -> str | None:
    """Names that may hold no slash have C45_55 or C35-45, which only a fitting ratio tells from a column's size."""
    for found in re.finditer(data_file("vocabulary.toml")["classes"]["pair"], name[:_LONGEST], re.I):
        letters, cylinder, separator, cube = found.groups()
        if "/" in separator or (int(cylinder) <= 120 and 1.08 <= int(cube) / max(int(cylinder), 1) <= 1.3):
            return f"{letters.upper()}{cylinder}/{cube}"
    return None


@lru_cache(maxsize=16384)
def _topics(text: str) -> frozenset[str]:
    plain = _plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", text).replace("+", " plus "))
    patterns = _patterns()
    topics = _found_in(plain)
    if "addition" in topics and (head := _found_in(patterns["addition"].split(plain)[0])) & {"precast", "prefab"}:
        return frozenset(head | (topics & {"concrete"}))
    return frozenset(topics)


def _found_in(plain: str) -> set[str]:
    patterns = _patterns()
    topics = {topic for topic, pattern in patterns.items() if pattern.search(plain)}
    if "negation" in topics:
        topics.add("in_situ")
    if "in_situ" in topics:
        topics -= {"precast", "prefab"}
    if "not_concrete" in topics and not patterns["concrete"].search(patterns["not_concrete"].sub(" ", plain)):
        topics.discard("concrete")
    if not topics.isdisjoint(("insulation", "dummy")):
        topics.add("other")
    return topics


def _plain(text: str) -> str:
    """Lower case without accents, with one space between words and numbers."""
    folded = unicodedata.normalize("NFC", unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", folded))


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    words = data_file("vocabulary.toml")["words"]
    sources = {topic: "|".join(map(_term, terms)) for topic, terms in words.items()}
    negations = "|".join(_term(f"{word}*") for word in words["negation"])
    negated = "|".join(_term(f"*{term.lstrip('*')}") for term in (*words["precast"], *words["prefab"]))
    sources["negation"] = f"(?:{negations}) ?(?:{negated})"
    return {topic: re.compile(source) for topic, source in sources.items()}


def _term(term: str) -> str:
    plain = _plain(term)
    source = " ?".join(map(re.escape, plain.split()))
    # Looking back after the first letter lets the engine skip to the places where that letter stands.
    if not term.startswith("*") and re.match(_LETTER, plain):
        source = f"{source[0]}(?<!{_LETTER}.){source[1:]}"
    return f"{source}(?!{_LETTER})" if not term.endswith("*") and re.match(_LETTER, plain[-1]) else source
