"""The page that shows the whole run."""

import json
from pathlib import Path
from typing import Any

from fertcast.report.page.build import build_page
from fertcast.report.page.papers import paper_section
from fertcast.report.page.provenance import provenance


def main(
    digests: list[Path],
    previews: list[Path],
    scorecards: list[Path],
    exhibits: list[Path],
    page: Path,
    sources: dict[str, dict[str, str]],
    files: list[list[str]],
    settings: dict[str, Any],
) -> None:
    """`exhibits` are the papers' tables and figures, which lie beside their `scorecards`."""
    datasets = [json.loads(path.read_text(encoding="utf-8")) for path in digests]
    papers = [paper_section(path.parent) for path in scorecards]
    page.write_bytes(build_page(datasets, previews, papers, provenance(sources, files, settings)).encode())
