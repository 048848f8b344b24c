"""A region's departure from its total, groups of regions, and adding up."""
