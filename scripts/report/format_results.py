"""A dataset's forecasts, scores or revision as LaTeX or Markdown."""

from pathlib import Path

from fertcast.files.tables import read_json
from fertcast.report.evidence_sheets import backtest_sheet, revision_sheets
from fertcast.report.notes import read_notes
from fertcast.report.result_sheets import forecast_sheets
from fertcast.report.table_formats import WRITERS


def main(table: Path, notes: Path, reading: Path, formatted: Path) -> None:
    if table.stem == "forecasts":
        sheets = forecast_sheets(table, read_notes(notes), with_ages=False)
    elif table.stem == "scores":
        sheets = [backtest_sheet(table)]
    else:
        sheets = revision_sheets(table, read_notes(notes))
    write, source = WRITERS[formatted.suffix], read_json(reading)["source"]
    text = "\n".join(write(sheet.rounded(), f"{sheet.caption} {source}") for sheet in sheets)
    formatted.write_text(text, encoding="utf-8")
