"""Heckman and Walker (1989): a birth process fitted to birth histories, and aggregated to annual rates."""
