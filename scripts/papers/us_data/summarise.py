"""Remake the shipped summary figures of all U.S. women from the downloaded rates."""

from pathlib import Path

from fertcast.papers.us_data.stand_in import load_all_women
from fertcast.papers.us_data.summary import summarise, write_summary


def main(heuser: Path, database: Path, summary: Path) -> None:
    all_women = load_all_women(heuser, database)
    write_summary(summarise(all_women.rates, all_women.database_tfr), summary)
