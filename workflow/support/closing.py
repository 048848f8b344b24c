"""The last lines of a run: what stopped it, or what to know and where the results are."""

import atexit
import csv
import logging
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from support.job import FAILURE_MARK

PAGE = Path("results/index.html")
WHITE_RATES = Path("results/datasets/us-white/rates.csv")
RECONSTRUCTED = (
    "The papers' rates of U.S. white women are a RECONSTRUCTED stand-in: Heuser's table is not on disk.\n"
    "To fetch the better data (3 MB), run: {command}"
)


def _dataset_lines(dataset: str) -> list[str]:
    """How the file was read, and whether the forecasts come with warnings."""
    file = Path(f"results/datasets/{dataset}/notes.csv")
    if not file.exists():
        return []
    with file.open(encoding="utf-8", newline="") as stream:
        notes = list(csv.DictReader(stream))
    lines = [note["message"] for note in notes if note["stage"] == "reading"]
    if warned := sum(note["stage"] == "forecast" for note in notes):
        lines.append(f"The forecasts come with {warned} note(s), in {file} and on the page.")
    if refused := {note["population"] for note in notes if note["message"].startswith("No forecast")}:
        lines.append(f"{len(refused)} population(s) lack a forecast from some model. The notes say why.")
    return [f"{dataset}: {line}" for line in lines]


class ClosingLines(logging.Handler):
    """Prints at exit: Snakemake writes more after `onsuccess`, and skips it when there is nothing to do."""

    def __init__(self, datasets: Iterable[str], reconstructed: bool) -> None:
        super().__init__()
        self._datasets, self._reconstructed = list(datasets), reconstructed
        self._started = time.time()
        self._lines: list[str] = []
        logging.getLogger("snakemake.logging").addHandler(self)
        atexit.register(self._print)

    def emit(self, record: logging.LogRecord) -> None:
        if str(record.msg).startswith("Nothing to be done"):
            self.succeeded()

    def succeeded(self) -> None:
        self._lines = [line for dataset in self._datasets for line in _dataset_lines(dataset)]
        if self._reconstructed and WHITE_RATES.exists():
            in_checkout = Path("Snakefile").exists()
            start = "snakemake --cores all" if Path(sys.argv[0]).name == "snakemake" and in_checkout else "fertcast run"
            start = f".venv/bin/{start}" if Path(sys.prefix) == Path(".venv").absolute() else start
            self._lines.append(RECONSTRUCTED.format(command=f"{start} --config download=true"))
        if PAGE.exists():
            self._lines.append(f"Results: {PAGE.absolute()}")

    def failed(self) -> None:
        logs = [log for log in sorted(Path("logs").rglob("*.log")) if log.stat().st_mtime >= self._started]
        texts = [log.read_text(encoding="utf-8", errors="replace").partition(FAILURE_MARK) for log in logs]
        self._lines = list(dict.fromkeys(mark + message.rstrip() for _, mark, message in texts if mark))
        self._lines = self._lines or ["The run did not finish. The same command carries on where it stopped."]

    def _print(self) -> None:
        if self._lines:
            print("", *self._lines, sep="\n", file=sys.stderr)
