"""The warm server: it imports each library once, and forks a process for every job that launch.py hands it.

It never runs a job itself, so no job can leave anything behind for another.
"""

import contextlib
import gc
import marshal
import os
import select
import signal
import socket
import sys
import threading
from importlib import import_module
from typing import NoReturn

from support import job

# Imported while there is nothing else to do, in the order in which a run needs them.
AHEAD = [
    "numpy",
    "pandas",
    "fertcast.reading.reader",
    "fertcast.config.typed",
    "fertcast.reading.countries",
    "pyarrow.dataset",
    "pyarrow.parquet",
    "fertcast.forecasting.assembling",
    "fertcast.evaluation.backtest",
    "fertcast.models.gamma",
    "fertcast.models.components",
    "fertcast.models.regression",
    "fertcast.models.pooled",
    "scipy.special",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "fertcast.report.plots.datasets",
    "fertcast.report.digest.page_share",
    "fertcast.report.page.build",
]


def _end_with(launcher: socket.socket) -> None:
    """Snakemake cancels a job by ending its launcher."""
    with contextlib.suppress(OSError):
        launcher.recv(1)
    os.kill(os.getpid(), signal.SIGKILL)


def _work(
    launcher: socket.socket, streams: list[int], arguments: list[str], folder: str, environment: dict[str, str]
) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for number, stream in enumerate(streams, 1):
            os.dup2(stream, number)
        os.chdir(folder)
        os.environ.update(environment)
        threading.Thread(target=_end_with, args=[launcher], daemon=True).start()
        gc.enable()
        status = job.main(*arguments)
        sys.stderr.flush()
        launcher.sendall(bytes([status]))
    finally:
        os._exit(0)


def _take(listener: socket.socket) -> None:
    launcher = listener.accept()[0]
    with launcher, launcher.makefile("rb") as request:
        streams = socket.recv_fds(launcher, 1, 2)[1]
        try:
            arguments, folder, environment = marshal.load(request)
            # A fault in the script is left for the job to meet again, and to report.
            with contextlib.suppress(Exception):
                job.script_main(arguments[0])
            gc.freeze()
            if not os.fork():
                listener.close()
                _work(launcher, streams, arguments, folder, environment)
        finally:
            for stream in streams:
                os.close(stream)


def _reap(*_: object) -> None:
    """Waiting for a job, rather than ignoring its end, keeps its time and memory in the run's accounts."""
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, _reap)
    # The server only imports, so to search for garbage would waste time.
    gc.disable()
    job.prepare()
    ahead = list(AHEAD)
    while True:
        ready = select.select([listener, sys.stdin], [], [], 0 if ahead else None)[0]
        if sys.stdin in ready:
            return
        if ready:
            # A launcher may be cancelled while it sends its request.
            with contextlib.suppress(OSError, EOFError):
                _take(listener)
        elif ahead:
            with contextlib.suppress(Exception):
                import_module(ahead.pop(0))


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
