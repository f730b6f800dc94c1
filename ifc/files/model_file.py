"""Opening and saving IFC files, so that nothing in them is lost without a word."""

from __future__ import annotations

import os
import re
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import ifcopenshell

from ...common.messages import CastwayError, listing, quote, say
from ..file_units import FileUnits
from .archive import SHEETS, Archive, read_model, write_archive
from .bundles import rebundled
from .history import own_history
from .nesting import require_shallow
from .parsing import may_be_draft, parse
from .records import RECORD, Losses, fit
from .spelling import Spelling, sections
from .splicing import spliced
from .step_text import layout_of, read_text
from .writing import checksum_of, named_path, real_path, replaceable, replacing, writing

__all__ = ["Source", "named_path", "open_file", "replacing", "require_model_name", "require_output", "save_file"]


class DraftText(NamedTuple):
    """The bytes of a file that the model in memory does not hold as they are."""

    packed: bytes
    losses: Losses


@dataclass
class Source:
    """An open model, what a person should know about how it was read, and why it must not be saved, if so."""

    file: ifcopenshell.file
    path: Path | None = None
    reading_notices: tuple[str, ...] = ()
    lasting_notices: tuple[str, ...] = ()
    """Those that an upgrade does not settle."""
    damage: str | None = None
    spelling: Spelling = field(default_factory=Spelling, repr=False, compare=False)
    archive: Archive | None = field(default=None, repr=False, compare=False)
    draft: DraftText | None = field(default=None, repr=False, compare=False)
    is_upgraded: bool = False
    seen: dict[Path, int] = field(default_factory=dict, repr=False, compare=False)
    """The checksums of the files that it came from, as of the last look. Saving replaces none that has another."""

    def __post_init__(self) -> None:
        own_history(self.file)

    @property
    def notices(self) -> tuple[str, ...]:
        return (*self.lasting_notices, *(() if self.is_upgraded else self.reading_notices))

    @property
    def refusal(self) -> str | None:
        return None if self.is_upgraded else self.damage


def open_file(path: str | os.PathLike[str]) -> Source:
    """Read an .ifc or .ifczip file. Raises `CastwayError` if it is missing, incomplete or no IFC."""
    path = named_path(path)
    data, archive, checksum = read_model(path)
    text = read_text(data, str(path))
    file, spelling, losses = parse(text, str(path))
    require_shallow(file, str(path))
    source = Source(file, path, spelling=spelling, archive=archive, seen={real_path(path): checksum})
    notices, lost = list[str](), losses.notices()
    if spelling.schema:
        notices.append(say("The schema {old} was read as {new}.", old=spelling.schema, new=file.schema_identifier))
    if text.guessed:
        texts = listing(quote(guess, 30) for guess in dict.fromkeys(text.guessed))
        source.lasting_notices = (say("Texts in an unknown encoding were read as Windows-1252: {texts}.", texts=texts),)
    if mixed := FileUnits(file).mixed():
        source.lasting_notices += (mixed,)
    if (spelling.schema or lost) and may_be_draft(spelling, file.schema_identifier):
        source.draft = DraftText(zlib.compress(data, 1), losses)
    if lost and (source.draft is None or losses.repeated or (losses.lines and losses.has_lost_properties)):
        source.damage = say("{path} cannot be saved, since data would be lost. {cause}", path=path.name, cause=lost[0])
        lost.append(say("This model can be checked and colored, but not saved."))
    elif lost:
        lost.append(say("Saving keeps all of that as it came. An upgrade writes the released schema, for Bonsai."))
    source.reading_notices = (*notices, *lost)
    return source


