"""Make --until work on the rules that follow the checkpoint `ingest`.

Snakemake applies --until to the jobs that it knows at the start, and knows those of each batch only once the
checkpoint has read the file. Even then it runs none of them, because no job is left that needs their outputs. So two
short runs come first: one reads the file, and one lists the outputs, which become the targets.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence

CHECKPOINT = "ingest"
# The environment variable that tells each of the two runs its task.
TASK = "FERTCAST_BEFORE_UNTIL"


def prepare_until(words: Sequence[str], arguments: argparse.Namespace) -> int:
    """Change the arguments of a run with --until. Returns the exit status of the reading, which is 0 if it worked."""
    task = os.environ.get(TASK)
    if task == "read":
        arguments.until = {CHECKPOINT}
    elif task == "list":
        arguments.summary, arguments.forceall, arguments.forcerun = True, False, set()
    elif set(arguments.until) != {CHECKPOINT}:
        if not arguments.dryrun:
            if status := _run_task("read", words).returncode:
                return status
            # To force the checkpoint a second time would hide the batches again.
            forced = {*(arguments.forcerun or []), *(arguments.until if arguments.forceall else [])}
            arguments.forceall, arguments.forcerun = False, forced - {CHECKPOINT}
        rows = [line.split("\t") for line in _run_task("list", words).stdout.splitlines() if "\t" in line]
        arguments.targets = [*arguments.targets, *(row[0] for row in rows[1:])]
        arguments.until = {*arguments.until, CHECKPOINT}
    return 0


def _run_task(task: str, words: Sequence[str]) -> subprocess.CompletedProcess[str]:
    """Only the reading shows its messages. Whatever stops the listing also stops the real run, which explains it."""
    return subprocess.run(
        [sys.executable, "-m", "fertcast", "run", *words],
        env=os.environ | {TASK: task},
        stdout=subprocess.PIPE,
        stderr=None if task == "read" else subprocess.DEVNULL,
        text=True,
    )
