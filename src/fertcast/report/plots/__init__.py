"""The figures of a dataset, and the style of all figures."""
