"""A number for each shape that is the same, in any file, for those that read alike with all that they refer to.

It works on the file's whole text at once.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import ifcopenshell
import numpy as np
from numpy.typing import NDArray

from ...common.messages import say
from ...common.progress import track

Words = NDArray[np.uint64]

_REFERENCE = re.compile(r"#(\d{1,18})")
_NO_GEOMETRY = re.compile(r"\n#\d+=IFC(?:REL|PROPERTY|QUANTITY|ELEMENTQUANTITY).*")
_CHUNK = 1_000_000
_DEEPEST = 200


class Digests:
    def __init__(self, file: ifcopenshell.file) -> None:
        # The text is cut before each id. A record is the cut that starts with its own, and those up to the next such.
        text = file.to_string()
        chunks = [_cuts(chunk) for chunk in track(_chunks(text), say("Reading geometry"), len(text) // _CHUNK + 1)]
        del text
        ids, words, starts = (np.concatenate(column) for column in zip(*chunks, strict=True))
        firsts = np.flatnonzero(starts)
        self._order = np.argsort(ids[firsts], kind="stable")
        self._ids = ids[firsts][self._order]
        self._digests = np.zeros(len(firsts), np.uint64)
        if len(firsts):
            self._resolve(ids[firsts[0] :], words[firsts[0] :], starts[firsts[0] :])

    def of(self, ids: NDArray[np.int64]) -> Words:
        """0 for what is circular or too deep, or is no entity."""
        rows = self._rows(ids)
        return np.where(rows < 0, np.uint64(0), self._digests[rows])

    def _rows(self, ids: NDArray[np.int64]) -> NDArray[np.int64]:
        places = np.minimum(np.searchsorted(self._ids, ids), len(self._ids) - 1)
        return np.where(self._ids[places] == ids, self._order[places], -1)

    def _resolve(self, ids: NDArray[np.int64], words: Words, starts: NDArray[np.bool_]) -> None:
        firsts, owners = np.flatnonzero(starts), np.cumsum(starts) - 1
        words = mixed(words + mixed((np.arange(len(ids)) - firsts[owners]).astype(np.uint64)))
        sums, count = np.add.reduceat(words, firsts), len(firsts)
        owners, targets, words = owners[~starts], self._rows(ids[~starts]), words[~starts]
        # What a text holds may look like a reference to nothing.
        real = targets >= 0
        owners, targets, words = owners[real], targets[real], words[real]
        for _ in range(_DEEPEST):
            is_ready = (self._digests == 0) & (np.bincount(owners, minlength=count) == 0)
            if not is_ready.any():
                break
            self._digests[is_ready] = mixed(sums[is_ready]) | np.uint64(1)
            known = is_ready[targets]
            np.add.at(sums, owners[known], mixed(words[known] + self._digests[targets[known]]))
            owners, targets, words = owners[~known], targets[~known], words[~known]


def mixed(words: Words) -> Words:
    """The finalizer of SplitMix64: each bit of a word changes half of those of the result."""
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))


def _chunks(text: str) -> Iterator[str]:
    start, last = 0, max(text.rfind("ENDSEC;"), 1)
    while start < last:
        end = text.find("\n#", start + _CHUNK, last) + 1 or last
        yield text[start:end]
        start = end


def _cuts(text: str) -> tuple[NDArray[np.int64], Words, NDArray[np.bool_]]:
    """Each id, the hash of the text that follows it, and whether it starts a record."""
    parts = _REFERENCE.split(_NO_GEOMETRY.sub("", text))
    ids, rests = np.fromiter(map(int, parts[1::2]), np.int64), parts[2::2]
    starts = np.array(rests, dtype="U4") == "=IFC"
    return ids, np.fromiter(map(hash, rests), np.int64).view(np.uint64), starts
