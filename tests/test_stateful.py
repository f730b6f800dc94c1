"""Any mix of edits, undo and reopening agrees with a simple reference, and harms nothing else in the file.

For a longer run, set CASTWAY_EXAMPLES.
"""

import os
import tempfile
from datetime import date
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

import castway
from castway import CastwayError, NeedsConfirmation
from support import oracle
from support.models import SCHEMAS
from support.sites import Site

VALUES = {
    "LiftingStrength": {"20 MPa": 20e6, "25 MPa": 25e6, 200e6: 200e6},
    "CornerChamfer": {"15 mm": 0.015, '1/2"': 0.0127},
    "FireRating": {"R60": "R60", "R90": "R90"},
    "Status": {"new": "NEW", "existing": "EXISTING"},
    "SerialNumber": {"S1": "S1", "Ø'2": "Ø'2"},
    "PieceMark": {"M1": "M1", "U1": "U1"},
}
STAGES = ("Designed", "Approved", "Produced", "Stored", "Shipped", "Delivered", "Erected")
STANDARD_DATES = {"Produced": "ActualProductionDate", "Erected": "ActualErectionDate"}
DATES = [STANDARD_DATES.get(stage, f"{stage}Date") for stage in STAGES]
NAMES = [*VALUES, *DATES, "Stage", "Hold", "HoldDate", "StrengthClass"]
PROPERTY_CLASSES = ("IFCPROPERTY", "IFCRELDEFINESBYPROP", "IFCSIUNIT", "IFCBEAMTYPE")

picks = st.lists(st.integers(0, 8), min_size=1, max_size=5, unique=True)
days = st.dates(date(2026, 1, 1), date(2026, 1, 9))
assignments = st.lists(st.sampled_from([(n, v) for n in VALUES for v in (*VALUES[n], None)]), min_size=1, max_size=3)


