import ast
import json
import re

import pytest

from support.models import ROOT
from support.sentences import calls_in, say_calls, sentences, source_files

LANGUAGES = ("de", "fr", "ja", "zh")
_SHOWING = {"label": 1, "aside": 1, "paragraph": 1, "button": 2, "link": 2, "fold": 2, "named": 0, "CastwayError": 0}
"""The functions that show text, each with the place of that argument."""


def catalog(language):
    return json.loads((ROOT / "translations" / f"{language}.json").read_text(encoding="utf-8"))


def fields(template):
    return sorted(set(re.findall(r"\{[^{}]*\}", template)))


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_sentence_is_translated_and_no_other(language):
    translated = catalog(language)
    assert sorted(sentences().keys() - translated.keys()) == []
    assert sorted(translated.keys() - sentences().keys()) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_translations_keep_their_placeholders(language):
    translated = catalog(language)
    assert [english for english, text in translated.items() if fields(english) != fields(text) or not text] == []
    long = [english for english in translated if len(re.findall("[a-z]{3,}", re.sub(r"\{.*?\}", "", english))) > 3]
    assert [english for english in long if translated[english] == english] == []


def test_templates_are_literals():
    computed = [
        f"{path}:{call.lineno}"
        for path in source_files()
        for call in say_calls(path)
        if not isinstance(call.args[0], ast.Constant)
    ]
    assert computed == []


def test_no_words_reach_the_interface_without_say():
    bare = []
    for path in source_files():
        for call in calls_in(path) if path.parts[0] != "commands" else ():
            place = _SHOWING.get(getattr(call.func, "id", ""), len(call.args))
            texts = [*call.args[place : place + 1], *(k.value for k in call.keywords if k.arg == "text")]
            parts = [part for text in texts for part in (text.values if isinstance(text, ast.JoinedStr) else [text])]
            if any(isinstance(p, ast.Constant) and re.search("[a-z]{2}", str(p.value)) for p in parts):
                bare.append(f"{path}:{call.lineno}")
    assert bare == []
