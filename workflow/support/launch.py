"""The command of every job: launch.py SCRIPT OPTIONS FILES LOG.

It hands the job to the run's warm server, and does it itself where there is none, as on a cluster.
It starts anew for every job, so it imports as little as it can.
"""

import marshal
import os
import socket
import sys

ADDRESS = "FERTCAST_WARM"


def _by_the_server(arguments: list[str]) -> int | None:
    try:
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(os.environ[ADDRESS])
        socket.send_fds(connection, [b"."], [1, 2])
        connection.sendall(marshal.dumps((arguments, os.getcwd(), dict(os.environ))))  # noqa: PTH109
    except (KeyError, OSError):
        return None
    try:
        status = connection.recv(1)
    except OSError:
        status = b""
    if not status:
        print("The job was killed, perhaps for lack of memory. A smaller `batch_size` needs less.", file=sys.stderr)
    return status[0] if status else 1


def main(arguments: list[str]) -> int:
    status = _by_the_server(arguments)
    if status is None:
        os.execv(sys.executable, [sys.executable, __file__.removesuffix("launch.py") + "job.py", *arguments])
    return status


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
