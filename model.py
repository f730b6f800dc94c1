"""The Python interface: one IFC model, and all that Castway does with it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager

from .checks.run import Checker
from .ifc.files.model_file import Source
from .ifc.journal import Journal
from .ifc.malformed_values import explains_malformed_values
from .project.selecting import Lookup
from .scripting.base import FilePath
from .scripting.checks import CheckMethods
from .scripting.erection import ErectionMethods
from .scripting.files import FileMethods
from .scripting.marks import MarkMethods
from .scripting.measuring import MeasuringMethods
from .scripting.pieces import PieceMethods
from .scripting.properties import PropertyMethods
from .scripting.reissue import ReissueMethods
from .scripting.reports import ReportMethods
from .scripting.requirements import RequirementMethods
from .scripting.roads import RoadMethods
from .scripting.schedules import ScheduleMethods
from .scripting.settings import SettingMethods
from .scripting.stages import StageMethods


@explains_malformed_values
class Model(
    CheckMethods,
    ErectionMethods,
    FileMethods,
    MarkMethods,
    MeasuringMethods,
    PieceMethods,
    PropertyMethods,
    ReissueMethods,
    ReportMethods,
    RequirementMethods,
    RoadMethods,
    ScheduleMethods,
    SettingMethods,
    StageMethods,
):
    """One IFC model. Plain numbers in and out are SI; text may carry a unit.

    Bad input raises `CastwayError` and writes nothing. Every call reads the file afresh, so it may be edited by any
    other means in between. An edit is one step for `undo`, and returns its `Plan`: what changed, and what was skipped.
    With `dry_run` it is not written.
    """


def open_model(path: FilePath) -> Model:
    return Model._open(path)


def hosted_model(
    source: Source,
    journal: Journal,
    editing: Callable[[], AbstractContextManager[None]],
    lookup: Lookup,
    catch_up: Callable[[], None],
) -> Model:
    """A model whose edits a host must hear of. `catch_up` comes before each call."""
    model = Model(source.file)
    model._source, model._journal, model._editing, model._lookup = source, journal, editing, lookup
    model._checker = Checker(model._project())
    model._catch_up = catch_up
    return model
