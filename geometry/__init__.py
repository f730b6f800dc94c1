"""Geometry as triangles: building it, measuring it, and telling whether two shapes are the same."""
