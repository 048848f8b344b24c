"""All papers' scorecards as one, and their totals and outcomes."""

from pathlib import Path

from fertcast.files.joining import join_tables
from fertcast.files.tables import read_table, write_table
from fertcast.papers.outcomes import with_outcomes
from fertcast.papers.scorecard import totals


def main(parts: list[Path], whole: Path, summed: Path) -> None:
    join_tables(parts, whole)
    scorecard = read_table(whole)
    write_table(with_outcomes(totals(scorecard), scorecard), summed)
