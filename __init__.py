"""Castway: precast concrete and pavements in IFC."""
