"""Plain words for enumerated values."""

from __future__ import annotations

from ..common.messages import say

MIXED = say("Mixed")
_LABELS = {
    "NEW": say("New"),
    "EXISTING": say("Existing"),
    "DEMOLISH": say("To demolish"),
    "TEMPORARY": say("Temporary"),
    "OTHER": say("Other"),
    "NOTKNOWN": say("Not known"),
    "UNSET": say("Unset"),
    "PRECAST": say("Precast"),
    "INSITU": say("Cast in place"),
    "MIXED": say("Partly precast"),
    "PRINTED": say("Printed"),
    "FACTORY": say("In the factory"),
    "OFFSITE": say("Off site"),
    "SITE": say("On site"),
    "yes": say("Yes"),
    "no": say("No"),
}


def choice_label(choice: str) -> str:
    return _LABELS.get(choice, choice)
