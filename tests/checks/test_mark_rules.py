from dataclasses import replace

from castway.checks import mark_rules
from support.casts import HANDED, PLAIN, Design, Yard, rectangle


def found(yard, elements):
    return {f.element_id: (f.rule, f.severity, f.message) for f in mark_rules.find(yard.project(), elements)}


def test_one_mark_on_differing_pieces_flags_both_sides_and_names_the_difference():
    yard = Yard()
    other = replace(HANDED, inserts=((2.14, *HANDED.inserts[0][1:]),))
    pieces = [yard.cast(design, name=name, PieceMark="A") for design, name in ((HANDED, "One"), (other, "Two"))]
    sound = [yard.cast(PLAIN, PieceMark="B"), yard.cast(PLAIN, way="baked", PieceMark="B"), yard.cast(PLAIN)]
    findings = found(yard, pieces + sound)
    assert findings.keys() == {piece.id() for piece in pieces}
    for piece, rival in zip(pieces, pieces[::-1], strict=False):
        rule, severity, message = findings[piece.id()]
        assert (rule, severity) == ("mark-geometry", "warning")
        assert message.endswith(f"A, Level 1 ({rival.GlobalId}) has it too and differs: insert moved 40 mm")


def test_a_selected_piece_is_compared_with_the_whole_model():
    yard = Yard()
    selected = yard.cast(PieceMark="A")
    other = yard.cast(material="C50/60", PieceMark="A")
    findings = found(yard, [selected])
    assert findings.keys() == {selected.id(), other.id()}
    assert findings[selected.id()][2].endswith("material 'C35/45' against 'C50/60'")


def test_identical_pieces_under_several_marks_tell_how_many_molds_could_be_saved():
    yard = Yard()
    pieces = [yard.cast(PieceMark=mark) for mark in "ABCC"]
    text = "IfcSlab 'Panel': Identical pieces have the marks 'A', 'B', 'C'. Molds that could be saved: 2"
    assert list(found(yard, pieces).values()) == [("several-marks", "info", text)] * 4


def test_pieces_that_match_are_not_flagged_though_a_third_parts_their_groups():
    yard = Yard()
    pieces = [yard.cast(Design(rectangle(3 + n * 0.0015, 1)), PieceMark=mark) for n, mark in enumerate("ABB")]
    assert {rule for rule, _, _ in found(yard, pieces).values()} == {"several-marks"}


def test_a_marked_piece_that_cannot_be_built_has_not_passed():
    yard = Yard()
    pieces = [yard.cast(PieceMark="A") for _ in range(2)]
    yard.spoil(pieces[0])
    assert {key: rule for key, (rule, _, _) in found(yard, pieces).items()} == {pieces[0].id(): "mark-not-compared"}
