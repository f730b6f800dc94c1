"""Slopes, rolls and dimensions, measured from the shapes of columns, pavements and courses."""
