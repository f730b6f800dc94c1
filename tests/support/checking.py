"""Building faulty models, and reading what a check finds in them."""

from castway.checks.run import check
from castway.checks.settings import Checking
from castway.project.settings import changed_section


def found(project, elements=None):
    """The findings as (rule, property), sorted."""
    return sorted((finding.rule, finding.property or "") for finding in check(project, elements).findings)


def flagged(project, rule, elements=None):
    """The names of the elements with a finding of that rule."""
    findings = check(project, elements).findings
    return sorted(project.file.by_id(finding.element_id).Name for finding in findings if finding.rule == rule)


def configure(project, **changes):
    plan = project.plan()
    project.settings.plan(plan, changed_section(project.settings.get(Checking), changes))
    project.apply(plan)


def pressure(value, unit=None):
    return (float(value), "IfcPressureMeasure", unit)


def moment(text):
    return (text, "IfcDateTime")
