"""Surveys of birth histories, and their hazards."""
