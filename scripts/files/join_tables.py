"""One table from its parts."""

from pathlib import Path

from fertcast.files.joining import join_tables


def main(parts: list[Path], whole: Path) -> None:
    join_tables(parts, whole)
