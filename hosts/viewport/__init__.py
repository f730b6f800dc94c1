"""What the viewport shows: painting, visibility, selecting and rendering."""
