"""A client's requirements."""

from __future__ import annotations

from ..project.requiring import Required, requirements_of
from ..psets.plan import Plan
from ..use_cases import requirements
from .base import FilePath, ModelBase


class RequirementMethods(ModelBase):
    def require_file(self, path: FilePath, *, replace: str | None = None, dry_run: bool = False) -> Plan:
        """Store an IDS, or an IFC file of property set templates, in the project. Its properties become `Set.Name`.

        It replaces a stored file of the same name, and the one that `replace` names.

        >>> model.write_ids("client.ids")
        >>> model.require_file("client.ids")
        """
        return self._edit(requirements.require_file, locals())

    def requirements(self) -> list[Required]:
        """List the stored files, each with its specifications and the properties that can be filled in.

        >>> [each.name for each in model.requirements()]
        """
        return requirements_of(self._project())

    def remove_requirements(self, name: str, *, dry_run: bool = False) -> Plan:
        """Remove a stored file by its name. The values that were filled in stay.

        >>> [model.remove_requirements(each.name) for each in model.requirements()]
        """
        return self._edit(requirements.remove_requirements, locals())
