"""Births by month or by quarter, from a statistical office's download."""

from fertcast.reading.months.describe import describe_months
from fertcast.reading.months.matching import population_months
from fertcast.reading.months.reader import read_months

__all__ = ["describe_months", "population_months", "read_months"]
