"""Measures, tables, and the files that pass between jobs."""
