"""One run at a time in a folder, and a clean start after one that was killed."""

import fcntl
import os
import shutil
from pathlib import Path

from fertcast.errors import InputError
from support.job import STAGING_PREFIX

STATE = Path(".snakemake")


def claim() -> None:
    """Hold a lock that ends with the process. Any lock of Snakemake's own is then a killed run's."""
    STATE.mkdir(exist_ok=True)
    # Left open on purpose: closing it would release the lock.
    descriptor = os.open(STATE / "fertcast-lock", os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(
            f"another run is working in {Path.cwd()}. Wait for it to end, then run the same command again."
        ) from None
    except OSError:
        return  # A file system without such locks: Snakemake's own still guard the outputs.
    for stale in (STATE / "locks").glob("*.lock"):
        stale.unlink()


def remove_partial_outputs() -> None:
    for root in (Path("results"), Path("resources/raw")):
        for folder in list(root.rglob(f"{STAGING_PREFIX}*")):
            shutil.rmtree(folder, ignore_errors=True)
