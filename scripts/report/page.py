"""The page that shows the whole run."""

from pathlib import Path
from typing import Any

from fertcast.files.tables import read_json
from fertcast.papers.scorecard import VERDICTS
from fertcast.report.page.build import build_page
from fertcast.report.page.papers import analysis_section, paper_section
from fertcast.report.page.provenance import provenance
from fertcast.report.tables import read_records


def main(
    digests: list[Path],
    previews: list[Path],
    totals: list[Path],
    scorecards: list[Path],
    exhibits: list[Path],
    analysed: list[Path],
    page: Path,
    sources: dict[str, dict[str, str]],
    files: list[list[str]],
    settings: dict[str, Any],
    papers_first: bool,
) -> None:
    """`exhibits` are the papers' tables and figures, which lie beside their `scorecards`; `analysed` are a user's."""
    summed = [row for path in totals for row in read_records(path)]
    papers = [paper_section(path.parent, summed, VERDICTS) for path in scorecards]
    analyses = [analysis_section(folder) for folder in dict.fromkeys(path.parent for path in analysed)]
    datasets = [read_json(path) for path in digests]
    made_from = provenance(sources, files, settings)
    page.write_bytes(build_page(datasets, previews, papers, made_from, analyses, papers_first).encode())
