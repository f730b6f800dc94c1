"""Why an element counts as precast, or does not."""

from __future__ import annotations

from typing import NamedTuple

from ...common.messages import say


class Verdict(NamedTuple):
    is_precast: bool
    reason: str
    doubt: str = ""
    """Why it is possibly precast all the same. Elements are grouped by this, so it names none of them."""


def doubtful(reason: str) -> Verdict:
    return Verdict(False, reason, reason)


CHOSEN = Verdict(True, say("It was marked as precast"))
DECLINED = Verdict(False, say("It was marked as not precast"))
NO_CONCRETE = Verdict(False, say("It is not known to be concrete"))
NO_EVIDENCE = Verdict(False, say("Nothing in the file says that it is precast"))
