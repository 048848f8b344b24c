"""The logs of the TFR and of the curve's mean and spread."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.papers.thompson1989.curves import log_table
from fertcast.rates.history import only_surface


def main(rates: Path, curves: Path, logs: Path) -> None:
    write_table(log_table(only_surface(read_table(rates)), read_table(curves)), logs)
