"""`fertcast run`: Snakemake in this process, with its talk kept to its log.

The last lines, with the forecast or a step's failure, are the workflow's own: see workflow/support/closing.py.
"""

import argparse
import atexit
import contextlib
import gc
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, TextIO

from fertcast.console.progress import NOTHING_TO_DO, SNAKEMAKE_LOG, Progress
from fertcast.errors import InputError
from fertcast.locations import PROJECT

MOST_WARNINGS = 2
LAST_FAILURE = ".snakemake/log/last-failure.txt"
PREAMBLE = ("Building DAG of jobs", "Updating checkpoint dependencies")
# Each of these asks for something that only Snakemake's own output has.
TALKATIVE = ("dryrun", "verbose", "printshellcmds", "debug", "debug_dag", "show_failed_logs", "logger")


def run_workflow(words: Sequence[str]) -> int:
    """The exit status."""
    _collect_less_garbage()
    if not {"-n", "--dry-run"} & set(words):
        _warm_up()
    from fertcast.console.arguments import snakemake_arguments

    parser, arguments = snakemake_arguments(words)
    if any(getattr(arguments, name) for name in TALKATIVE):
        return 0 if _call(parser, arguments) else 1
    with tempfile.TemporaryFile("a+", errors="replace") as talk:
        with (
            _stderr_into(talk) as screen,
            contextlib.closing(Progress(None if arguments.quiet else screen)) as progress,
        ):
            SNAKEMAKE_LOG.addFilter(progress)
            succeeded = _call(parser, arguments)
        talk.seek(0)
        if not (progress.started or progress.idle or progress.errors):
            # No run, but a report, a graph or the like.
            sys.stderr.writelines(line for line in talk if not line.startswith(PREAMBLE))
            return 0 if succeeded else 1
        if progress.job_failed:
            # Only here are the words of other programs, such as a cluster's refusal of a job.
            with contextlib.suppress(OSError):
                Path(arguments.directory or ".", LAST_FAILURE).write_text(talk.read(), encoding="utf-8")
    if progress.interrupted:
        raise KeyboardInterrupt
    for warning in list(dict.fromkeys(progress.warnings))[:MOST_WARNINGS] if succeeded else []:
        print("Snakemake warns:", " ".join(warning.split()), file=sys.stderr)
    if progress.idle:
        print(f"{NOTHING_TO_DO}: the results are up to date.")
    if progress.errors and not (succeeded or progress.job_failed):
        raise InputError(_plainly(progress.errors[0]))
    return 0 if succeeded else 1


def _collect_less_garbage() -> None:
    """Searching Snakemake's many objects for garbage, as they load and again at exit, takes a sixth of a rerun."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _warm_up() -> None:
    """The jobs' libraries then load on another core while Snakemake does."""
    sys.path.insert(0, str(PROJECT / "workflow"))
    from support import warm

    warm.start()


def _call(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> bool:
    from snakemake.cli import args_to_api

    try:
        return args_to_api(arguments, parser)
    except Exception as error:
        # Snakemake handles all that follows the check of its arguments.
        raise InputError(str(error)) from error


@contextlib.contextmanager
def _stderr_into(file: IO[str]) -> Iterator[TextIO]:
    """Divert the descriptor itself, which jobs inherit. Yields the way to the screen."""
    sys.stderr.flush()
    with os.fdopen(os.dup(2), "w", encoding=sys.stderr.encoding, errors="backslashreplace") as screen:
        os.dup2(file.fileno(), 2)
        try:
            yield screen
        finally:
            with contextlib.suppress(OSError):
                sys.stderr.flush()
            os.dup2(screen.fileno(), 2)


def _plainly(error: str) -> str:
    if missing := re.search(r"No rule to produce (.*?) \(if you use input functions", error, re.DOTALL):
        return (
            f"{missing[1]} is neither a rule nor a result of a run with these settings. `fertcast run --list-rules` "
            f"names the rules. If it is a file of rates, check its spelling, or give it as `rates={missing[1]}`."
        )
    return error.strip()
