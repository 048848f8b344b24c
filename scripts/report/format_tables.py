"""A paper's tables as LaTeX or Markdown."""

from pathlib import Path

from fertcast.report.table_formats import WRITERS
from fertcast.report.tables import readable_table


def main(tables: list[Path], formatted: list[Path], captions: dict[str, str]) -> None:
    read = {path.stem: readable_table(path) for path in tables}
    for path in formatted:
        path.write_text(WRITERS[path.suffix](read[path.stem], captions[path.stem]), encoding="utf-8")
