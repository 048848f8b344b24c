"""Write forecasts.csv from the batches' parts."""

from pathlib import Path

from fertcast.files.joining import join_by_population


def main(parts: list[Path], indexes: list[Path], whole: Path) -> None:
    join_by_population(parts, indexes, whole)
