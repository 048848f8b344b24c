"""What is known of the years after the origin, and the one update that conditions the paths on it."""
