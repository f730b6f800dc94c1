"""Castway: precast concrete and pavements in IFC."""

__version__ = "0.1.0"
