"""Fit each year's gamma curve."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.models.gamma import GammaOptions
from fertcast.papers.thompson1989.curves import curve_table
from fertcast.rates.history import only_surface


def main(rates: Path, curves: Path, gamma: GammaOptions) -> None:
    table = curve_table(only_surface(read_table(rates)), gamma)
    print(f"{table['converged'].sum()} of {len(table)} years converged.")
    write_table(table, curves)
