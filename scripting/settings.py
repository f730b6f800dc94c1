"""The project's settings."""

from __future__ import annotations

from typing import Any

from ..exchange.settings import settings_of
from ..psets.plan import Plan
from ..use_cases import settings
from ..use_cases.arguments import as_text
from .base import ModelBase


class SettingMethods(ModelBase):
    def settings(self) -> dict[str, dict[str, Any]]:
        """Give the project's settings as a dictionary of sections.

        >>> model.settings()["Weights"]
        """
        return settings_of(self._project())

    def configure(self, section: str, /, **values: Any) -> Plan:
        """Replace the named values in one section of the settings, which travel in the IFC.

        >>> model.configure("Weights", density=2400)
        """
        return self._edit(settings.configure, {"changes": {as_text(section): values}})
