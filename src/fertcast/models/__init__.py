"""The forecasters and their interface."""
