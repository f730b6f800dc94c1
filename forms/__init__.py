"""The form over a selection, and presets."""
