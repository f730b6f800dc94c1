"""Runs inside a Blender window: every panel in its empty, mixed and error states, the dialogs, and Esc."""

import sys
from contextlib import suppress
from pathlib import Path

import bpy
from ifcopenshell.api.pset import add_pset
from ifcopenshell.util.element import get_psets

sys.path.insert(0, str(Path(__file__).parent))

from stagehand import (
    FOLDER,
    calls,
    click_at,
    drawn,
    frame_the_hall,
    in_viewport,
    press,
    region,
    run,
    settle,
    shoot,
    show,
    window,
)

import castway
from castway import panels
from castway.commands.demo import filled_demo
from castway.common.messages import say
from castway.hosts import state
from castway.hosts.boxes import box_name
from castway.hosts.language import tr
from castway.operators import CLASSES, running
from castway.operators import forms as form_operators
from castway.operators.base import FileCommand
from castway.panels import legend

ops = bpy.ops.castway
TOPICS = [topic.key for topic in panels.TOPICS]


def options():
    return bpy.context.window_manager.castway


def select(elements):
    objects = state.current.host.objects()
    for obj in objects.values():
        obj.select_set(False)
    for element in reversed(elements):
        objects[element.id()].select_set(True)
        bpy.context.view_layer.objects.active = objects[element.id()]
    yield from settle()


def click(name, /, **arguments):
    """As a button does it."""
    with in_viewport():
        getattr(ops, name)("INVOKE_DEFAULT", True, **arguments)
    yield from settle()


def enter(name, text):
    key = next(key for key in state.current.form.value.inputs if key.endswith(name))
    with in_viewport():
        setattr(options().boxes, box_name(key), text)


def every_panel():
    before = dict(drawn)
    yield from show("model", *TOPICS, unfolded=True)
    assert all(drawn[key] > before.get(key, 0) for key in ("model", *TOPICS)), drawn


def prepare():
    bpy.data.batch_remove(list(bpy.data.objects))
    bpy.context.preferences.system.use_region_overlap = False
    area, _ = region()
    area.spaces.active.show_region_ui = True
    area.spaces.active.show_region_toolbar = area.spaces.active.overlay.show_text = False
    area.spaces.active.overlay.show_cursor = area.spaces.active.overlay.show_extras = False
    yield from press("ESC")
    yield from settle()
    region()[1].active_panel_category = "Castway"


def empty_states():
    yield from show("model", *TOPICS)
    assert set(drawn) == {"model"}
    model = filled_demo()
    model.save(FOLDER / "demo.ifc")
    text = (FOLDER / "demo.ifc").read_text()
    (FOLDER / "earlier.ifc").write_text(text.replace("(6000.,0.,0.)", "(6090.,0.,0.)"))
    nothing = castway.Model(type(model.file)(schema="IFC4"))
    nothing.file.create_entity("IfcProject", "0" * 22)
    nothing.save(FOLDER / "empty.ifc")
    for name in ("empty.ifc", "demo.ifc"):
        yield from click("open_model", filepath=str(FOLDER / name))
        yield from every_panel()


def forms(model):
    bpy.context.scene.castway.show_cranes = False
    columns = model.select("IfcColumn")
    yield from select(columns[:2])
    yield from every_panel()
    few = dict(calls)
    yield from select(columns)
    yield from every_panel()
    assert calls["form"] < 1.1 * few["form"], f"a draw must not grow with the selection: {few}, {calls}"
    yield from select(columns[1:2])
    enter("LiftingStrength", "3000")
    enter("TransportationStrength", "30 kg")
    yield from show("form")
    yield from shoot("form", height=630)
    enter("CamberAtMidspan", "5 mm")
    yield from every_panel()
    for menu in ("stages", "presets"):
        with in_viewport():
            bpy.ops.wm.call_menu(name=f"CASTWAY_MT_{menu}")
        yield from settle()
        yield from press("ESC")
    yield from click("suggest", key="StrengthClass")
    yield from press("ESC")
    enter("LiftingStrength", "25")
    enter("CamberAtMidspan", "")
    yield from select(model.select("IfcCourse")[:1])
    yield from every_panel()
    yield from show("form")
    yield from shoot("pavement", height=630)
    options().target = "TYPE"
    yield from every_panel()
    options().target = "ELEMENT"
    yield from select([*columns[:1], *model.select("IfcSlab")[-2:], *model.select("IfcBuildingElementPart")[:1]])
    yield from every_panel()


