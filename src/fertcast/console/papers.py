"""The papers' outcomes on the console, one line for each."""

import csv
from pathlib import Path

from fertcast.config.schema import papers
from fertcast.console.layout import aligned, height

HEADING = ["paper", "data", "findings agree", "outcome"]
AGREEING = ("reproduced", "close", "same-sign")


def _cells(total: dict[str, str]) -> list[str]:
    name = papers()[total["paper"]]["name"].partition(" (")[0]
    agreeing = sum(int(total[f"findings_{verdict}"]) for verdict in AGREEING)
    findings = f"{agreeing} of {total['findings']}" if int(total["findings"]) else ""
    return [name, total["data"], findings, total["outcome"]]


def _sentence(name: str, data: str, findings: str, outcome: str) -> str:
    return f"{name} ({data} data): {outcome}" + (f" In all, {findings} findings agree." if findings else "")


def outcome_lines(totals: Path, width: int | None = None) -> list[str]:
    """A line for each paper in results/papers/totals.csv: as a table if that fits in `width`, and else as sentences."""
    with totals.open(encoding="utf-8", newline="") as stream:
        rows = [_cells(total) for total in csv.DictReader(stream) if total["basis"] == "data"]
    table = aligned([HEADING, *rows])
    return table if height(table, width) == len(table) else [_sentence(*row) for row in rows]
