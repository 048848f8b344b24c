"""The tables and figures that each paper's about.yaml lists."""

from functools import cache
from pathlib import Path

from fertcast.config.schema import Config, load_yaml
from fertcast.locations import RESOURCES


def printed(paper: str) -> Path:
    """The folder of what a paper prints."""
    return RESOURCES / "papers" / paper


@cache
def about(paper: str) -> Config:
    file = printed(paper) / "about.yaml"
    return load_yaml(file.read_text(encoding="utf-8"))


def table_files(paper: str) -> list[str]:
    return [f"results/papers/{paper}/{name}.csv" for name in about(paper)["tables"]]


def scorecard_file(paper: str) -> str:
    return f"results/papers/{paper}/scorecard.csv"
