"""Colors as people see them, with and without color blindness."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from castway.colors.by_result import SEVERITY_SWATCHES
from castway.colors.by_stage import HOLD_SWATCHES, stage_colors
from castway.colors.by_value import status_swatch
from castway.colors.palette import BLUE, NO_DATA, NOT_APPLICABLE, NOT_PRECAST, of_text, to_hex
from castway.project.chain import Chain, Stage
from castway.psets.coverage import STATUSES

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deuteranopia": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    "tritanopia": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
# In CIELAB, a distance of about 2 can just be seen.
APART = 10
LEGENDS = {
    "status": [status_swatch(name).color for name in STATUSES],
    "stage": [*stage_colors(Chain()), *(swatch.color for swatch in HOLD_SWATCHES.values())],
    "findings": [*(swatch.color for swatch in SEVERITY_SWATCHES.values()), BLUE],
}


def lab(color, vision="normal"):
    rgb = np.array(color[:3])
    seen = np.clip(VISIONS[vision] @ np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4), 0, 1)
    shares = TO_XYZ @ seen / TO_XYZ.sum(axis=1)
    x, y, z = np.where(shares > 0.008856, np.cbrt(shares), 7.787 * shares + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def distance(first, second, vision):
    return np.linalg.norm(lab(first, vision) - lab(second, vision))


def test_the_simulation_confuses_red_and_green():
    red, green = (0.8, 0.3, 0.2), (0.45, 0.52, 0.18)
    assert distance(red, green, "deuteranopia") < APART < 5 * APART < distance(red, green, "normal")


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("scheme", LEGENDS)
def test_the_classes_of_a_legend_stay_apart(scheme, vision):
    pairs = combinations([*LEGENDS[scheme], NO_DATA.color], 2)
    assert [(to_hex(a), to_hex(b), d) for a, b in pairs if (d := distance(a, b, vision)) < APART] == []


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("count", [2, 7, 12])
def test_stages_run_from_light_to_dark(count, vision):
    chain = Chain(tuple(Stage(f"S{n}", f"S{n}") for n in range(count)))
    lightness = [lab(color, vision)[0] for color in stage_colors(chain)]
    assert min(earlier - later for earlier, later in pairwise(lightness)) > 40 / count


@pytest.mark.parametrize("vision", VISIONS)
def test_no_data_and_not_applicable_differ_and_recede(vision):
    quiet = [swatch.color for swatch in (NO_DATA, NOT_PRECAST, NOT_APPLICABLE)]
    assert min(distance(a, b, vision) for a, b in combinations(quiet, 2)) > APART
    assert NO_DATA.color[3] > NOT_PRECAST.color[3] > NOT_APPLICABLE.color[3]
    chroma = [np.hypot(*lab(color)[1:]) for color in (*quiet, *(c for colors in LEGENDS.values() for c in colors))]
    assert 2 * max(chroma[:3]) < min(chroma[3:])


def test_a_text_has_one_color_in_every_run():
    assert [to_hex(of_text(text)) for text in ("B-001", "B-002")] == ["#f663a1", "#87b419"]


def test_no_class_is_so_dark_that_its_faces_merge():
    colors = [*(color for legend in LEGENDS.values() for color in legend), *(of_text(f"B-{n}") for n in range(500))]
    assert min(lab(color)[0] for color in colors) > 39
    assert lab(stage_colors(Chain())[-1])[0] > 49
