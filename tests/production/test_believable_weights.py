"""Stated weights and volumes count only where the body bears them out."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import castway
from castway.geometry import meshes
from castway.geometry.bulk import Bulks
from castway.ifc.file_units import FileUnits
from castway.production import weights
from support.bodies import ARCS, ITEMS, Workshop, star
from support.casts import HOLED, Design, Yard, motion, rectangle
from support.cli import castway as run
from support.models import Builder, real_model
from support.suppliers import CastUnit, made_of, quantities

PRECAST, PART = "Precast concrete", "IfcBuildingElementPart"


def weighed(b, **options):
    return [row.weight and round(row.weight) for row in castway.Model(b.file).pieces(**options)]


def found(b, rule):
    return [each.message for each in castway.Model(b.file).check(geometry=True).findings if each.rule == rule]


@pytest.mark.parametrize("written", [*ITEMS, *ARCS])
@settings(max_examples=4)
@given(seed=st.integers(0, 2**32), unit=st.sampled_from(["m", "mm", "ft"]), is_mapped=st.booleans())
def test_the_entities_give_the_volume_that_the_kernel_builds(written, seed, unit, is_mapped):
    random, shop = np.random.default_rng(seed), Workshop(unit=unit)
    if written in ARCS:
        item = shop.sector(written, random.normal(size=2), 1.5, random.uniform(0, 6), random.uniform(0.5, 5))
    else:
        where = motion(random.normal(size=3), random.normal(size=3) * 100)
        item = shop.item(written, [star(random, 1, 2), star(random, 0.1, 0.3)], (0.1, 0, 0.3), where)
    if is_mapped:
        (item := shop.mapped([item])).MappingTarget.Scale = 2.0
    element = shop.made_of([item])
    bulk = Bulks(FileUnits(shop.file)).of(element)
    assert bulk.is_exact
    assert bulk.volume == pytest.approx(meshes.build_meshes(shop.file, [element])[element.id()].volume, rel=0.003)


@pytest.mark.parametrize("way", ["swept", "mapped", "retriangulated"])
@pytest.mark.parametrize("factor", [1e-3, 3.28, 1000])
def test_a_volume_that_the_size_rules_out_is_never_totalled(way, factor, monkeypatch):
    yard = Yard()
    quantities(yard, yard.cast(HOLED, way=way), NetVolume=0.716 * factor)
    assert weighed(yard, measure=True) == [1790]
    monkeypatch.delattr(weights, "build_meshes")
    assert weighed(yard) == [1790 if way == "retriangulated" else None]
    assert castway.Model(yard.file).progress().doubted == 1


@pytest.mark.parametrize(("kg", "expected"), [(1800.0, 1800), (1000.0, 1000), (1.8, 1800), (3968.0, 1800)])
def test_a_weight_in_tonnes_or_pounds_gives_way_to_the_body(kg, expected):
    b = Builder()
    b.pset(made_of(b, PRECAST, size=(3, 1.2, 0.2)), "Vendor", Weight=(kg, "IfcMassMeasure"))
    assert (weighed(b), len(found(b, "stated-volume"))) == ([expected], kg != expected)


def test_the_halves_of_a_split_wall_do_not_each_weigh_the_whole():
    yard = Yard()
    for _ in range(2):
        quantities(yard, yard.cast(HOLED, ifc_class="IfcWall"), NetVolume=1.432)
    assert (weighed(yard), weighed(yard, measure=True)) == ([None] * 2, [1790] * 2)
    assert ["1.432 m³, but the body holds 0.716 m³" in each for each in found(yard, "stated-volume")] == [True] * 2


def test_only_the_shape_shows_a_net_volume_that_forgot_a_large_opening():
    yard, design = Yard(), Design(holes=((1.5, 0.6, rectangle(2, 0.9)),))
    quantities(yard, yard.cast(design), NetVolume=0.72)
    quantities(yard, yard.cast(design), GrossVolume=0.72)
    assert (weighed(yard), weighed(yard, measure=True)) == ([1800] * 2, [900] * 2)
    assert len(found(yard, "stated-volume")) == 1


def test_a_hollow_core_plank_may_be_drawn_solid():
    b = Builder()
    for name in ("Hollow core plank", "Solid plank"):
        quantities(b, made_of(b, PRECAST, "IfcSlab", name, size=(5, 1, 0.2)), NetVolume=0.55)
    assert weighed(b) == [1375, 2500]


@pytest.mark.parametrize(("whole", "parts"), [(3.0, False), (2.0, False), (None, True), (3.0, True)])
def test_insulation_is_left_out_wherever_the_volume_is_stated(whole, parts):
    b = Builder()
    wall = b.element("IfcWall")
    for material in (PRECAST, "Mineral wool", PRECAST):
        layer = made_of(b, material, PART, size=(5, 0.1, 2), parent=wall)
        if parts:
            quantities(b, layer, NetVolume=1.0)
    if whole:
        quantities(b, wall, NetVolume=whole)
    assert weighed(b) == weighed(b, measure=True) == [5000]


@pytest.mark.parametrize(("given", "expected"), [("fractions", 5000), ("widths", 5000), (None, None)])
def test_constituents_count_by_their_fractions_or_widths(given, expected):
    b = Builder()
    wall, file, shares = b.element("IfcWall", size=(5, 0.3, 2)), b.file, {PRECAST: 2 / 3, "EPS": 1 / 3}
    quantities(b, wall, NetVolume=3.0)
    parts = [
        file.createIfcMaterialConstituent(
            f"{name} 1", None, file.createIfcMaterial(name), share * (given == "fractions")
        )
        for name, share in shares.items()
    ]
    mix = file.createIfcMaterialConstituentSet(None, None, parts)
    b.rooted("IfcRelAssociatesMaterial", RelatedObjects=[wall], RelatingMaterial=mix)
    for name, share in shares.items() if given == "widths" else ():
        width = file.createIfcQuantityLength("Width", None, None, 300 * share)
        (stated,) = file.by_type("IfcElementQuantity")
        stated.Quantities += (file.createIfcPhysicalComplexQuantity(f"{name} 1", None, [width], "Layer"),)
    (row,) = castway.Model(file).pieces()
    assert (row.weight and round(row.weight), row.weight_note is None) == (expected, bool(expected))


def test_unknown_weights_read_unknown_and_never_zero(tmp_path):
    yard = Yard()
    yard.cast(HOLED)
    path = yard.save(tmp_path)
    for command in ("pieces", "progress"):
        plain, measured = run(command, path).out, run(command, path, "--measure").out
        assert "Add --measure" in plain and "1.8" in measured and "--measure" not in measured
        assert any(line.endswith("unknown") for line in plain.splitlines() if line.startswith(("Total", "Pieces:")))
    CastUnit(yard)
    assert castway.Model(yard.file).progress().total.shown("t") == "≥ 2.1 t"


@pytest.mark.parametrize(
    ("ifc_class", "outline", "count"),
    [
        ("IfcSlab", rectangle(12, 6), 1), ("IfcWall", rectangle(25, 3), 1), ("IfcSlab", rectangle(24, 3.6), 0),
        ("IfcSlab", ((0, 0), (9, 9), (8, 10), (-1, 1)), 0), ("IfcBeam", rectangle(50, 2), 0),
    ],
)  # fmt: skip
@pytest.mark.parametrize("way", ["swept", "baked"])
def test_a_floor_or_wall_that_no_truck_carries(ifc_class, outline, count, way):
    yard = Yard()
    yard.cast(Design(outline), motion((0.3, 0.2, 0.7)), way, ifc_class)
    assert len(found(yard, "oversize-piece")) == count


def test_a_floor_of_many_planks_in_one_element_is_not_split_either():
    shop = Workshop()
    shop.material(
        [shop.made_of([shop.block(4.8, 1.2, 0.2, at=(5 * (n % 2), 1.2 * (n // 2))) for n in range(12)])], PRECAST
    )
    assert len(found(shop, "oversize-piece")) == 1


def test_layers_that_are_solids_in_their_materials_styles():
    rows = castway.open(real_model("archicad-hollowcore")).pieces()
    # It states 1.705 m³ and is 333 mm thick, of which the plank is 200.
    assert next(row.weight for row in rows if row.global_id == "0Du7sXlKf9Q9osiRbTp0DB") == pytest.approx(
        2560, rel=0.02
    )
    assert all(row.weight for row in rows)


@pytest.mark.parametrize(("ifc_class", "believed"), [("IfcColumn", 2500), ("IfcSlab", 600)])
def test_only_a_floor_or_wall_may_weigh_a_quarter_of_its_shape(ifc_class, believed):
    b = Builder(units=("m", "kg"))
    element = made_of(b, PRECAST, ifc_class, "P", size=(2, 1, 0.5))
    castway.Model(b.file).set(element, ElementWeight="600 kg")
    assert weighed(b, measure=True) == [believed]
