"""Identical pieces and their marks."""
