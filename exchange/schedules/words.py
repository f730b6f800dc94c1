"""The words of a list in other languages: the interface's own translations, and those of `words.toml`."""

from __future__ import annotations

import json
import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from ...project.chain import ON_HOLD, REJECTED, Chain, Stage, hold_named
from ...psets.fields import Field
from ...psets.labels import choice_label

_HERE = Path(__file__).parent
_NOISE = re.compile(r"[\s_.,:*()\[\]/'’#°\u0300-\u036f\u200b\ufeff-]")


@lru_cache(maxsize=8192)
def folded(text: str) -> str:
    """Without case, spaces, accents and punctuation."""
    return _NOISE.sub("", unicodedata.normalize("NFKD", text)).casefold()


@cache
def listed(topic: str) -> dict[str, list[str]]:
    """One table of `words.toml`, folded."""
    return {name: [folded(word) for word in words.split(",")] for name, words in _tables()[topic].items()}


def translations(english: str) -> list[str]:
    return [folded(catalog[english]) for catalog in _catalogs() if english in catalog]


class Stages:
    """The stages of some chains, by any word for them. The project's own names come first."""

    def __init__(self, chains: Iterable[Chain]) -> None:
        self._chains = list(chains)
        self.all = [stage for chain in self._chains for stage in chain.stages]
        self._by_word: dict[str, Stage] = {}
        for own in (True, False):
            for stage in self.all:
                usual = [*translations(stage.key), *listed("stages").get(stage.key, ())]
                for word in filter(None, (folded(stage.name), folded(stage.key)) if own else usual):
                    self._by_word.setdefault(word, stage)

    def lookup(self, text: str) -> Stage | None:
        exact = (chain.lookup(text) for chain in self._chains)
        return next(filter(None, exact), None) or self._by_word.get(folded(text))

    def named(self, text: str) -> str | None:
        """The name of the stage or the hold that a cell means."""
        return stage.name if (stage := self.lookup(text)) else hold_of(text)

    def find(self, text: str) -> str:
        """The same, or an error that suggests a stage of the first chain."""
        return self.named(text) or self._chains[0].find(text).name

    @property
    def words(self) -> dict[str, Stage]:
        return self._by_word


class DateHeader(NamedTuple):
    field: Field
    is_sure: bool
    """False for a header such as Shipped, which may as well stand above crosses or counts."""


class DateHeaders:
    """Reads headers such as "Cast date", "Date de livraison prévue" and "Versand Ist"."""

    def __init__(self, stages: Stages) -> None:
        self._reached = stages.words
        events = {word: s for s in reversed(stages.all) for word in listed("events").get(s.key, ())}
        self._stages = events | self._reached
        small = f"((?:{_any_of(word for words in listed('dates').values() for word in words)}){{0,4}})"
        self._pattern = re.compile(f"{small}({_any_of(self._stages)}){small}")

    def read(self, word: str) -> DateHeader | None:
        if not (match := self._pattern.fullmatch(word)):
            return None
        stage, kinds = self._stages[match[2]], _kinds_in(match[1]) | _kinds_in(match[3])
        if not kinds - {"joining"} and word not in self._reached:
            return None
        return DateHeader(stage.planned if "planned" in kinds else stage.date, bool(kinds - {"joining"}))


def timing(text: str) -> str | None:
    """Which of "planned" and "actual" a text says, where it says no more than that."""
    kinds = _kinds_in(folded(text))
    return next((kind for kind in ("planned", "actual") if kind in kinds), None)


def mentions_a_plan(text: str) -> bool:
    """For a title. "Lieferplan" does, and neither "Plant 2" nor "Hall est" does."""
    whole, parts = folded(text), [folded(part) for part in re.split(r"[\W\d_]+", text)]
    return timing(text) == "planned" or any(
        any(part.endswith(word) for part in parts) and len(word) > 3 if word.isascii() else word in whole
        for word in listed("dates")["planned"]
    )


def mentions_actual(header: str) -> bool:
    parts = [folded(part) for part in re.split(r"\W+|(?<=[a-z])(?=[A-Z])", header)]
    return any(word in parts if word.isascii() else word in header for word in listed("dates")["actual"])


def says_only_date(text: str) -> bool:
    """Such as "Date" or "dd.mm.yyyy"."""
    word = folded(text)
    return _kinds_in(word) == {"date"} or bool(re.fullmatch("[dmytja]{6,9}", word))


def hold_of(text: str) -> str | None:
    hold = hold_named(text) or _holds().get(folded(text))
    return str(hold) if hold else None


def choice_of(field: Field, text: str) -> str:
    """The enumerated value that a cell names in any language, or else the text."""
    return _choices(field).get(folded(text), text)


@cache
def _holds() -> dict[str, str]:
    return {word: hold for hold in (ON_HOLD, REJECTED) for word in (*translations(hold), *listed("holds")[hold])}


@cache
def _choices(field: Field) -> dict[str, str]:
    found: dict[str, str] = {}
    for choice in field.definition.choices:
        label = choice_label(choice)
        found |= dict.fromkeys((folded(label), *translations(label), *listed("choices").get(choice, ())), choice)
    return found | {folded(choice): choice for choice in field.definition.choices}


@lru_cache(maxsize=1024)
def _kinds_in(word: str, most: int = 4) -> frozenset[str]:
    """The kinds of the words under [dates] that a text is made of. Empty where it holds anything else."""
    for kind, small in _small_words() if most else ():
        if word == small:
            return frozenset({kind})
        if word.startswith(small) and (rest := _kinds_in(word[len(small) :], most - 1)):
            return rest | {kind}
    return frozenset()


@cache
def _small_words() -> list[tuple[str, str]]:
    pairs = ((kind, word) for kind, words in listed("dates").items() for word in words)
    return sorted(pairs, key=lambda pair: -len(pair[1]))


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(set(words), key=lambda word: (-len(word), word))))


@cache
def _tables() -> dict[str, dict[str, str]]:
    return tomllib.loads((_HERE / "words.toml").read_text(encoding="utf-8"))


@cache
def _catalogs() -> list[dict[str, str]]:
    paths = sorted((_HERE.parent.parent / "translations").glob("*.json"))
    return [json.loads(path.read_text(encoding="utf-8")) for path in paths]
