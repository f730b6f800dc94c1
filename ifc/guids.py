"""New GlobalIds in bulk. `ifcopenshell.guid.new` asks the system for each one, which is a fifth of writing a set."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Iterator
from string import ascii_lowercase, ascii_uppercase, digits

_BATCH = 256
_TO_IFC = str.maketrans(
    f"{ascii_uppercase}{ascii_lowercase}{digits}+/", f"{digits}{ascii_uppercase}{ascii_lowercase}_$"
)


def new_guids() -> Iterator[str]:
    """Random UUIDs (version 4) in IFC's spelling, without end."""
    while True:
        # Two zero bytes before each UUID make 24 letters, of which the last 22 are the GlobalId.
        data = bytearray(os.urandom(18 * _BATCH))
        data[0::18] = data[1::18] = bytes(_BATCH)
        data[8::18] = [byte & 0x0F | 0x40 for byte in data[8::18]]
        data[10::18] = [byte & 0x3F | 0x80 for byte in data[10::18]]
        letters = b64encode(data).decode().translate(_TO_IFC)
        yield from (letters[start : start + 22] for start in range(2, len(letters), 24))
