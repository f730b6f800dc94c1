"""Recognizing precast pieces, and the vocabulary for it."""
