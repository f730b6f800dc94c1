"""An export never replaces what someone has entered in a sheet and the model still lacks."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count
from pathlib import Path

from ...common.messages import Cancelled, CastwayError
from ...project.project import Project
from .headers import Headers
from .importing import plan_import
from .opening import read_tables
from .tables import Sheet


def holds_entries(project: Project, path: Path, summary: Sheet | None) -> bool:
    """True in doubt, as for a file that cannot be read. An earlier issue of `summary` holds none."""
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        found = plan_import(project, path)
        if not (found.plan or found.problems or found.unmatched or found.plan.skipped or found.unread):
            return bool(found.other_sheets)
    except Cancelled:
        raise
    except CastwayError:
        pass
    return not (summary and _is_like(project, path, summary))


@contextmanager
def kept_copy(path: Path) -> Iterator[Path]:
    """A copy beside the file, under a name that is free. It goes again if the block fails."""
    for number in count(1):
        copy = path.with_name(f"{path.stem}-kept-{date.today()}{f'-{number}' if number > 1 else ''}{path.suffix}")
        with suppress(FileExistsError):
            copy.touch(exist_ok=False)
            break
    try:
        shutil.copyfile(path, copy)
        with suppress(OSError):
            shutil.copystat(path, copy)
        yield copy
    except BaseException:
        copy.unlink(missing_ok=True)
        raise


def _is_like(project: Project, path: Path, summary: Sheet) -> bool:
    try:
        table, *others = read_tables(path, Headers(project), None, None)
    except Cancelled:
        raise
    except ValueError:
        return False
    header = dict(enumerate(heading.text for heading in summary.headings))
    has_header = [row.cells for row in table.rows[:1]] == [header]
    return has_header and not others and all(max(row.cells) < len(header) for row in table.rows)
