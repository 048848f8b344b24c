"""Follow a run through Snakemake's log records: a bar on a terminal, and a few plain lines elsewhere."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from rich.live import Live
    from rich.table import Table

SNAKEMAKE_LOG = logging.getLogger("snakemake.logging")
PLAIN_LINES = 4
NOTHING_TO_DO, INTERRUPTED = "Nothing to be done", "Terminating processes on user request"


def event_of(record: logging.LogRecord) -> str | None:
    event = getattr(record, "event", None)
    return event and event.name


class Progress(logging.Filter):
    """A filter that lets everything pass, because Snakemake drops the logger's handlers when it starts."""

    def __init__(self, screen: TextIO | None) -> None:
        super().__init__()
        self.started = self.idle = self.interrupted = self.job_failed = False
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self._screen = screen
        self._done = self._total = self._lines = 0
        # Each running job's rule and log.
        self._running: dict[int, tuple[str, list[str]]] = {}
        self._bar: Live | None = None

    @staticmethod
    def is_shown() -> bool:
        """Whether the console has taken the place of Snakemake's own output."""
        return any(isinstance(found, Progress) for found in SNAKEMAKE_LOG.filters)

    def filter(self, record: logging.LogRecord) -> bool:
        fields, message = vars(record), str(record.msg)
        match event_of(record):
            case "RUN_INFO":
                self.started, self._total = True, fields.get("stats", {}).get("total", 0)
            case "JOB_INFO":
                self._running[fields["jobid"]] = fields["rule_name"], fields["log"]
                self._job_started(fields["rule_name"])
            case "JOB_FINISHED":
                self._running.pop(fields["job_id"], None)
            case "JOB_ERROR" | "GROUP_ERROR":
                self.job_failed = True
            case "PROGRESS":
                self._done, self._total = fields["done"], fields["total"]
                self._advanced()
            case _ if record.levelno >= logging.ERROR:
                # That sentence ends every run that stops, and says nothing of why.
                self.errors += [message] * ("At least one job did not complete" not in message)
            case _ if record.levelno >= logging.WARNING:
                self.warnings.append(message)
            case _:
                self.idle |= message.startswith(NOTHING_TO_DO)
                self.interrupted |= message.startswith(INTERRUPTED)
        return True

    def close(self) -> None:
        if self._bar:
            self._bar.stop()

    def _job_started(self, rule: str) -> None:
        if not self._screen or self._bar:
            return
        if self._screen.isatty():
            from rich.console import Console
            from rich.live import Live

            console = Console(file=self._screen)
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
        if not self._lines:
            self._say("Retrieving the public files ..." if rule == "retrieve" else "Working ...")

    def _advanced(self) -> None:
        due = self._done * (PLAIN_LINES - 1) >= self._total * self._lines
        if due and self._screen and not self._bar and self._lines < PLAIN_LINES:
            self._say(f"{self._done} of {self._total} steps done")

    def _say(self, line: str) -> None:
        self._lines += 1
        print(line, file=self._screen, flush=True)

    def _drawn(self) -> "Table":
        from rich.progress_bar import ProgressBar
        from rich.table import Column, Table
        from rich.text import Text

        doing = ", ".join(dict.fromkeys(_doing(*job) for job in list(self._running.values())))
        row = Table.grid(Column(), Column(no_wrap=True), Column(no_wrap=True, ratio=1), padding=(0, 1), expand=True)
        row.add_row(ProgressBar(self._total, self._done, width=24), f"{self._done}/{self._total}", Text(doing))
        return row


def _doing(rule: str, logs: list[str]) -> str:
    """A step's name or, for a download, how far it has come, which is the last line of its log."""
    if rule == "retrieve":
        try:
            return Path(logs[0]).read_text(encoding="utf-8").splitlines()[-1]
        except (OSError, IndexError, UnicodeError):
            pass
    return rule.replace("_", " ")
