"""Replacing a file on disk whole or not at all, and never over someone else's newer one."""

from __future__ import annotations

import os
import secrets
import stat
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from ...common.messages import CastwayError, quote, say
from .archive import SHEETS, open_elsewhere

_STALE = 5.0
"""Seconds. A lock is held for one rename, so one that stays this long was left by a process that was killed."""


class ChangedOnDisk(CastwayError):
    """The file is no longer the one that was opened, and the user has not agreed to overwrite it."""


def named_path(path: str | os.PathLike[str]) -> Path:
    name = os.fspath(path)
    if not name.strip() or "\0" in name:
        raise CastwayError(say("{name} is not a file name.", name=quote(name.replace("\0", " "))))
    return Path(os.path.expanduser(name))  # noqa: PTH111 - Path.expanduser raises on a name such as "~old.ifc"


def real_path(path: Path) -> Path:
    return Path(os.path.realpath(path))


def checksum_of(path: Path) -> int:
    checksum = 0
    with path.open("rb") as stream:
        while block := stream.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum


@contextmanager
def replacing(path: str | os.PathLike[str], expected: int | None = None) -> Iterator[Path]:
    """Yield an empty file, with the same extension, that replaces `path` in one step once the block has succeeded.

    With `expected`, a file that has another checksum by then raises `ChangedOnDisk`.
    """
    path = named_path(path)
    target = real_path(path)
    temporary = target.parent / f".castway-{secrets.token_hex(6)}{path.suffix}"
    with writing(path):
        earlier = replaceable(target, str(path))
        try:
            temporary.touch(0o600 if earlier else 0o666, exist_ok=False)
            yield temporary
            with temporary.open("rb+") as stream:
                os.fsync(stream.fileno())
            if earlier:
                _take_over(temporary, earlier)
            with nullcontext() if expected is None else _unchanged(target, expected, str(path)):
                _rename(temporary, target, str(path))
        finally:
            temporary.unlink(missing_ok=True)
    # Windows and some network drives cannot sync a folder. The file is in place by now either way.
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise CastwayError(say("Cannot write {path}: {cause}.", path=str(path), cause=cause)) from error


def replaceable(target: Path, name: str) -> os.stat_result | None:
    """The state of the file that is about to be replaced, if there is one."""
    if not target.parent.is_dir():
        raise CastwayError(say("The folder {path} does not exist.", path=str(target.parent)))
    if not target.exists():
        return None
    if target.is_dir():
        raise CastwayError(say("{path} is a folder, not a file.", path=name))
    # A rename would succeed in both cases, and take the place of a device or of a file that is locked on purpose.
    if not target.is_file() or not os.access(target, os.W_OK):
        raise CastwayError(say("{path} is read-only, or not an ordinary file.", path=name))
    # Excel and LibreOffice leave these beside what they have open, and would save over the new file later.
    for lock in (f"~${target.name}", f".~lock.{target.name}#") if target.suffix.lower() in SHEETS else ():
        if os.path.lexists(target.parent / lock):
            hint = say("If nobody has it open, delete {name} beside it.", name=lock)
            raise CastwayError(say("{cause} {hint}", cause=open_elsewhere(name), hint=hint))
    return target.stat()


def _rename(temporary: Path, target: Path, name: str) -> None:
    try:
        temporary.replace(target)
    except PermissionError as error:
        # That is all that Windows says of a file which another program holds.
        if target.suffix.lower() not in SHEETS:
            raise
        raise CastwayError(open_elsewhere(name)) from error


@contextmanager
def _unchanged(target: Path, expected: int, name: str) -> Iterator[None]:
    """No other Castway replaces the file between the look at it and the end of the block."""
    state = _state_of(target)
    is_same = state is None or checksum_of(target) == expected
    with _locked(target.parent / f".castway-{zlib.crc32(os.fsencode(target.name.casefold())):08x}.lock"):
        if not is_same or _state_of(target) != state:
            raise ChangedOnDisk(say("{path} has changed since it was opened, and saving would undo that", path=name))
        yield


def _state_of(path: Path) -> tuple[int, int, int] | None:
    with suppress(FileNotFoundError):
        found = path.stat()
        return found.st_ino, found.st_size, found.st_mtime_ns
    return None


@contextmanager
def _locked(lock: Path) -> Iterator[None]:
    """Creating a file is the one lock that works on every system and network drive."""
    holder, since = None, time.monotonic()
    while True:
        with suppress(FileExistsError):
            lock.touch(exist_ok=False)
            break
        if (present := _state_of(lock)) != holder:
            holder, since = present, time.monotonic()
        elif time.monotonic() - since > _STALE:
            lock.unlink(missing_ok=True)
        time.sleep(0.02)
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()


def _take_over(temporary: Path, earlier: os.stat_result) -> None:
    """Keep owner, group and permissions, as far as this user and this drive allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, earlier.st_gid), (earlier.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, owner, group)
    with suppress(OSError):
        temporary.chmod(stat.S_IMODE(earlier.st_mode))
