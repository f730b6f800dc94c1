"""The Python interface: one IFC model, and all that Castway does with it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias

import ifcopenshell

from .arguments import as_findings, as_flag, as_import_options, as_named, as_path, as_text, does_not_fit
from .checks.findings import Finding, Report
from .checks.fixes import plan_fixes, plan_guess
from .checks.run import Checker
from .checks.waivers import plan_unwaive, plan_waive
from .common.messages import CastwayError, say
from .exchange import reports
from .exchange.reports.ids import write_ids
from .exchange.schedules.export import Summary, export_schedule
from .exchange.schedules.importing import plan_import
from .exchange.schedules.problems import Import
from .exchange.settings import plan_settings, problems_of, settings_of
from .ifc.entities import Entity
from .ifc.files.model_file import Source, open_file, save_file
from .ifc.journal import Journal
from .ifc.malformed_values import explains_malformed_values
from .measuring.filling import plan_from_shape
from .production import stages
from .production.marks.assigning import plan_marks
from .production.marks.identity import identical_to, why_different
from .production.numbers import plan_numbers
from .production.overview import PieceRow, Progress, piece_rows, progress_of
from .production.reissue.carry import Reissue, plan_carry
from .production.stages import When
from .production.suppliers.adopt import plan_adopt
from .production.suppliers.precast_decision import plan_precast
from .project.editing import plan_set
from .project.project import Project
from .project.selecting import Lookup, no_lookup, resolve, resolve_some, select
from .psets.plan import Plan
from .psets.values import Value

Elements: TypeAlias = Entity | Iterable[Entity] | str
"""An entity, a piece, several of these, or a selector query. The model that is open in Blender takes objects too."""
Findings: TypeAlias = Finding | Iterable[Finding] | Report
FilePath: TypeAlias = str | os.PathLike[str]


@explains_malformed_values
class Model:
    """Plain numbers in and out are SI; text may carry a unit. Bad input raises `CastwayError` and writes nothing.

    Every call reads the file afresh, so it may be edited by any other means in between. An edit is one step for
    `undo`, and returns its `Plan`: what changed, and what was skipped. With `dry_run` it is not written.
    """

    def __init__(self, ifc_file: ifcopenshell.file) -> None:
        if not isinstance(ifc_file, ifcopenshell.file):
            raise CastwayError(say("Model takes an ifcopenshell.file. To read a path, use castway.open"))
        self.file = ifc_file
        self._source = Source(ifc_file)
        self._journal = Journal(ifc_file)
        self._editing: Callable[[], AbstractContextManager[None]] = nullcontext
        self._lookup: Lookup = no_lookup
        self._checker = Checker(self._project())

    def __repr__(self) -> str:
        return f"<castway.Model {self._source.path or self.file.schema}>"

    @property
    def notices(self) -> tuple[str, ...]:
        """What could not be read from the file as it was written, and why defaults stand in for its settings."""
        return (*self._source.notices, *problems_of(self._project()))

    def save(self, path: FilePath | None = None) -> None:
        """The file on disk is replaced whole or not at all. Without a path, it is the one that was opened."""
        if (path := self._source.path if path is None else path) is None:
            raise CastwayError(say("Name the file to save to"))
        save_file(self._source, as_path(path))

    def undo(self) -> None:
        self._own_history().undo()

    def redo(self) -> None:
        self._own_history().redo()

    def select(self, query: str) -> list[Entity]:
        """IfcOpenShell's selector syntax. A GlobalId is a query too."""
        return select(self.file, as_text(query))

    def get(self, element: Elements, name: str) -> Value | None:
        """A property of one element, of its piece or of its type. `Stage` gives the stage's name."""
        project, elements = self._project(), resolve(self.file, element, self._lookup)
        if len(elements) != 1:
            raise CastwayError(say("Name one element, not {count}", count=len(elements)))
        if as_text(name).strip().casefold() == "stage":
            stage = stages.stage_of(project, project.subject(elements[0]))
            return stage.name if stage else None
        return project.get(elements[0], project.field(name, to_read=True))

    def set(
        self,
        elements: Elements,
        values: Mapping[str, object] | None = None,
        /,
        *,
        on_type: bool = False,
        dry_run: bool = False,
        **named: object,
    ) -> Plan:
        """Set properties by name. None or empty text clears one."""
        given = as_named(values, "values")
        for name in given.keys() & named.keys():
            raise CastwayError(say("{name} is given twice", name=name))
        return self._edit(dry_run, plan_set, self._some(elements), given | named, on_type)

    def set_stage(
        self, elements: Elements, stage: str, date: When = None, *, reason: str = "", confirm: bool = False
    ) -> Plan:
        """A stage of the chain, "On hold" or "Rejected". Moving back drops later dates, and needs `confirm`."""
        arguments = self._some(elements), as_text(stage), date, as_text(reason)
        return self._edit(False, stages.plan_stage, *arguments, confirmed=as_flag(confirm))

    def advance(self, elements: Elements, date: When = None) -> Plan:
        return self._edit(False, stages.plan_advance, self._some(elements), date)

    def release(self, elements: Elements) -> Plan:
        """End a hold or a rejection."""
        return self._edit(False, stages.plan_release, self._some(elements))

    def set_planned(self, elements: Elements, stage: str, date: When) -> Plan:
        return self._edit(False, stages.plan_planned, self._some(elements), as_text(stage), date)

    def check(self, elements: Elements | None = None, *, geometry: bool = False) -> Report:
        self._checker = Checker(self._project())
        return self._checker.run(self._any(elements), geometry=geometry)

    def recheck(self, elements: Elements | None = None) -> Report:
        """As `check`, reading only what has changed since. It misses attribute writes outside any transaction."""
        return self._checker.run(self._any(elements))

    def fix(self, findings: Findings | None = None, *, dry_run: bool = False) -> Plan:
        """Repair those of the findings, or of the whole model's, that have one right answer."""
        return self._edit(dry_run, plan_fixes, as_findings(self.check() if findings is None else findings))

    def guess(self, finding: Finding, *, dry_run: bool = False) -> Plan:
        """Write the likely value that one finding names."""
        return self._edit(dry_run, plan_guess, *as_findings([finding]))

    def waive(self, findings: Findings, reason: str) -> Plan:
        return self._edit(False, plan_waive, as_findings(findings), as_text(reason))

    def unwaive(self, elements: Elements | None = None) -> Plan:
        return self._edit(False, plan_unwaive, self._any(elements))

    def measure(self, elements: Elements | None = None, *, dry_run: bool = False) -> Plan:
        """Fill columns' slope and roll, and pavements' and courses' sizes, from their shapes."""
        return self._edit(dry_run, plan_from_shape, self._any(elements))

    def pieces(self, elements: Elements | None = None, *, measure: bool = False) -> list[PieceRow]:
        """`measure` builds shapes to weigh the pieces for which the file states neither weight nor volume."""
        return piece_rows(self._project(), self._listed(elements), measure=measure)

    def progress(self, elements: Elements | None = None) -> Progress:
        return progress_of(self._project(), self._listed(elements))

    def set_precast(self, elements: Elements, is_precast: bool | None) -> Plan:
        """The decision wins over all evidence. None withdraws it."""
        decision = None if is_precast is None else as_flag(is_precast)
        return self._edit(False, plan_precast, self._some(elements), decision)

    def adopt(self, elements: Elements | None = None, *, overwrite: bool = False, dry_run: bool = False) -> Plan:
        return self._edit(dry_run, plan_adopt, self._any(elements), overwrite=as_flag(overwrite))

    def number(
        self, elements: Elements | None, name: str, pattern: str, *, overwrite: bool = False, dry_run: bool = False
    ) -> Plan:
        """Issue serial or location numbers."""
        arguments = self._any(elements), as_text(name), as_text(pattern)
        return self._edit(dry_run, plan_numbers, *arguments, overwrite=as_flag(overwrite))

    def carry(self, old: Model | FilePath, *, overwrite: bool = False, dry_run: bool = False) -> Reissue:
        """Take over what was entered in an earlier issue of this model."""
        project, earlier = self._project(), old if isinstance(old, Model) else open_model(old)
        reissue = plan_carry(earlier._project(), project, overwrite=as_flag(overwrite))
        self._apply(project, reissue.plan, dry_run, confirmed=True)
        return reissue

    def mark(
        self, elements: Elements | None = None, *, renumber: bool = False, confirm: bool = False, dry_run: bool = False
    ) -> Plan:
        """Give identical pieces one mark. Only with `confirm` can a produced piece get another."""
        options = {"renumber": as_flag(renumber), "remark_produced": as_flag(confirm)}
        return self._edit(dry_run, plan_marks, self._any(elements), confirmed=confirm, **options)

    def identical(self, elements: Elements) -> list[PieceRow]:
        project = self._project()
        return piece_rows(project, [piece.root for piece in identical_to(project, self._some(elements))])

    def why_different(self, first: Elements, second: Elements) -> str | None:
        """The first real difference between two pieces, or None where they are identical."""
        pair = [*self._some(first), *self._some(second)]
        if len(pair) != 2:
            raise CastwayError(say("Select two pieces to compare"))
        return why_different(self._project(), *pair)

    def export_schedule(
        self, path: FilePath, elements: Elements | None = None, *, summary: Summary | None = None
    ) -> int:
        """Write an .xlsx or .csv file, and return its number of rows."""
        if not isinstance(summary, str | None):
            raise does_not_fit(summary, "summary")
        return export_schedule(self._project(), as_path(path), self._any(elements), summary=summary)

    def import_schedule(
        self, path: FilePath, *, dry_run: bool = False, confirm: bool = False, **options: Any
    ) -> Import:
        """Returns the plan with the unmatched rows and ignored columns. A dry run lists problems and does not raise."""
        project = self._project()
        result = plan_import(project, as_path(path), **as_import_options(options))
        if not dry_run:
            self._apply(project, result.require(), confirmed=as_flag(confirm))
        return result

    def write_report(self, path: FilePath, report: Report | None = None) -> None:
        """HTML or BCF, by the extension."""
        if report is not None and not isinstance(report, Report):
            raise does_not_fit(report, "report")
        name = Path(self._source.path or "model.ifc").name
        checked = reports.Checked(name, self._project(), report or self.check(), self._source.notices)
        reports.write_report(as_path(path), [checked])

    def write_ids(self, path: FilePath) -> int:
        return write_ids(self._project(), as_path(path))

    def settings(self) -> dict[str, dict[str, Any]]:
        return settings_of(self._project())

    def configure(self, section: str, /, **values: Any) -> Plan:
        return self._edit(False, plan_settings, {as_text(section): values})

    def _project(self) -> Project:
        return Project(self.file, self._journal)

    def _some(self, elements: Elements) -> list[Entity]:
        return resolve_some(self.file, elements, self._lookup)

    def _any(self, elements: Elements | None) -> list[Entity] | None:
        return None if elements is None else self._some(elements)

    def _listed(self, elements: Elements | None) -> list[Entity] | None:
        return None if elements is None else resolve(self.file, elements, self._lookup)

    def _edit(
        self, dry_run: bool, planner: Callable[..., Plan], *arguments: Any, confirmed: bool = False, **options: Any
    ) -> Plan:
        project = self._project()
        return self._apply(project, planner(project, *arguments, **options), dry_run, confirmed)

    def _apply(self, project: Project, plan: Plan, dry_run: bool = False, confirmed: bool = False) -> Plan:
        if not dry_run:
            with self._editing():
                project.apply(plan, confirmed=confirmed)
        return plan

    def _own_history(self) -> ifcopenshell.file:
        if self._editing is not nullcontext:
            raise CastwayError(say("In Blender, use its own undo and redo"))
        return self.file


def open_model(path: FilePath) -> Model:
    source = open_file(as_path(path))
    model = Model(source.file)
    model._source = source
    return model


def hosted_model(
    source: Source, journal: Journal, editing: Callable[[], AbstractContextManager[None]], lookup: Lookup
) -> Model:
    """A model whose edits a host must hear of."""
    model = Model(source.file)
    model._source, model._journal, model._editing, model._lookup = source, journal, editing, lookup
    model._checker = Checker(model._project())
    return model
