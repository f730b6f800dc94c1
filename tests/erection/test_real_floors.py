"""One supplier's planks on another's walls, and a third's stairs."""

import json
import math
from itertools import pairwise

import pytest

import castway
from support.cli import castway as run
from support.frames import findings
from support.models import real_model, shared


@pytest.fixture(scope="module")
def walls():
    return shared("cases/real/xella-walls.ifc")


def marks(model, found):
    return sorted(int(model.pieces(model.file.by_id(each.element_id))[0].mark) for each in found)


def test_geelens_planks_bear_110_and_204_mm_on_xellas_walls(walls):
    status, out, _ = run("erection", real_model("geelen-floor"), "--with", walls, "--json")
    pieces = {int(piece["mark"]): piece for piece in json.loads(out)["pieces"]}
    assert (status, sorted(pieces)) == (0, list(range(1, 26)))
    for mark in (4, 5, 10, 11, 13, 14):
        assert {(round(1000 * each["length"]), each["gap"]) for each in pieces[mark]["supports"]} == {
            (110, 0),
            (204, 0),
        }
    assert [mark for mark in sorted(pieces) if not pieces[mark]["supports"]] == [1, 16, 22]
    assert 38 in {round(1000 * each["length"]) for each in pieces[7]["strips"]}
    assert min(each["length"] for each in pieces[7]["supports"]) > 0.1


def test_no_plank_of_the_last_issue_is_sunk_and_none_bears_less_than_100_mm(walls):
    model = castway.open(real_model("geelen-floor"))
    model.configure("Bearings", minimum="100 mm")
    report = model.check(others=walls, covered=True)
    assert {each.rule for each in report.findings} == {"no-support"}
    assert marks(model, report.findings) == [1, 16, 22]


def test_eight_planks_of_the_earlier_issue_are_sunk_by_90_mm(walls):
    model = castway.open(real_model("geelen-floor-earlier"))
    sunk = [each for each in model.check(others=walls).findings if each.rule == "sunk-in-support"]
    assert marks(model, sunk) == [17, 18, 19, 20, 21, 23, 24, 25]
    assert all("sunk 90 mm" in each.message for each in sunk)


def test_geelens_floor_is_laid_without_crossing_the_building():
    model = castway.open(real_model("geelen-floor"))
    model.sequence()
    assert max(math.dist(a.centre, b.centre) for a, b in pairwise(model.erection())) < 9


def test_geelens_trucks_are_filled_by_the_stated_weights():
    model = castway.open(real_model("geelen-floor"))
    planks = [piece for piece in model.pieces() if piece.mark in ("3", "4", "5", "6")]
    for plank in planks:
        model.set(plank, ErectionSequence=int(plank.mark))
    model.loads(planks, payload="9255 kg")
    assert [(row.weight, row.load) for row in model.erection(planks)] == [(3085, 1), (3085, 1), (3085, 1), (3047, 2)]


def test_teklas_flights_rest_on_their_landings_and_have_their_centre_of_gravity():
    model = castway.open(real_model("tekla-all-earlier"))
    stairs = [piece for piece in model.pieces() if piece.mark.startswith(("TR", "BO"))]
    rows = model.erection(stairs)
    flight = next(row for row in rows if row.mark == "TR-02-01")
    assert flight.centre == pytest.approx((8.135, 14.676, 0.735), abs=0.001)
    found = {row.mark[:2]: {(round(each.length, 2), round(each.gap, 3)) for each in row.supports} for row in rows}
    assert found == {"TR": {(0.13, 0.01)}, "BO": set()}


def test_a_hollow_core_floor_alone_has_nothing_sunk_or_too_large():
    model = castway.open(real_model("archicad-hollowcore"))
    assert findings(model, "sunk-in-support") == findings(model, "transport-size") == []
