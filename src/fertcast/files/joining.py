"""Join CSV files with one header as text, so that neither their size nor pandas' import matters."""

import json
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


def join_by_population(parts: Sequence[Path], indexes: Sequence[Path], path: Path) -> None:
    """Join tables in order of population. Each part's index has the range of bytes of each of its populations."""
    ranges = sorted(
        (population, number, start, end)
        for number, index in enumerate(indexes)
        for population, (start, end) in json.loads(index.read_text(encoding="utf-8")).items()
    )
    with path.open("wb") as whole:
        with parts[0].open("rb") as stream:
            whole.write(stream.readline())
        for _, number, start, end in ranges:
            with parts[number].open("rb") as stream:
                stream.seek(start)
                whole.write(stream.read(end - start))