def save_file(source: Source, path: str | os.PathLike[str], *, force: bool = False, adopt: bool = False) -> None:
    """Write the model, zipped if the name ends in .ifczip. The file on disk is replaced whole or not at all.

    Without `force`, that raises `ChangedOnDisk` for a file that someone else has changed since it was opened. With
    `adopt`, the file counts as the one that was opened from now on.
    """
    if source.refusal:
        raise CastwayError(source.refusal)
    path = require_model_name(path)
    opened = next((each for each in source.seen if _is_same_file(each, path)), None)
    in_place = source.path is not None and real_path(source.path) == real_path(path)
    with replacing(path, None if force or opened is None else source.seen[opened]) as temporary:
        # Python does the writing: IfcOpenShell's own does not notice a full disk.
        data = _bytes_of(source)
        if path.suffix.lower() in (".ifczip", ".zip") or (in_place and source.archive):
            write_archive(temporary, data, source.archive or Archive(f"{path.stem.removesuffix('.ifc')}.ifc"))
            checksum = checksum_of(temporary)
        else:
            temporary.write_bytes(data)
            checksum = zlib.crc32(data)
    if adopt or (opened and _is_same_file(opened, path)):
        source.seen[opened or real_path(path)] = checksum
    if adopt:
        source.path = path.absolute()


def require_model_name(path: str | os.PathLike[str]) -> Path:
    """Raise `CastwayError` where the name promises something other than what a saved model is."""
    path = named_path(path)
    if path.suffix.lower() == ".ifcxml":
        raise CastwayError(
            say("{path} is ifcXML, which Castway neither reads nor writes. Use an .ifc file.", path=str(path))
        )
    if any(each.name.lower().rstrip(". ").endswith(SHEETS) for each in (path, real_path(path))):
        raise CastwayError(say("{path} is the name of a sheet. Save the model as .ifc or .ifczip.", path=str(path)))
    return path


def _is_same_file(real: Path, path: Path) -> bool:
    """Also under another letter case, where the drive ignores that. A second hard link is another file."""
    other = real_path(path)
    with suppress(OSError):
        return real == other or (str(real).casefold() == str(other).casefold() and real.samefile(other))
    return False


def _bytes_of(source: Source) -> bytes:
    spelling, schema = source.spelling, source.file.schema_identifier
    text = rebundled(source.file.to_string(), spelling.bundles)
    if source.draft and not source.is_upgraded:
        data = zlib.decompress(source.draft.packed)
        before = rebundled(parse(read_text(data, ""), "")[0].to_string(), spelling.bundles)
        is_edited = sections(text)[0] != sections(before)[0]
        layout, header = layout_of(data), spelling.header_of(text, spelling.schema or schema) if is_edited else None
        return layout.encoded(spliced(layout, before, text, header))
    records = spelling.records_of(text)
    if source.draft and (stand_ins := source.draft.losses.stand_ins):
        kept = "\n".join(found[0] for found in RECORD.finditer(records) if int(found[1]) not in stand_ins)
        records = f"\n{fit(kept, schema, Losses())[0]}\nENDSEC;\nEND-ISO-10303-21;\n"
    return f"{spelling.header_of(text, schema)}\nDATA;{records}".encode()


def require_output(path: str | os.PathLike[str], extensions: Sequence[str]) -> None:
    """Raise `CastwayError` unless a file of one of these kinds can be written there, and would replace no model."""
    path = named_path(path)
    target = real_path(path)
    if path.suffix.lower() not in extensions:
        raise CastwayError(
            say("The name {path} must end in one of {choices}.", path=str(path), choices=", ".join(extensions))
        )
    with writing(path):
        if replaceable(target, str(path)) and _is_model(target):
            raise CastwayError(say("{path} is a model, and is not overwritten.", path=str(path)))


def _is_model(path: Path) -> bool:
    """By its content, since a name may mislead. BCF archives may have models attached, in their topics' folders."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as packed:
        names = [name.lower() for name in packed.namelist()]
        return "bcf.version" not in names and any(name.endswith(".ifc") for name in names)
    with path.open("rb") as stream:
        start = stream.read(65536).replace(b"\0", b"")
    return re.match(rb"(?is)(?:[\s\x80-\xff]|/\*.*?\*/)*+ISO-10303-21", start) is not None
