import pytest

from castway.common.units import Quantity
from castway.ifc.file_units import FileUnits
from support.models import Builder

POUND = 0.45359237


@pytest.mark.parametrize(
    ("written", "meant"),
    [(POUND, POUND), (POUND / 1000, POUND), (POUND * 1000, POUND), (1 / POUND, POUND), (0.5, 0.5)],
)
def test_a_known_name_wins_only_over_a_factor_that_has_slipped(written, meant):
    b = Builder()
    unit = b.unit("lb")
    unit.ConversionFactor.ValueComponent = b.file.create_entity("IfcReal", written)
    assert float(FileUnits(b.file).own(unit.id(), Quantity.MASS).factor) == pytest.approx(meant)


def test_a_length_follows_its_factor_as_the_shapes_do():
    b = Builder()
    unit = b.unit("ft")
    unit.ConversionFactor.ValueComponent = b.file.create_entity("IfcReal", 304.8)
    assert float(FileUnits(b.file).own(unit.id(), Quantity.LENGTH).factor) == pytest.approx(304.8)
