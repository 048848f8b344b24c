"""All papers' scorecards as one, and their totals."""

from pathlib import Path

from fertcast.files.joining import join_tables
from fertcast.files.tables import read_table, write_table
from fertcast.papers.scorecard import totals


def main(parts: list[Path], whole: Path, summed: Path) -> None:
    join_tables(parts, whole)
    write_table(totals(read_table(whole)), summed)
