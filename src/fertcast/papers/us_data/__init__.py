"""The U.S. series that the papers use."""
