"""One table from its parts."""

from pathlib import Path

from fertcast.data.joining import join_tables


def main(parts: list[Path], whole: Path, checked: Path | None = None) -> None:
    """`checked` is the output of a job that must succeed first."""
    join_tables(parts, whole)
