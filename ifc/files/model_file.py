"""Opening and saving IFC files, so that nothing in them is lost without a word."""

from __future__ import annotations

import os
import re
import secrets
import stat
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import ifcopenshell

from ...common.messages import CastwayError, listing, quote, say
from .archive import Archive, read_model, write_archive
from .parsing import Spelling, parse, written
from .step_text import read_text


@dataclass
class Source:
    """An open model, what a person should know about how it was read, and why it must not be saved, if so."""

    file: ifcopenshell.file
    path: Path | None = None
    notices: tuple[str, ...] = ()
    refusal: str | None = None
    _spelling: Spelling = field(default_factory=Spelling, repr=False, compare=False)
    _archive: Archive | None = field(default=None, repr=False, compare=False)


def open_file(path: str | os.PathLike[str]) -> Source:
    """Read an .ifc or .ifczip file. Raises `CastwayError` if it is missing, incomplete or no IFC."""
    path = named_path(path)
    data, archive = read_model(path)
    text = read_text(data, str(path))
    del data
    file, spelling, losses = parse(text, str(path))
    notices: list[str] = []
    if spelling.schema:
        notices.append(say("The schema {old} was read as {new}.", old=spelling.schema, new=file.schema_identifier))
    if text.guessed:
        texts = listing(quote(guess, 30) for guess in dict.fromkeys(text.guessed))
        notices.append(say("Texts in an unknown encoding were read as Windows-1252: {texts}.", texts=texts))
    refusal = None
    if lost := losses.notices():
        refusal = say("{path} cannot be saved, since data would be lost. {cause}", path=path.name, cause=lost[0])
        notices += [*lost, say("This model can be checked and colored, but not saved.")]
    return Source(file, path, tuple(notices), refusal, spelling, archive)


def save_file(source: Source, path: str | os.PathLike[str]) -> None:
    """Write the model, zipped if the name ends in .ifczip. The file on disk is replaced whole or not at all."""
    if source.refusal:
        raise CastwayError(source.refusal)
    path = named_path(path)
    if path.suffix.lower() == ".ifcxml":
        raise CastwayError(
            say("{path} is ifcXML, which Castway neither reads nor writes. Use an .ifc file.", path=str(path))
        )
    in_place = source.path is not None and os.path.realpath(source.path) == os.path.realpath(path)
    with replacing(path) as temporary:
        # Python does the writing: IfcOpenShell's own does not notice a full disk.
        data = written(source.file, source._spelling).encode()
        if path.suffix.lower() in (".ifczip", ".zip") or (in_place and source._archive):
            write_archive(temporary, data, source._archive or Archive(f"{path.stem.removesuffix('.ifc')}.ifc"))
        else:
            temporary.write_bytes(data)


def require_output(path: str | os.PathLike[str], extensions: Sequence[str]) -> None:
    """Raise `CastwayError` unless a file of one of these kinds can be written there, and would replace no model."""
    path = named_path(path)
    target = Path(os.path.realpath(path))
    if path.suffix.lower() not in extensions:
        raise CastwayError(
            say("The name {path} must end in one of {choices}.", path=str(path), choices=", ".join(extensions))
        )
    with _writing(path):
        if _replaceable(target, str(path)) and _is_model(target):
            raise CastwayError(say("{path} is a model, and is not overwritten.", path=str(path)))


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty file, with the same extension, that replaces `path` in one step once the block has succeeded."""
    path = named_path(path)
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".castway-{secrets.token_hex(6)}{path.suffix}"
    with _writing(path):
        earlier = _replaceable(target, str(path))
        try:
            temporary.touch(0o600 if earlier else 0o666, exist_ok=False)
            yield temporary
            with temporary.open("rb+") as stream:
                os.fsync(stream.fileno())
            if earlier:
                _take_over(temporary, earlier)
            temporary.replace(target)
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
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise CastwayError(say("Cannot write {path}: {cause}.", path=str(path), cause=cause)) from error


def _is_model(path: Path) -> bool:
    """By its content, since a name may mislead. BCF archives may have models attached, in their topics' folders."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as packed:
        names = [name.lower() for name in packed.namelist()]
        return "bcf.version" not in names and any(name.endswith(".ifc") for name in names)
    with path.open("rb") as stream:
        start = stream.read(65536).replace(b"\0", b"")
    return re.match(rb"(?is)(?:[\s\x80-\xff]|/\*.*?\*/)*+ISO-10303-21", start) is not None


def named_path(path: str | os.PathLike[str]) -> Path:
    name = os.fspath(path)
    if not name.strip() or "\0" in name:
        raise CastwayError(say("{name} is not a file name.", name=quote(name.replace("\0", " "))))
    return Path(os.path.expanduser(name))  # noqa: PTH111 - Path.expanduser raises on a name such as "~old.ifc"


def _replaceable(target: Path, name: str) -> os.stat_result | None:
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
    return target.stat()


def _take_over(temporary: Path, earlier: os.stat_result) -> None:
    """Keep owner, group and permissions, as far as this user and this drive allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, earlier.st_gid), (earlier.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, owner, group)
    with suppress(OSError):
        temporary.chmod(stat.S_IMODE(earlier.st_mode))
