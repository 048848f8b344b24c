"""The last lines of a run: what stopped it, or its forecast and where the results are."""

import atexit
import contextlib
import logging
import os
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TextIO

from fertcast.config.schema import Config
from fertcast.console.layout import height
from fertcast.console.progress import INTERRUPTED, NOTHING_TO_DO, SNAKEMAKE_LOG, Progress, event_of
from fertcast.console.summary import Dataset, summary
from support.job import FAILURE_MARK

PAGE = Path("results/index.html")
WHITE_RATES = Path("results/datasets/us-white/rates.csv")
SCORECARD = Path("results/papers/scorecard.csv")
RECONSTRUCTED = (
    "The papers' rates of U.S. white women are a RECONSTRUCTED stand-in: Heuser's table is not on disk.\n"
    "To fetch the better data (3 MB), run: {command}"
)
CARRY_ON = "The run did not finish. The same command carries on where it stopped."
# Of the console's 25. Progress and Snakemake's warnings take the others.
MOST_LINES = 19


class ClosingLines(logging.Handler):
    """Prints at exit: Snakemake writes more after `onsuccess`, and skips it when there is nothing to do."""

    def __init__(self, datasets: Mapping[str, Config], reconstructed: bool, workflow: Any) -> None:
        super().__init__()
        self._workflow, self._datasets, self._reconstructed = workflow, datasets, reconstructed
        self._started = time.time()
        self._lines: list[str] = []
        self._stream: TextIO = sys.stderr
        self._errors: list[str] = []
        # What to say of the first job that failed, unless a log gives a cause.
        self._unexplained: list[str] = []
        self._interrupted = False
        SNAKEMAKE_LOG.addHandler(self)
        atexit.register(self._print)

    def emit(self, record: logging.LogRecord) -> None:
        message = str(record.msg)
        if message.startswith(NOTHING_TO_DO):
            self.succeeded()
        elif message.startswith(INTERRUPTED):
            self._interrupted = True
            self.failed()
        elif event_of(record) in ("JOB_ERROR", "GROUP_ERROR"):
            job = vars(record).get("job_error_info", [vars(record)])[0]
            self._unexplained = self._unexplained or [_unexplained(job, self._errors)]
            self.failed()
        elif record.levelno >= logging.ERROR:
            self._errors.append(message)

    def succeeded(self) -> None:
        """Only of the files that this run made or found fresh: others on disk may be from other settings."""
        fresh = {Path(path) for job in self._workflow.dag.jobs for path in job.output if Path(path).exists()}
        self._stream = sys.stdout if Progress.is_shown() else sys.stderr
        last = [f"The papers' printed figures are set beside ours in {SCORECARD}."] if SCORECARD in fresh else []
        if self._reconstructed and WHITE_RATES in fresh:
            last += RECONSTRUCTED.format(command=f"{_command()} --config download=true").splitlines()
        last.append(f"Results: {(PAGE if PAGE in fresh else PAGE.parent).absolute()}")
        shown = [
            Dataset(
                folder,
                own["rates"],
                own["total"],
                compared=folder / "compare.csv" in fresh,
                analysed=[paper for paper in own["analyse"] if folder / paper / "table-1.csv" in fresh],
            )
            for name, own in self._datasets.items()
            for folder in [Path("results/datasets", name)]
            if {folder / file for file in Dataset.FILES} <= fresh
        ]
        width = os.get_terminal_size(self._stream.fileno()).columns if self._stream.isatty() else None
        self._lines = summary(shown, MOST_LINES - height(last, width), width) + last
        if not any(path.is_relative_to(PAGE.parent) for path in fresh):
            self._lines = []

    def failed(self) -> None:
        logs = [log for log in sorted(Path("logs").rglob("*.log")) if log.stat().st_mtime >= self._started]
        texts = [log.read_text(encoding="utf-8", errors="replace").partition(FAILURE_MARK) for log in logs]
        causes = list(dict.fromkeys(mark + message.rstrip() for _, mark, message in texts if mark))
        if self._interrupted or not (causes or self._unexplained or self._errors):
            self._lines = [CARRY_ON]
        else:
            while len(causes) > 1 and len("\n".join(causes).splitlines()) > MOST_LINES:
                causes.pop()
            self._lines = causes or self._unexplained

    def _print(self) -> None:
        if self._lines:
            with contextlib.suppress(BrokenPipeError):
                print(*[""] * (not Progress.is_shown()), *self._lines, sep="\n", file=self._stream, flush=True)


def _command() -> str:
    """What this user types to start a run."""
    plain = Path(sys.argv[0]).name == "snakemake" and Path("Snakefile").exists()
    start = "snakemake --cores all" if plain else "fertcast run"
    return f".venv/bin/{start}" if Path(sys.prefix) == Path(".venv").absolute() else start


def _unexplained(job: Mapping[str, Any], errors: list[str]) -> str:
    """A cluster's executor may know the cause. Of a local job, Snakemake knows only the command and its status."""
    told = [" ".join(text.split()) for text in (job["rule_msg"], *errors) if text and "CalledProcessError" not in text]
    cause = (
        f"failed: {told[0].rstrip('.:')}"
        if told
        else "ended without a message, as when memory or disk space runs out. A smaller `batch_size` needs less memory"
    )
    return (
        f"{FAILURE_MARK}the step `{job['rule_name']}` {cause}. See {', '.join(job['log'])} and .snakemake/log/. "
        "The same command carries on where it stopped."
    )
