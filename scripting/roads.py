"""Pavements and their courses."""

from __future__ import annotations

from ..psets.plan import Plan
from ..roads.build_up import BuildUp
from ..roads.laying import LayingProgress
from ..roads.section import Section
from ..roads.takeoff import Takeoff
from ..use_cases import roads
from .base import Elements, FilePath, ModelBase


class RoadMethods(ModelBase):
    def set_course(self, elements: Elements, is_course: bool | None) -> Plan:
        """Say that slabs, proxies or other elements are courses, or are not. None goes back to their class.

        >>> model.set_course("IfcFooting", True)
        """
        return self._edit(roads.set_course, locals())

    def pavement(self, elements: Elements, name: str, *, dry_run: bool = False) -> Plan:
        """Group courses and kerbs into a new pavement, or add them to the one that has this name.

        >>> model.pavement("IfcCourse", "Main road")
        """
        return self._edit(roads.pavement, locals())

    def build_up(self, elements: Elements | None = None) -> list[BuildUp]:
        """Each pavement's courses from the top down, with their sum.

        >>> [(course.name, course.thickness) for course in model.build_up()[0].courses]
        """
        return self._run(roads.build_up, locals())

    def edit_courses(
        self,
        elements: Elements,
        *,
        status: str | None = None,
        thickness: str | float | None = None,
        material: str | None = None,
        color: str | None = None,
        dry_run: bool = False,
    ) -> Plan:
        """Set values on the courses themselves, where `set` would give the status to their pavement.

        Empty text clears.

        >>> model.edit_courses('IfcCourse, Name="Surface course"', status="demolish", material="SMA 11")
        """
        return self._edit(roads.edit_courses, locals())

    def takeoff(self, elements: Elements | None = None, *, write: bool = False, dry_run: bool = False) -> Takeoff:
        """The area, volume and mass of each pavement, course and kerb. `write` puts them into the `Qto_` sets.

        >>> model.takeoff().totals(lambda row: row.material)
        """
        project = self._project()
        found = self._run(roads.takeoff, locals(), project)
        if found.plan is not None:
            self._apply(project, found.plan, dry_run)
        return found

    def laying(self, elements: Elements | None = None) -> LayingProgress:
        """Square metres and mass for each course and stage.

        >>> model.laying().courses["Base course"]["Accepted"].area
        """
        return self._run(roads.laying, locals())

    def section(self, path: FilePath, elements: Elements | None = None, station: str | float | None = None) -> Section:
        """Draw a labelled cross-section as SVG: at a station, or else through the middle of the elements.

        >>> model.section("section.svg", station="0+125")
        """
        return self._run(roads.section, locals())
