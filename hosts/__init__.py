"""Castway inside Blender. Importing anything here but `session`, `objects` and `render` loads no IfcOpenShell."""
