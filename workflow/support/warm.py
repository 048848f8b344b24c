"""Start and stop the warm server, which spares each local job the time of importing its libraries."""

import atexit
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from support.launch import ADDRESS

_running: list[tuple[subprocess.Popen[bytes], str]] = []


def start() -> None:
    """Jobs run without it wherever it cannot start. Only Linux can fork safely with numpy loaded."""
    if _running or sys.platform != "linux":
        return
    try:
        # Only its owner can enter this folder, and so reach the socket.
        folder = tempfile.mkdtemp(prefix="fertcast-")
    except OSError:
        return
    try:
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(f"{folder}/jobs")
            listener.listen(socket.SOMAXCONN)
            command = [sys.executable, "-m", "support.server", str(listener.fileno())]
            # It ends when this pipe closes, even if Snakemake is killed.
            server = subprocess.Popen(
                command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], cwd=Path(__file__).parents[1]
            )
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
        return
    _running.append((server, folder))
    os.environ[ADDRESS] = f"{folder}/jobs"
    atexit.register(stop)


def stop() -> None:
    os.environ.pop(ADDRESS, None)
    while _running:
        server, folder = _running.pop()
        server.kill()
        server.communicate()
        shutil.rmtree(folder, ignore_errors=True)
