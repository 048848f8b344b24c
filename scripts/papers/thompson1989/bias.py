"""Each age's deviation from the curve, and its random walk."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.models.gamma import GammaOptions
from fertcast.papers.thompson1989.curves import bias_table, bias_walk_table
from fertcast.rates.history import only_surface


def main(rates: Path, curves: Path, bias: Path, walks: Path, years: list[int], gamma: GammaOptions) -> None:
    table = bias_table(only_surface(read_table(rates)), read_table(curves), gamma)
    write_table(table, bias)
    write_table(bias_walk_table(table, years), walks)
