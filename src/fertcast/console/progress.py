"""Show how far a run has come: a bar on a terminal, and a few plain lines elsewhere."""

import threading
import time
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TextIO

from fertcast.console.snakemake_internals import LoggedJob, RunLog

if TYPE_CHECKING:
    from rich.live import Live
    from rich.table import Table

# Without a terminal, a short run prints this many lines: one at its start, and one for each third of its steps.
PLAIN_LINES = 4
# A long run adds a line whenever it has been silent for this long, so that nobody takes it for stuck.
LONGEST_SILENCE_SECONDS = 30


class Progress:
    """Follows a run, and shows it on `screen` unless that is None. `log` holds what has happened so far."""

    # Whether this process shows its own progress in place of Snakemake's output.
    is_in_use: ClassVar[bool] = False

    def __init__(self, screen: TextIO | None, longest_silence: float = LONGEST_SILENCE_SECONDS) -> None:
        Progress.is_in_use = True
        self._screen, self._longest_silence = screen, longest_silence
        self._start = self._last_line_time = time.monotonic()
        self._is_showing = False
        self._lines_shown = self._steps_shown = 0
        self._bar: Live | None = None
        self._closed = threading.Event()
        self.log = RunLog(self._update)

    def close(self) -> None:
        """Take the bar off the screen, and show no more."""
        self._closed.set()
        if self._bar:
            self._bar.stop()

    def _update(self) -> None:
        if self._screen is None or self._closed.is_set():
            return
        if not self._is_showing:
            if self.log.running_jobs:
                self._is_showing = True
                self._begin(self._screen)
            return
        done, total = self.log.jobs_done, self.log.jobs_in_all
        is_due = done > self._steps_shown and done * (PLAIN_LINES - 1) >= total * self._lines_shown
        if is_due and not self._bar and self._lines_shown < PLAIN_LINES:
            self._lines_shown, self._steps_shown = self._lines_shown + 1, done
            self._say(f"{done} of {total} steps done")

    def _begin(self, screen: TextIO) -> None:
        if screen.isatty():
            from rich.console import Console
            from rich.live import Live

            console = Console(file=screen)
            if console.is_interactive:
                self._bar = Live(
                    console=console,
                    get_renderable=self._drawn,
                    transient=True,
                    redirect_stdout=False,
                    redirect_stderr=False,
                )
                self._bar.start()
                return
        is_retrieving = any(job.rule == "retrieve" for job in self.log.running_jobs.values())
        self._lines_shown = 1
        self._say("Retrieving the public files ..." if is_retrieving else "Working ...")
        threading.Thread(target=self._break_silences, daemon=True).start()

    def _break_silences(self) -> None:
        while not self._closed.wait(self._last_line_time + self._longest_silence - time.monotonic()):
            if time.monotonic() >= self._last_line_time + self._longest_silence:
                counted = f"{self.log.jobs_done} of {self.log.jobs_in_all} steps done after {self._elapsed()}"
                self._say(f"{counted}; at work: {self._activities() or 'planning'}")

    def _say(self, line: str) -> None:
        self._last_line_time = time.monotonic()
        print(line, file=self._screen, flush=True)

    def _elapsed(self) -> str:
        return str(timedelta(seconds=int(time.monotonic() - self._start)))

    def _activities(self) -> str:
        # Another thread changes the running jobs, so this reads a copy.
        return ", ".join(dict.fromkeys(map(_activity, list(self.log.running_jobs.values()))))

    def _drawn(self) -> "Table":
        from rich.progress_bar import ProgressBar
        from rich.table import Column, Table
        from rich.text import Text

        done, total = self.log.jobs_done, self.log.jobs_in_all
        row = Table.grid(Column(), Column(no_wrap=True), Column(no_wrap=True, ratio=1), padding=(0, 1), expand=True)
        row.add_row(ProgressBar(total, done, width=24), f"{done}/{total} {self._elapsed()}", Text(self._activities()))
        return row


def _activity(job: LoggedJob) -> str:
    """A step's name or, for a download, how far it has come, which is the last line of its log."""
    if job.rule == "retrieve":
        try:
            return Path(job.logs[0]).read_text(encoding="utf-8").splitlines()[-1]
        except (OSError, IndexError, UnicodeError):
            pass
    return job.rule.replace("_", " ")
