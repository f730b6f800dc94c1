"""Schedules and reports."""