def colors(model):
    yield from select(model.select("IfcColumn")[2:3])
    yield from click("color_by", scheme="STAGE")
    yield from frame_the_hall()
    yield from show("stages")
    yield from shoot("stages", height=370)
    yield from show("pieces", "progress")
    yield from click("weigh")
    yield from shoot("pieces")
    with in_viewport():
        main, frame = bpy.context.region, legend._frame(bpy.context)
    yield from click_at(main.x + round(frame.left) + 60, main.y + round(frame.top) - 10)
    yield from settle()
    assert len(state.current.selected) == frame.coloring.counts[0], "a click in the viewport's legend selects"
    options().day = "someday"
    yield from click("select_class", label="Erected", isolate=True)
    yield from every_panel()
    for scheme in ("STATUS", "LATE", "MARK", "LOT"):
        yield from click("color_by", scheme=scheme)
    yield from click("color_by", scheme="PROPERTY", property="SerialNumber")
    region()[0].spaces.active.shading.color_type = "MATERIAL"
    yield from every_panel()


def findings(model):
    slabs, column = model.select("IfcSlab"), model.select("IfcColumn")[0]
    model.set(slabs[:6], LiftingStrength=25.0)
    model.set(slabs[6:8], SerialNumber="S-100")
    pset = add_pset(model.file, column, "Pset_ColumnCommon")
    pset.HasProperties += (model.file.createIfcPropertySingleValue("Roll", None, model.file.createIfcReal(0.0)),)
    yield from click("validate", scope="ALL")
    yield from click("color_by", scheme="FINDINGS")
    groups = state.current.validation.groups
    yield from show("checks")
    lines = state.current.finding_list.value.lines
    with in_viewport():
        options().finding_line = next(n for n, line in enumerate(lines) if line.kind == "finding")
    assert len(state.current.selection()) == 1, "a click on a finding selects"
    yield from frame_the_hall()
    yield from shoot("findings", "viewport")
    yield from click("waive", group=len(groups) - 1, index=0, reason="Agreed with the factory")
    yield from every_panel()
    yield from click("fix")
    assert model.check().count("error"), "nothing is written while the preview is open"
    yield from press("RET")
    yield from settle()
    assert not model.check().count("error")
    with in_viewport():
        bpy.ops.ed.undo()
    assert model.check().count("error"), "what the preview applied is one undo step"
    yield from every_panel()


def tools(model):
    yield from click("carry", filepath=str(FOLDER / "earlier.ifc"))
    yield from press("RET")
    yield from click("color_by", scheme="REISSUE")
    yield from show("tools")
    yield from shoot("tools", "viewport")
    slabs = model.select("IfcSlab")
    rows = "".join(f"{slab.GlobalId};L-{n // 3 + 1};3{n % 2}\n" for n, slab in enumerate(slabs[:6]))
    for name, text in (("bad.csv", rows.replace(";31", ";high")), ("lots.csv", rows)):
        (FOLDER / name).write_text(f"GlobalId;Production lot;LiftingStrength [MPa]\n{text}")
        yield from press("MOUSEMOVE", (900, 820))
        yield from click("import_schedule", filepath=str(FOLDER / name))
        yield from shoot("import", "viewport")
        yield from press("RET")
        yield from settle()
        assert model.get(slabs[0], "ProductionLotId") == ("L-1" if name == "lots.csv" else None)
    yield from select(slabs[:2])
    opened = 0
    for each in CLASSES:
        if getattr(each, "asks", ()) and not issubclass(each, FileCommand):
            # Some are for roads, or need an argument, and say so instead.
            with suppress(RuntimeError):
                yield from click(each.bl_idname.removeprefix("castway."))
                opened += 1
            yield from press("ESC")
    assert opened >= 18
    yield from click("why_different")
    yield from press("ESC")
    yield from click("edit_stage", stage="Stored")
    yield from press("ESC")
    ops.save_preset(name="Hollow core")
    with in_viewport():
        bpy.ops.wm.call_menu(name="CASTWAY_MT_presets")
    yield from settle()
    yield from press("ESC")
    ops.require(stage="Produced", name="SerialNumber")
    ops.set_limits(name="InitialTension", high="1600 MPa")
    ops.add_mapping(set_name="Factory", property="Lot", target="ProductionLotId")
    yield from show("settings", unfolded=True)
    yield from shoot("settings")
    (version,) = (p for p in model.file.by_type("IfcPropertySingleValue") if p.Name == "FormatVersion")
    version.NominalValue = model.file.createIfcInteger(99)
    state.current.project.journal.invalidate()
    yield from every_panel()
    assert state.current.settings.value[1]


