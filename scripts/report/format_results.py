"""A dataset's forecasts, scores or revision as LaTeX or Markdown."""

from pathlib import Path

from fertcast.files.tables import read_json
from fertcast.report.result_sheets import backtest_sheet, forecast_sheets, read_all_notes, revision_sheet
from fertcast.report.table_formats import WRITERS


def main(table: Path, notes: Path, reading: Path, formatted: Path) -> None:
    if table.stem == "forecasts":
        sheets = forecast_sheets(table, read_all_notes(notes), with_ages=False)
    else:
        sheets = [backtest_sheet(table) if table.stem == "scores" else revision_sheet(table, read_all_notes(notes))]
    write, source = WRITERS[formatted.suffix], read_json(reading)["source"]
    text = "\n".join(write(sheet.rounded(), f"{sheet.caption} {source}") for sheet in sheets)
    formatted.write_text(text, encoding="utf-8")
