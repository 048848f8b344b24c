"""What the figures and the page need of a dataset, gathered in one pass over its tables."""
