"""The public functions. They call the same stages as the workflow's rules."""
