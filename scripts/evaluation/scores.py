"""The batches' scores, with the rows over all populations."""

from pathlib import Path

import pandas as pd

from fertcast.evaluation.scores import with_totals
from fertcast.files.tables import RESULT_DIGITS, read_table, write_table


def main(parts: list[Path], scores: Path) -> None:
    tables = [read_table(part) for part in parts]
    filled = [table for table in tables if len(table)] or tables[:1]
    write_table(with_totals(pd.concat(filled, ignore_index=True)), scores, RESULT_DIGITS)
