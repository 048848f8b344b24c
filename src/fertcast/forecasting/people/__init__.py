"""Counts of people, and the women and births that follow from them."""