class Editing(RuleBasedStateMachine):
    def __init__(self, schema):
        super().__init__()
        site = Site(schema)
        self.folder = tempfile.TemporaryDirectory()
        self.path = site.save(Path(self.folder.name))
        self.model = castway.open(self.path)
        self.type = site.beam_type.id()
        self.beams, self.columns = [e.id() for e in site.beams], [e.id() for e in site.columns]
        self.main, self.pipe = site.cast.main.id(), site.pipe.id()
        self.carriers = [*self.beams, *self.columns, self.main]
        self.means = {n: n for n in (*self.carriers, self.pipe)}
        self.means |= {site.cast.root.id(): self.main, site.cast.anchor.id(): self.main}
        self.own = {(self.type, "LiftingStrength"): 20e6}
        self.own |= {(n, "CornerChamfer"): 0.015 for n in self.beams}
        self.own |= {(n, name): v for n in self.columns for name, v in (("CornerChamfer", 0.01), ("FireRating", "R60"))}
        self.past, self.future = [], []
        file = self.model.file
        self.seen = dict(self.own), oracle.snapshot(file)
        self.faults = oracle.orphans(file), oracle.schema_errors(file)
        self.fixed = self.all_but_properties()

    def teardown(self):
        self.folder.cleanup()

    def value(self, holder, name):
        return self.own.get((holder, name), self.own.get((self.type, name)) if holder in self.beams else None)

    def expect(self, holder, name, value):
        if value is None:
            self.own.pop((holder, name), None)
        elif value != self.value(holder, name):
            self.own[holder, name] = value

    def chosen(self, numbers):
        ids = [list(self.means)[n] for n in numbers]
        return [self.model.file.by_id(n) for n in ids], list(dict.fromkeys(self.means[n] for n in ids))

    def applies(self, holder, name):
        return name == "Status" or holder in self.carriers

    def edit(self, action, refusal=None):
        """Whether it went through. A refusal must be foreseen, and write nothing."""
        before = dict(self.own), oracle.records(self.model.file)
        if refusal:
            with pytest.raises(refusal):
                action()
            assert oracle.records(self.model.file) == before[1]
            return False
        result = action()
        if getattr(result, "plan", result):
            self.past.append(before)
            self.future.clear()
        else:
            assert oracle.records(self.model.file) == before[1]
        return True

    def all_but_properties(self):
        records = oracle.records(self.model.file).values()
        return {text for text in records if not text.partition("=")[2].upper().startswith(PROPERTY_CLASSES)}

    @rule(numbers=picks, given=assignments.map(dict))
    def set(self, numbers, given):
        elements, holders = self.chosen(numbers)
        fits = all(any(self.applies(holder, name) for holder in holders) for name in given)
        if self.edit(lambda: self.model.set(elements, given), None if fits else CastwayError):
            for name, text in given.items():
                for holder in (each for each in holders if self.applies(each, name)):
                    self.expect(holder, name, VALUES[name].get(text))

    @rule(given=assignments.map(dict), directly=st.booleans())
    def set_on_type(self, given, directly):
        element = self.model.file.by_id(self.type if directly else self.beams[0])
        if self.edit(lambda: self.model.set(element, given, on_type=not directly)):
            for name, text in given.items():
                self.expect(self.type, name, VALUES[name].get(text))

    @rule(numbers=picks, bad=st.sampled_from([{"CornerChamfer": "-1 mm"}, {"Status": "old"}, {"Lifting": 1}]))
    def set_with_one_bad_value(self, numbers, bad):
        self.edit(lambda: self.model.set(self.chosen(numbers)[0], SerialNumber="lost", **bad), CastwayError)

    @rule(numbers=picks, stage=st.sampled_from(STAGES), day=days, confirm=st.booleans())
    def set_stage(self, numbers, stage, day, confirm):
        elements, holders = self.chosen(numbers)
        free = [n for n in holders if n != self.pipe and not self.value(n, "Hold")]
        later = DATES[STAGES.index(stage) + 1 :]
        is_back = any(self.value(n, name) for n in free for name in later)
        refusal = CastwayError if not free else NeedsConfirmation if is_back and not confirm else None
        if self.edit(lambda: self.model.set_stage(elements, stage, day, confirm=confirm), refusal):
            for holder in free:
                values = {"Stage": stage, DATES[STAGES.index(stage)]: f"{day}T00:00:00"} | dict.fromkeys(later)
                for name, value in values.items():
                    self.expect(holder, name, value)

    @rule(number=st.integers(0, 5), day=st.none() | days)
    def hold_or_release(self, number, day):
        (element,), (holder,) = self.chosen([number])
        self.edit(lambda: self.model.set_stage(element, "On hold", day) if day else self.model.release(element))
        self.expect(holder, "Hold", day and "On hold")
        self.expect(holder, "HoldDate", day and f"{day}T00:00:00")

    @rule(overwrite=st.booleans())
    def adopt(self, overwrite):
        self.edit(lambda: self.model.adopt(overwrite=overwrite))
        if overwrite or not self.value(self.main, "PieceMark"):
            self.expect(self.main, "PieceMark", "U1")
        for holder, name in {(n, "StrengthClass") for n in self.carriers}:
            self.expect(holder, name, self.model.get(self.model.file.by_id(holder), name))

    @rule(renumber=st.booleans())
    def mark(self, renumber):
        self.edit(lambda: self.model.mark(renumber=renumber, confirm=True))
        marks = {piece.carrier.id(): piece.mark for piece in self.model.pieces()}
        assert all(marks.values())
        assert len({marks[n] for n in (self.beams[0], self.beams[2], self.columns[0], self.main)}) == 4
        assert not self.model.mark(confirm=True, dry_run=True)
        for holder, mark in marks.items():
            self.expect(holder, "PieceMark", mark)

    @rule(rows=st.dictionaries(st.integers(0, 5), st.sampled_from([20, 31.5, "strong"]), min_size=1, max_size=3))
    def import_schedule(self, rows):
        sheet, pieces = self.path.with_suffix(".csv"), {p.carrier.id(): p for p in self.model.pieces()}
        lines = [f"{pieces[self.carriers[n]].global_id},{strength},L{n}" for n, strength in rows.items()]
        sheet.write_text("\n".join(["GlobalId,LiftingStrength [MPa],SerialNumber", *lines]))
        if self.edit(lambda: self.model.import_schedule(sheet), CastwayError if "strong" in rows.values() else None):
            for number, strength in rows.items():
                self.expect(self.carriers[number], "LiftingStrength", strength * 1e6)
                self.expect(self.carriers[number], "SerialNumber", f"L{number}")

    @rule(off=st.sampled_from([[], ["implausible"]]))
    def configure(self, off):
        self.edit(lambda: self.model.configure("Checks", off=off))

    @rule(number=st.integers(0, 20))
    def waive_or_unwaive(self, number):
        findings = self.model.recheck().findings
        self.edit(lambda: self.model.waive(findings[number], "agreed") if findings[number:] else self.model.unwaive())

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.travel(self.model.undo, self.past, self.future)

    @rule()
    def redo(self):
        self.travel(self.model.redo, self.future, self.past)

    def travel(self, action, source, target):
        now = dict(self.own), oracle.records(self.model.file)
        action()
        self.own, records = source[-1] if source else now
        assert oracle.records(self.model.file) == records
        if source:
            source.pop()
            target.append(now)

    @rule(reopen=st.booleans())
    def save(self, reopen):
        self.model.save()
        saved = castway.open(self.path)
        assert oracle.records(saved.file) == oracle.records(self.model.file)
        if reopen:
            self.model, self.past, self.future = saved, [], []

    @invariant()
    def values_are_those_of_the_reference(self):
        project = self.model._project()
        for element_id, holder in self.means.items():
            element = self.model.file.by_id(element_id)
            found = {name: project.get(element, project.field(name, to_read=True)) for name in NAMES}
            assert found == {name: self.value(holder, name) for name in NAMES}

    @invariant()
    def nothing_else_has_changed(self):
        file, (own, snapshot) = self.model.file, self.seen
        self.seen = dict(self.own), oracle.snapshot(file)
        changed = oracle.differences(snapshot, self.seen[1])
        values = {(n, name) for n, set_name, name in changed if set_name not in ("Castway_Settings", "Castway_Waivers")}
        assert values == oracle.differences(own, self.own)
        assert self.all_but_properties() == self.fixed
        assert oracle.orphans(file) <= self.faults[0]
        assert not changed or oracle.schema_errors(file) <= self.faults[1]

    @invariant()
    def checking_again_equals_checking_afresh(self):
        again, afresh = self.model.recheck(), castway.Model(self.model.file).check()
        for name in ("findings", "waived", "examined", "covered", "occurrences"):
            assert getattr(again, name) == getattr(afresh, name)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_any_mix_of_edits_agrees_with_the_reference(schema):
    options = settings(max_examples=int(os.environ.get("CASTWAY_EXAMPLES", 4)), stateful_step_count=25)
    # Shrinking would take minutes.
    options = settings(options, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Editing(schema), settings=options)
