"""Schedules: pieces and pavements as rows of a workbook or a CSV file, out and back in."""
