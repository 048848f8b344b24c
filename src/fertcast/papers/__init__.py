"""Each paper's tables and scorecard rows."""
