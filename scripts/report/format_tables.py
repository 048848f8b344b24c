"""A paper's tables as LaTeX or Markdown, or in one workbook."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.report.sheets import Sheet
from fertcast.report.table_formats import WRITERS
from fertcast.report.tables import readable_table
from fertcast.report.workbook import write_workbook


def main(tables: list[Path], formatted: list[Path], captions: dict[str, str]) -> None:
    read = {path.stem: readable_table(path) for path in tables}
    for path in formatted:
        if path.suffix == ".xlsx":
            write_workbook([Sheet(table.stem, captions[table.stem], read_table(table)) for table in tables], [], path)
        else:
            path.write_text(WRITERS[path.suffix](read[path.stem], captions[path.stem]), encoding="utf-8")
