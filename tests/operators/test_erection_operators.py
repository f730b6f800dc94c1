import bpy
import pytest

from support.blender import UNDOABLE, ops, settle
from support.casts import motion
from support.frames import Frame

CHART = "10 m: 5 t; 20 m: 3 t"


def floor(walls=True, **how):
    frame = Frame(**how)
    for x in (-0.09, 5.8) if walls else ():
        frame.wall(x)
    for number in range(3):
        frame.plank(y=1.2 * number, name=f"P{number}", SerialNumber=(f"S-{number}", "IfcIdentifier"))
    return frame


def details(app):
    app.session.look()
    return app.session.site.details.now()


def test_a_model_that_uses_none_of_it_builds_no_shape(app):
    from castway.erection import shapes

    model = app.open(floor())
    app.select(*model.select("IfcSlab"))
    for view in app.session.site.views:
        view.is_wanted = True
    settle()
    assert app.session.site.tally.value == (3, 0, [])
    assert shapes.meshes_of(app.session.project, []) == {}


def test_the_selections_bearings_follow_the_limits_and_lie_where_the_plank_rests(app):
    model = app.open(floor())
    app.select(*model.select("Name=P1"))
    bpy.context.scene.castway.show_bearings = bpy.context.scene.castway.show_centres = True
    ops.set_bearings(minimum="120 mm")
    short, long = sorted(details(app).footprints, key=lambda each: each.text)
    assert [(each.text, each.state) for each in (short, long)] == [("110 mm", "fault"), ("200 mm", "end")]
    assert [part for end in sorted(short.line) for part in end] == pytest.approx([0, 1.8, 3, 0.11, 1.8, 3], abs=1e-6)
    assert details(app).centres == [(pytest.approx((3, 1.8, 3.1)), "3600 kg")]
    ops.set_bearings(minimum="")
    assert {each.state for each in details(app).footprints} == {"end"}


def test_supports_are_found_in_a_linked_model_or_a_named_file(app):
    walls = Frame()
    walls.wall(-0.09)
    path, model = str(walls.save(app.folder, "walls.ifc")), app.open(floor(walls=False))

    def unsupported():
        ops.validate(scope="ALL", geometry=True)
        return sum(each.rule == "no-support" for each in app.session.validation.report.findings)

    assert unsupported() == 3
    ops.add_other_model(filepath=path)
    assert unsupported() == 0
    ops.remove_other_model(filepath=path)
    assert unsupported() == 3
    if app.host == "bonsai":
        # Loading a link starts a second Blender, which the bpy module does not have.
        link = bpy.context.scene.BIMProjectProperties.links.add()
        link.name, link.is_loaded = path, True
        assert unsupported() == 0
    assert len(model.erection()) == 3


@pytest.mark.parametrize("shift", [(0, 0, 0), (155_000, 463_000, 0)])
def test_a_crane_goes_to_the_cursor_colors_the_pieces_and_is_undone(app, shift):
    model = app.open(floor(where=motion(shift=shift)))
    ops.set_crane(*UNDOABLE, name="T1", x=f"{shift[0]}", y=f"{shift[1]}", chart=CHART, rigging="200 kg")
    ops.color_by(*UNDOABLE, scheme="CRANE")
    assert app.legend()["Up to 90 %"] == 3
    corner = app.object(model.select("Name=P0")[0]).matrix_world.translation
    bpy.context.scene.cursor.location = corner.x + 3, corner.y - 9, 0
    ops.place_crane(*UNDOABLE, name="T1")
    assert [row.radius for row in model.erection()] == pytest.approx([9.6, 10.8, 12], abs=0.02)
    assert app.legend()["Too heavy"] == 2
    bpy.ops.ed.undo()
    assert model.settings()["Cranes"]["cranes"][0]["y"] == shift[1]
    ops.remove_crane(name="T1")
    assert app.legend()["No crane"] == 3


def test_weights_and_bearings_follow_an_edit_and_a_move(app):
    model = app.open(floor())
    app.select(plank := model.select("Name=P0")[0])
    bpy.context.scene.castway.show_bearings = bpy.context.scene.castway.show_centres = True
    assert details(app).centres[0][1] == "3600 kg"
    ops.set_property(name="ElementWeight", value="3500 kg")
    assert details(app).centres[0][1] == "3500 kg"
    if app.host == "bonsai":
        app.object(plank).location.x += 0.05
        bpy.context.view_layer.update()
        settle()
        assert sorted(each.text for each in details(app).footprints) == ["200 mm", "60 mm"]
        assert details(app).centres[0][0] == pytest.approx((3.05, 0.6, 3.1), abs=1e-4)


def test_order_and_loads_are_colored_selected_and_staged(app):
    model = app.open(floor())
    ops.sequence()
    ops.set_transport(payload="8 t")
    ops.loads()
    ops.color_by(scheme="LOAD")
    assert (app.legend()["Load 1"], app.legend()["Load 2"]) == (2, 1)
    ops.select_load(number=1)
    assert app.selected() == {root.id() for root in model.on_load(1)}
    ops.stage_load(number=2, stage="Shipped", date="2025-04-01")
    app.session.look()
    assert [each[:3] + each[4:] for each in app.session.site.tally.now().loads] == [
        (1, 2, "7200 kg", ""),
        (2, 1, "3600 kg", "Shipped"),
    ]
    ops.color_by(scheme="SEQUENCE")
    assert [app.legend()[label] for label in "123"] == [1, 1, 1]
    ops.play(action="BACK")
    assert [app.legend()[label] for label in ("Standing", "On the hook", "Not yet")] == [1, 1, 1]


def test_scans_remaking_and_printing(app):
    model = app.open(floor())
    ops.scan(codes="S-0\nS-1", stage="Produced")
    (app.folder / "codes.txt").write_text("S-1\n")
    ops.scan_file(filepath=str(app.folder / "codes.txt"), stage="Rejected", reason="Cracked")
    app.select(*model.select("IfcSlab"))
    assert details(app).has_rejected
    ops.remake()
    assert [piece.stage for piece in model.pieces()] == ["Produced", "Approved", None]
    ops.write_tickets(filepath=str(app.folder / "labels.html"), labels=True)
    ops.write_erection_report(filepath=str(app.folder / "plan.html"))
    assert all("S-1-R1" in (app.folder / name).read_text("utf-8") for name in ("labels.html", "plan.html"))


def test_vehicles_are_added_changed_and_removed(app):
    model = app.open(floor())
    ops.set_vehicle(name="Extendable", length="30 m", width="2.5 m", height="2.5 m")
    ops.set_vehicle(name="Flatbed", length="12 m")
    ops.remove_vehicle(name="inloader")
    ops.set_transport(positions="IfcSlab=flat edge")
    vehicles = model.settings()["Vehicles"]
    assert [(each["name"], each["length"]) for each in vehicles["vehicles"]] == [
        ("Flatbed", "12 m"),
        ("Extendable", "30 m"),
    ]
    assert (vehicles["positions"], vehicles["payload"]) == ({"IfcSlab": ["flat", "edge"]}, "24 t")
    with pytest.raises(RuntimeError, match="needs a unit"):
        ops.set_vehicle(name="Flatbed", length="12")


def test_a_dialog_with_a_layout_of_its_own_shows_why_it_was_refused(app):
    from castway.operators import cranes, erection, site_settings

    own = [vars(each)["draw"] for m in (cranes, erection, site_settings) for each in m.CLASSES if "draw" in vars(each)]
    assert own
    assert [draw.__qualname__ for draw in own if not {"draw_refusal", "super"} & set(draw.__code__.co_names)] == []
