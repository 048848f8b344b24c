"""A population's rates: the surface, gaps, checks, graduation, tilting and summary measures."""
