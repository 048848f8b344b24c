"""The batches' scores, with the rows over all populations."""

from pathlib import Path

import pandas as pd

from fertcast.evaluation.scores import by_origin, with_totals
from fertcast.files.tables import RESULT_DIGITS, write_table


def main(parts: list[Path], scores: Path, origins: Path) -> None:
    rows = pd.concat([pd.read_parquet(part) for part in parts], ignore_index=True)
    write_table(by_origin(rows), origins, RESULT_DIGITS)
    write_table(with_totals(rows), scores, RESULT_DIGITS)
