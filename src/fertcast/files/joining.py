"""Join CSV files with one header as text, so that neither their size nor pandas' import matters."""

import shutil
from collections.abc import Sequence
from pathlib import Path


def join_tables(parts: Sequence[Path], path: Path) -> None:
    with path.open("wb") as whole:
        for number, part in enumerate(parts):
            with part.open("rb") as stream:
                if number:
                    stream.readline()
                shutil.copyfileobj(stream, whole)


def has_rows(path: Path) -> bool:
    with path.open("rb") as stream:
        return bool(stream.readline() and stream.readline())
