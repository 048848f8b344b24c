"""The last lines of a run: what stopped it, or its forecast and where the results are."""

import atexit
import contextlib
import os
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TextIO

from fertcast.config.schema import Config
from fertcast.console import snakemake_internals
from fertcast.console.layout import height
from fertcast.console.papers import outcome_lines
from fertcast.console.progress import Progress
from fertcast.console.summary import Dataset, summary
from support.job import FAILURE_MARK

PAGE = Path("results/index.html")
WHITE_RATES = Path("results/datasets/us-white/rates.csv")
SCORECARD = Path("results/papers/scorecard.csv")
TOTALS = Path("results/papers/totals.csv")
RECONSTRUCTED = (
    "The papers' rates of U.S. white women are a RECONSTRUCTED stand-in: Heuser's table is not on disk.\n"
    "To fetch the better data (3 MB), add download=true, as in: {command}"
)
UNRECORDED = (
    "Some results may be out of date, because .snakemake/ has no record of how they were made. Run once with -F."
)
UNTIL_MISSED = (
    "Snakemake's --until misses the jobs that follow the checkpoint `ingest`. "
    "Give the same arguments to `fertcast run`, or name the files that you want as targets."
)
CARRY_ON = "The run did not finish. The same command carries on where it stopped."
# With the prompt after them, these lines fill a small terminal.
MOST_LINES = 23


class ClosingLines:
    """Prints at exit, because Snakemake writes more after `onsuccess`, and skips it when there is nothing to do."""

    def __init__(self, datasets: Mapping[str, Config], reconstructed: bool, workflow: Any) -> None:
        self._workflow, self._datasets, self._reconstructed = workflow, datasets, reconstructed
        self._start = time.time()
        # Lines to print first, however the run ends.
        self.remarks: list[str] = []
        self._lines: list[str] | None = None
        self._stream: TextIO = sys.stderr
        self._log = snakemake_internals.RunLog(self._notice_an_idle_run)
        self._folder = Path.cwd()
        atexit.register(self._print)

    def succeeded(self) -> None:
        """Describe the files that this run made or found up to date. Others on disk may be from other settings."""
        outputs = snakemake_internals.run_files(self._workflow).outputs
        current = {path for path in outputs if path.exists()}
        self._stream = sys.stdout if Progress.is_in_use else sys.stderr
        if snakemake_internals.has_until(self._workflow) and (not outputs or current != outputs):
            self._lines = [UNTIL_MISSED] if self._datasets and not Progress.is_in_use else []
            return
        if not any(path.is_relative_to(PAGE.parent) for path in current):
            self._lines = []
            return
        width = os.get_terminal_size(self._stream.fileno()).columns if self._stream.isatty() else None
        last = outcome_lines(TOTALS, width) if TOTALS in current else []
        if SCORECARD in current:
            last.append(f"The papers' printed figures are set beside ours in {SCORECARD}.")
        if self._reconstructed and WHITE_RATES in current:
            last += RECONSTRUCTED.format(command=f"{_command()} --config download=true").splitlines()
        if snakemake_internals.has_unrecorded_results(self._workflow):
            last.append(UNRECORDED)
        last.append(f"Results: {(PAGE if PAGE in current else PAGE.parent).absolute()}")
        room = MOST_LINES - height([*self.remarks, *last], width)
        self._lines = summary(self._datasets_among(current), room, width) + last

    def _datasets_among(self, files: set[Path]) -> list[Dataset]:
        return [
            Dataset(
                folder,
                settings["rates"],
                settings["total"],
                analysed=[paper for paper in settings["analyse"] if folder / paper / "table-1.csv" in files],
                tables=[path.name for path in files if path.parent == folder],
            )
            for name, settings in self._datasets.items()
            for folder in [Path("results/datasets", name)]
            if {folder / file for file in Dataset.FILES} <= files
        ]

    def _notice_an_idle_run(self) -> None:
        if self._log.has_nothing_to_do and self._lines is None:
            self._lines = []
            self.succeeded()

    def _failure(self) -> list[str]:
        """What the failed jobs said in their logs, or else the little that Snakemake knows."""
        if self._log.was_interrupted:
            return [CARRY_ON]
        if not self._log.failed_jobs:
            return []
        logs = sorted({self._folder / log for job in self._log.failed_jobs for log in job.logs})
        texts = [log.read_text(encoding="utf-8", errors="replace") for log in logs if self._is_of_this_run(log)]
        causes = list(
            dict.fromkeys(text[text.index(FAILURE_MARK) :].rstrip() for text in texts if FAILURE_MARK in text)
        )
        while len(causes) > 1 and len("\n".join(causes).splitlines()) > MOST_LINES:
            causes.pop()
        return causes or [_unexplained(self._log.failed_jobs[0], self._log.errors)]

    def _is_of_this_run(self, log: Path) -> bool:
        return log.is_file() and log.stat().st_mtime >= self._start

    def _print(self) -> None:
        lines = self.remarks + (self._failure() if self._lines is None else self._lines)
        if lines:
            gap = [] if Progress.is_in_use else [""]
            with contextlib.suppress(BrokenPipeError):
                print(*gap, *lines, sep="\n", file=self._stream, flush=True)


def _command() -> str:
    """What this user types to start a run."""
    plain = Path(sys.argv[0]).name == "snakemake" and Path("Snakefile").exists()
    start = "snakemake --cores all" if plain else "fertcast run"
    return f".venv/bin/{start}" if Path(sys.prefix) == Path(".venv").absolute() else start


def _unexplained(job: snakemake_internals.LoggedJob, errors: list[str]) -> str:
    """A cluster's executor may know the cause. Of a local job, Snakemake knows only the command and its status."""
    causes = [" ".join(text.split()) for text in (job.message, *errors) if text and "CalledProcessError" not in text]
    cause = (
        f"failed: {causes[0].rstrip('.:')}"
        if causes
        else "ended without a message, as when memory or disk space runs out. A smaller `batch_size` needs less memory"
    )
    return (
        f"{FAILURE_MARK}the step `{job.rule}` {cause}. See {', '.join(job.logs)} and .snakemake/log/. "
        "The same command carries on where it stopped."
    )
