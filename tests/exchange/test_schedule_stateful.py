"""Three people export, edit and import in any order while the model changes, against a simple reference."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from castway.exchange.schedules.export import export_schedule
from support.models import put
from support.schedules import Yard, edit, rewrite, rows_of, without

VALUES = {
    "ProductionLotId": {"007": "007", "B": "B", "1-2": "1-2"},
    "LiftingStrength": {"25 MPa": 25e6, "30,5 MPa": 30.5e6, "35 MPa": 35e6},
    "ShippedDate": {"2026-03-04": "2026-03-04T00:00:00", "3.4.2026": "2026-04-03T00:00:00"},
}
"""What people type, and the value that it means."""
PEOPLE = st.sampled_from(["factory", "haulier", "site"])
ENTRIES = st.lists(
    st.tuples(st.integers(0, 2), st.sampled_from([(n, t) for n, texts in VALUES.items() for t in (*texts, "<clear>")])),
    min_size=1,
    max_size=4,
)


@dataclass
class Copy:
    path: Path
    exported: dict
    typed: dict = field(default_factory=dict)
    """By piece and property: the last that was typed, where it is not what the export said."""


class Week(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.yard, self.copies = Yard(Path(self.folder.name)), {}
        self.model = {(piece, name): None for piece in range(3) for name in VALUES}

    def teardown(self):
        self.folder.cleanup()

    @initialize(entries=ENTRIES)
    def hand_out_copies(self, entries):
        self.change_the_model(entries)
        for person in ("factory", "haulier", "site"):
            self.export(person)

    @rule(entries=ENTRIES)
    def change_the_model(self, entries):
        for piece, (name, text) in entries:
            self.model[piece, name] = VALUES[name].get(text)
            put(self.yard.project, self.yard.pieces[piece], **{name: None if text == "<clear>" else text})

    @rule(person=PEOPLE)
    def export(self, person):
        path, earlier = self.yard.folder / f"{person}.{'xlsx' if person == 'site' else 'csv'}", self.copies.get(person)
        content = earlier and path.read_bytes()
        kept = export_schedule(self.yard.project, path).kept
        assert bool(kept) == bool(earlier and self.missing(earlier))
        assert not kept or kept.read_bytes() == content
        self.copies[person] = Copy(path, dict(self.model))

    @rule(person=PEOPLE, entries=ENTRIES)
    def fill_in(self, person, entries):
        copy = self.copies[person]
        rows = rows_of(copy.path)
        ids, headers = [row["GlobalId"] for row in rows], [header.split(" [")[0] for header in rows[0]]
        for piece, (name, text) in entries:
            if self.yard.ids[piece] in ids and name in headers:
                edit(copy.path, ids.index(self.yard.ids[piece]), **{name: text})
                copy.typed[piece, name] = value = VALUES[name].get(text)
                if value is not None and value == copy.exported[piece, name]:
                    del copy.typed[piece, name]

    @rule(person=PEOPLE, how=st.sampled_from(["sort", "drop a row", "drop a column"]))
    def rearrange(self, person, how):
        copy = self.copies[person]
        if how == "drop a column":
            rewrite(copy.path, without("ProductionLotId", "SerialNumber"))
        else:
            rewrite(copy.path, lambda rows: [rows[0], *rows[:0:-1][: 2 if how == "drop a row" else 3]])
        rows = rows_of(copy.path)
        left = {(self.yard.ids.index(row["GlobalId"]), header.split(" [")[0]) for row in rows for header in row}
        copy.typed = {key: value for key, value in copy.typed.items() if key in left}

    @rule(person=PEOPLE, prefer=st.sampled_from([None, "sheet", "model"]))
    def send_back(self, person, prefer):
        copy = self.copies[person]
        missing = self.missing(copy)
        conflicts = {key for key in missing if self.model[key] != copy.exported[key]}
        found = self.yard.preview(copy.path, prefer=prefer)
        assert sorted(each.property for each in found.conflicts) == sorted(name for _, name in conflicts)
        assert bool(found.problems) == bool(conflicts and not prefer)
        if not found.problems:
            self.yard.project.apply(found.require())
            self.model |= {key: value for key, value in missing.items() if prefer == "sheet" or key not in conflicts}

    def missing(self, copy):
        return {key: value for key, value in copy.typed.items() if value != self.model[key]}

    @invariant()
    def the_model_is_the_reference(self):
        assert {(n, name): value for name in VALUES for n, value in enumerate(self.yard.values(name))} == self.model


TestWeek = Week.TestCase
TestWeek.settings = settings(max_examples=12, stateful_step_count=25)
