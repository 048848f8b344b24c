"""`fertcast run`: Snakemake in this process, with its own output kept to its log.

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

from fertcast.console import snakemake_internals
from fertcast.console.progress import Progress
from fertcast.console.until import prepare_until
from fertcast.errors import InputError
from fertcast.locations import PROJECT

MOST_WARNINGS = 2
LAST_FAILURE = ".snakemake/log/last-failure.txt"
PREAMBLE = ("Building DAG of jobs", "Updating checkpoint dependencies")
# Each of these asks for something that only Snakemake's own output has.
TALKATIVE = ("dryrun", "verbose", "printshellcmds", "debug", "debug_dag", "show_failed_logs", "logger")


def run_workflow(words: Sequence[str]) -> int:
    """Do what the words after `fertcast run` ask, and return the exit status."""
    sys.path.insert(0, str(PROJECT / "workflow"))
    _collect_less_garbage()
    if not {"-n", "--dry-run"} & set(words):
        _warm_up()
    from fertcast.console.arguments import snakemake_arguments

    parser, arguments = snakemake_arguments(words)
    _fit_to_the_folder(arguments)
    if arguments.until and (status := prepare_until(words, arguments)):
        return status
    if any(getattr(arguments, name) for name in TALKATIVE):
        return 0 if _call(parser, arguments) else 1
    return 0 if _call_with_progress(parser, arguments) else 1


def _fit_to_the_folder(arguments: argparse.Namespace) -> None:
    from support.lock import LOCK

    # fertcast's own lock takes the place of Snakemake's, also under a profile that does not say so.
    arguments.nolock = not arguments.no_hooks
    # Every run leaves that file. Results without it have lost their records, and Snakemake would miss any change.
    folder = Path(arguments.directory or ".")
    has_results = any((folder / "results" / name).is_dir() for name in ("datasets", "papers"))
    if has_results and not (folder / LOCK).exists():
        arguments.forceall = True


def _call_with_progress(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> bool:
    """Run Snakemake with its output hidden, and then say what the user needs of it."""
    with tempfile.TemporaryFile("a+", errors="replace") as hidden:
        with (
            _stderr_into(hidden) as screen,
            contextlib.closing(Progress(None if arguments.quiet else screen)) as progress,
        ):
            succeeded = _call(parser, arguments)
        log = progress.log
        hidden.seek(0)
        if not (log.has_started or log.has_nothing_to_do or log.errors):
            # This was no run, but a report, a graph or the like.
            sys.stderr.writelines(line for line in hidden if not line.startswith(PREAMBLE))
            return succeeded
        if log.failed_jobs:
            # Only here are the words of other programs, such as a cluster's refusal of a job.
            with contextlib.suppress(OSError):
                Path(arguments.directory or ".", LAST_FAILURE).write_text(hidden.read(), encoding="utf-8")
    if log.was_interrupted:
        raise KeyboardInterrupt
    for warning in list(dict.fromkeys(log.warnings))[:MOST_WARNINGS] if succeeded else []:
        print("Snakemake warns:", " ".join(warning.split()), file=sys.stderr)
    if log.has_nothing_to_do:
        print("Nothing to be done: the results are up to date.")
    if log.errors and not (succeeded or log.failed_jobs):
        raise InputError(_plainly(log.errors[0]))
    return succeeded


def _collect_less_garbage() -> None:
    """Searching Snakemake's many objects for garbage, as they load and again at exit, takes a sixth of a rerun."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _warm_up() -> None:
    """Start the warm server, so that it loads the jobs' libraries on another core while this one loads Snakemake."""
    from support import warm

    warm.start()


def _call(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> bool:
    try:
        return snakemake_internals.execute(parser, arguments)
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
