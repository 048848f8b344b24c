"""From labelled values to rates."""
