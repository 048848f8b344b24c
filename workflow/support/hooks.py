"""What a run does before its first job and after its last. A command that runs no job does none of it."""

import atexit
import contextlib
import os
import shutil
import sys
import threading
from importlib import import_module
from pathlib import Path
from typing import Any

from fertcast.console import snakemake_internals
from fertcast.errors import InputError
from support import cluster, warm
from support.job import DEBUGGING, STAGING_PREFIX
from support.lock import lock_folder
from support.result_list import ResultList

# Snakemake dates a job's end by its output. File systems round such dates by up to two seconds.
DATE_SLACK_SECONDS = 2


class RunHooks:
    """`page` is the last result of a whole run, which writes `final_files` into the `folders` that it owns."""

    def __init__(self, workflow: Any, page: Path, folders: list[Path], final_files: list[Path]) -> None:
        self._workflow, self._page, self._folders, self._final_files = workflow, page, folders, final_files
        self._results = page.parent
        self._result_list: ResultList | None = None
        # The new name of each file of the user's that stood in the way of a result.
        self.set_aside: dict[Path, Path] = {}

    def start(self) -> None:
        """For `onstart`: take the folder, clear away what a killed run left half written, and prepare for the jobs."""
        try:
            lock_folder()
            if snakemake_internals.is_locked_by_another_workflow(self._workflow):
                raise InputError(
                    f"another workflow in {Path.cwd()} has locked files that this run needs. Wait for it to end. "
                    "If no run is working there, run the same command once with --unlock."
                )
            mode = snakemake_internals.run_mode(self._workflow)
            if not mode.is_local:
                cluster.require_plain_interpreter()
            if not mode.only_touches:
                _remove_partial_outputs()
            self._prepare_for_jobs()
        except (InputError, OSError) as error:
            sys.exit(f"fertcast stopped: {error}")

    def end(self) -> None:
        """For `onsuccess` and `onerror`: list what was written, and after a whole run remove what is left over."""
        if self._result_list is None:
            return
        files = snakemake_internals.run_files(self._workflow)
        # A full disk must not hide the job's own message. The list of the run's start then stays, and is safe.
        with contextlib.suppress(OSError):
            self._result_list.record(files.finished)
            if self._page in files.finished:
                self._result_list.remove_all_but({*self._final_files, *files.outputs, *files.inputs}, self._folders)

    def follow_parent_workflow(self) -> None:
        """Snakemake calls no hook of a module, so start when its log says that jobs begin, and end at exit."""
        folder, has_begun = Path.cwd(), False

        def end_in_folder() -> None:
            with contextlib.chdir(folder):
                self.end()

        def begin_once() -> None:
            nonlocal has_begun
            if log.has_started and not has_begun:
                has_begun = True
                self._prepare_for_jobs()
                for line in self.lines_on_files_set_aside():
                    print(line, file=sys.stderr)
                atexit.register(end_in_folder)

        log = snakemake_internals.RunLog(begin_once)

    def lines_on_files_set_aside(self) -> list[str]:
        """Tell the user where their files went."""
        if not self.set_aside:
            return []
        (path, new_name), *others = self.set_aside.items()
        line = f"{path} was not as fertcast wrote it, and is kept as {new_name.name}."
        return [f"{line} So are {len(others)} more, as *.set-aside-*." if others else line]

    def _prepare_for_jobs(self) -> None:
        mode = snakemake_internals.run_mode(self._workflow)
        if snakemake_internals.is_dry_run(self._workflow) or mode.only_touches:
            return
        # A debugger needs the terminal, and a benchmark measures only the processes that Snakemake starts.
        if mode.is_local and not (mode.is_debugged or mode.has_benchmarks):
            warm.start()
            # Snakemake imports pandas when the first job ends. Doing so while that job runs spares the wait.
            threading.Thread(target=import_module, args=["pandas"]).start()
        else:
            warm.stop()
        if mode.is_debugged:
            os.environ[DEBUGGING] = "1"
        pending = snakemake_internals.run_files(self._workflow).pending
        self._result_list = ResultList(self._results, self._was_written_by_an_earlier_release)
        self.set_aside = self._result_list.make_way_for(pending)

    def _was_written_by_an_earlier_release(self, path: Path) -> bool:
        written = snakemake_internals.time_of_writing(self._workflow, path)
        return written is not None and path.stat().st_mtime <= written + DATE_SLACK_SECONDS


def _remove_partial_outputs() -> None:
    for root in (Path("results"), Path("resources/raw")):
        for folder in list(root.rglob(f"{STAGING_PREFIX}*")):
            shutil.rmtree(folder, ignore_errors=True)