def long_work(model):
    """Without any patience, all work counts as long."""
    usual = running._PATIENCE, running._SLICE, form_operators._AT_ONCE
    running._PATIENCE = running._SLICE = 0
    slabs = model.select("IfcSlab")
    yield from select(slabs)
    before = model.file.to_string()
    with in_viewport():
        ops.set_property("INVOKE_DEFAULT", True, name="TypeDesignation", value="HC200")
    assert state.running
    window().event_simulate("ESC", "PRESS")
    yield from settle()
    assert model.file.to_string() == before
    yield from click("set_property", name="TypeDesignation", value="HC200")
    assert model.get(slabs[-1], "TypeDesignation") == "HC200"
    form_operators._AT_ONCE = 0
    yield from show("form")
    enter("TypeDesignation", "HC260")
    assert state.running, "an entry for many pieces shows its progress"
    yield from settle()
    assert (model.get(slabs[-1], "TypeDesignation"), state.current.form.value.drafts) == ("HC260", {})
    with in_viewport():
        bpy.ops.ed.undo()
    assert model.get(slabs[-1], "TypeDesignation") == "HC200"
    running._PATIENCE, running._SLICE, form_operators._AT_ONCE = usual


def languages(model):
    """The `bpy` module is built without languages, so only a window can show that they work."""
    ops.save_model(filepath=str(FOLDER / "toured.ifc"))
    yield from click("open_model", filepath=str(FOLDER / "demo.ifc"))
    model, view = castway.active_model(), bpy.context.preferences.view
    view.language = "ja_JP"
    bpy.context.scene.castway.show_cranes = False
    yield from select(model.select("IfcColumn")[:1])
    yield from click("color_by", scheme="STAGE")
    yield from show("form", "stages")
    yield from shoot("japanese")
    for language, column in zip(("de_DE", "fr_FR", "zh_HANS", "ja_JP"), model.select("IfcColumn"), strict=False):
        view.language, view.use_translate_interface = language, True
        assert tr(say("Lifting strength")) != "Lifting strength"
        assert tr("Produced") == "Produced", "a user's own text stays as it is"
        yield from select([column])
        enter("Roll", "12 kg")
        yield from every_panel()
        error = state.current.form.value.errors["Roll"]
        assert tr(error) != error
        assert "'kg'" in tr(error)
        enter("Roll", "")
        enter("Status", "TEMPORARY")
        enter("LoadBearing", "no")
        ops.set_stage(stage="Erected")
        ops.hold(reason="Crack")
        ops.add_stage(name=language)
        stored = get_psets(column)
        assert [stored["Pset_ColumnCommon"][name] for name in ("Status", "LoadBearing")] == [["TEMPORARY"], False]
        assert [stored["Castway_Production"][name] for name in ("Stage", "Hold")] == ["Erected", "On hold"]
        assert model.settings()["Stages"]["stages"][0]["name"] == "Designed"


def tour():
    yield from prepare()
    yield from empty_states()
    for part in (forms, colors, findings, tools, long_work, languages):
        yield from part(castway.active_model())


run(tour())
