"""Readers, checks, graduation and the U.S. series."""
