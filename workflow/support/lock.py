"""One run at a time in a folder.

The profiles switch Snakemake's own locks off. Those outlive a killed run, and do not say whose they are, so nobody
could remove them safely. The operating system releases this lock when the run ends, however it ends.
"""

import atexit
import fcntl
import os
from pathlib import Path

from fertcast.errors import InputError

LOCK = Path(".snakemake/fertcast-lock")


def lock_folder() -> None:
    """Hold the lock until this process ends, or refuse to go on if another run holds it."""
    refusal = f"another run is working in {Path.cwd()}. Wait for it to end, then run the same command again."
    # The file stays open, because closing it would release the lock.
    descriptor = os.open(LOCK, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(refusal) from None
    except OSError:
        # Some network file systems have no such locks. A file then stands for the lock.
        marker = LOCK.with_name("fertcast-running").absolute()
        try:
            marker.touch(exist_ok=False)
        except FileExistsError:
            raise InputError(f"{refusal} If that run was killed, delete {marker}.") from None
        atexit.register(marker.unlink, missing_ok=True)
