"""A dataset's results in one Excel workbook."""

import json
from pathlib import Path

from fertcast.files.tables import read_json, read_table
from fertcast.report import evidence_sheets
from fertcast.report.notes import read_notes
from fertcast.report.result_sheets import forecast_sheets
from fertcast.report.sheets import Sheet
from fertcast.report.workbook import write_workbook


def main(
    forecasts: Path,
    scores: Path,
    notes: Path,
    reading: Path,
    workbook: Path,
    settings: dict[str, object],
    revision: Path | None = None,
    observed: Path | None = None,
    groups: Path | None = None,
    months: Path | None = None,
    news: Path | None = None,
) -> None:
    all_notes = read_notes(notes)
    optional = [
        (observed, evidence_sheets.observed_sheet),
        (groups, evidence_sheets.groups_sheet),
        (months, evidence_sheets.months_sheet),
        (news, evidence_sheets.news_sheet),
    ]
    sheets = [
        *forecast_sheets(forecasts, all_notes, with_ages=True),
        *(sheet_of(path) for path, sheet_of in optional if path),
        evidence_sheets.backtest_sheet(scores),
        *(evidence_sheets.revision_sheets(revision, all_notes) if revision else []),
        Sheet("Notes", "All that was filled, skipped, refused or doubted.", read_table(notes).drop(columns="detail")),
    ]
    listed = [(f"Setting {key}", json.dumps(value, ensure_ascii=False)) for key, value in settings.items()]
    write_workbook(sheets, [("Data", read_json(reading)["source"]), *listed], workbook)
