"""The logs of the TFR and of the curve's mean and spread."""

from pathlib import Path

from fertcast.data.files import read_table, write_table
from fertcast.data.history import only_surface
from fertcast.papers.thompson1989.curves import log_table


def main(rates: Path, curves: Path, logs: Path) -> None:
    write_table(log_table(only_surface(read_table(rates)), read_table(curves)), logs)
