"""Small precast frames of boxes and prisms, in metres."""

import numpy as np

import castway
from castway.psets.coverage import GENERAL

from .casts import Yard, motion

PRECAST, IN_SITU = "Precast concrete C40/50", "In-situ concrete C25/30"


class Frame(Yard):
    """All that is built is turned and moved by `where`."""

    def __init__(self, schema="IFC4", unit="mm", where=None, way="swept"):
        super().__init__(schema, unit)
        self.where, self.way = np.eye(4) if where is None else where, way

    def prism(self, ifc_class, outline, z, height, material=PRECAST, name=None, holes=(), turn=(0, 0, 0), **data):
        element = self.element(ifc_class, name)
        corners = tuple((float(x), float(y)) for x, y in outline)
        self._shape(element, corners, height, holes, self.where @ motion(turn, (0, 0, z)), self.way)
        self.material([element], material)
        if data:
            self.pset(element, GENERAL, **data)
        return element

    def box(self, ifc_class, at, size, material=PRECAST, name=None, **more):
        (x, y, z), (dx, dy, dz) = at, size
        outline = [(x, y), (x + dx, y), (x + dx, y + dy), (x, y + dy)]
        return self.prism(ifc_class, outline, z, dz, material, name, **more)

    def wall(self, x, thickness=0.2, y=-1.0, length=6.0, top=3.0, material=IN_SITU, **more):
        """Across the span of `plank`."""
        return self.box("IfcWall", (x, y, 0), (thickness, length, top), material, **more)

    def plank(self, y=0.0, z=3.0, length=6.0, width=1.2, **more):
        """From x = 0."""
        return self.box("IfcSlab", (0, y, z), (length, width, 0.2), **more)

    def model(self):
        return castway.Model(self.file)


def bearings(model, piece, **options):
    """Kind, length and gap in millimetres."""
    (row,) = model.erection(piece, **options)
    return sorted((each.kind, round(1000 * each.length), round(1000 * each.gap)) for each in row.supports)


def findings(model, rule, **options):
    return [each for each in model.check(geometry=True, **options).findings if each.rule == rule]


def random_frame(seed, **how):
    """Two storeys of columns, beams on pads and planks, some skew or sunk, in the file in any order."""
    chance, frame, parts = np.random.default_rng(seed), Frame(**how), []
    span, bays = round(chance.uniform(4, 8), 3), chance.uniform(2.6, 4, chance.integers(1, 3)).round(3)
    axes = np.concatenate([[0], bays.cumsum()]).tolist()
    for floor in (0.0, 3.5):
        for x in (0.0, span):
            parts += [("IfcColumn", _rectangle(x - 0.2, y - 0.2, 0.4, 0.4), floor, 2.78) for y in axes]
            for near, bay in zip(axes, bays.tolist(), strict=False):
                joint = round(chance.uniform(0.01, 0.1), 3)
                parts.append(("IfcBeam", _rectangle(x - 0.2, near + joint, 0.4, bay - 2 * joint), floor + 2.8, 0.5))
        for y in np.arange(0, axes[-1] - 1.2, 1.21).tolist():
            left, right = chance.uniform(0, 0.15, 2).round(3).tolist()
            skew, sunk = chance.choice([0, 0, 0.03]), chance.choice([0, 0, 0, 0.04])
            outline = [(left, y), (span - right, y), (span - right - skew, y + 1.2), (left, y + 1.2)]
            parts.append(("IfcSlab", outline, floor + 3.3 - sunk, 0.2))
    for number in chance.permutation(len(parts)):
        frame.prism(*parts[number], name=f"P{number}")
    return frame


def _rectangle(x, y, dx, dy):
    return [(x, y), (x + dx, y), (x + dx, y + dy), (x, y + dy)]
