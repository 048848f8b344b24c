"""Backtests, scores and revisions."""
