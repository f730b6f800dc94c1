"""Reading the list that a scanner has written."""

from __future__ import annotations

from pathlib import Path

from ...common.messages import CastwayError, say
from ..schedules.decoding import decode


def read_codes(path: str) -> str:
    try:
        data = Path(path).read_bytes()
    except (OSError, ValueError) as error:
        raise CastwayError(
            say("Cannot read {path}: {cause}.", path=path, cause=getattr(error, "strerror", error))
        ) from None
    return decode(data, Path(path).name, None)[0]
