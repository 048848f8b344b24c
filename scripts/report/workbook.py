"""A dataset's results in one Excel workbook."""

import json
from pathlib import Path

from fertcast.files.tables import read_json
from fertcast.report.result_sheets import backtest_sheet, forecast_sheets, read_all_notes, revision_sheet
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
) -> None:
    said = read_all_notes(notes)
    sheets = [
        *forecast_sheets(forecasts, said, with_ages=True),
        backtest_sheet(scores),
        *([revision_sheet(revision, said)] if revision else []),
        Sheet("Notes", "All that was filled, skipped, refused or doubted.", said),
    ]
    listed = [(f"Setting {key}", json.dumps(value, ensure_ascii=False)) for key, value in settings.items()]
    write_workbook(sheets, [("Data", read_json(reading)["source"]), *listed], workbook)
