"""From cells to labelled values."""
