"""Schedules, reports and color schemes."""
