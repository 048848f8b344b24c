"""Remove the results that the present settings no longer make."""

import atexit
import contextlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from snakemake.io import IOFile

# Snakemake dates a job's end by its output. File systems round that by up to two seconds.
SLACK_SECONDS = 2


def _is_ours(path: Path, workflow: Any) -> bool:
    """Whether Snakemake's records say that a job of ours wrote the file, and it has not changed since."""
    record = workflow.persistence.metadata(IOFile(str(path), rule=next(iter(workflow.rules))))
    if not record or "{params.script}" not in (record.code or ""):
        return False
    return path.stat().st_mtime <= (record.endtime or 0) + SLACK_SECONDS


def remove_leftovers_at_exit(workflow: Any, page: Path, folders: Iterable[Path], final: Iterable[Path]) -> None:
    """Only in this run's `folders`, and only once it has made the `page`, which every setting reruns.

    At exit and not in `onsuccess`, which Snakemake does not call for a module.
    """
    home = Path.cwd()

    def remove() -> None:
        jobs = list(workflow.dag.jobs) if workflow.dag is not None else []
        if not any(str(page) in job.output and workflow.dag.finished(job) for job in jobs):
            return
        wanted = {*final, *(Path(path) for job in jobs for path in (*job.output, *job.input))}
        with contextlib.chdir(home):
            for path in [path for folder in folders for path in folder.rglob("*")]:
                if path not in wanted and path.is_file() and _is_ours(path, workflow):
                    path.unlink()
                    with contextlib.suppress(OSError):
                        path.parent.rmdir()

    atexit.register(remove)
