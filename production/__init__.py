"""Pieces, stages, marks, vendor data and revisions."""
