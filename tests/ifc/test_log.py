import ifcopenshell
import pytest

from castway.ifc.log import log_paused
from castway.project.editing import plan_set
from support.models import Builder

pytestmark = pytest.mark.skipif(
    not hasattr(ifcopenshell.ifcopenshell_wrapper, "logger"), reason="This IfcOpenShell has no switch for its log"
)


def test_new_sets_leave_no_errors_in_the_log_of_ifcopenshell():
    b = Builder()
    beam = b.element(name="Precast")
    project = b.project()
    plan = plan_set(project, [beam], {"SerialNumber": "1"})
    ifcopenshell.get_log()
    project.apply(plan)
    assert len(beam.IsDefinedBy) == 1
    assert ifcopenshell.get_log() == ""


def test_the_log_goes_on_after_a_failure():
    def faults_logged():
        ifcopenshell.get_log()
        ifcopenshell.file.from_string(Builder().file.to_string().replace("IFCSIUNIT", "IFCNOUNIT"))
        return ifcopenshell.get_log().count("IFCNOUNIT")

    before = faults_logged()
    with pytest.raises(ZeroDivisionError), log_paused():
        _ = 1 / 0
    assert faults_logged() == before > 0
