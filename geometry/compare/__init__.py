"""Whether two shapes are the same, and how they differ."""
