"""Fetch a public source, and accept it only if its SHA-256 is the pinned one."""

import hashlib
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from fertcast.errors import InputError

TIMEOUT_SECONDS = 60
MOST_BYTES = 100_000_000


def verify(content: bytes, sha256: str, place: str, remedy: str) -> None:
    found = hashlib.sha256(content).hexdigest()
    if found != sha256:
        raise InputError(f"{place} is cut off or altered: its SHA-256 is {found}, not {sha256}. {remedy}")


def fetch(name: str, url: str, sha256: str, mirror: str | None = None) -> bytes:
    """The source's bytes, from the `mirror` folder if there is one and from `url` otherwise."""
    place = str(Path(mirror).expanduser() / name) if mirror else url
    remedy = f"Download {url} by hand, save it as resources/raw/{name}, and run again."
    try:
        with Path(place).open("rb") if mirror else urlopen(url, timeout=TIMEOUT_SECONDS) as stream:
            content = stream.read(MOST_BYTES)
    except (OSError, HTTPException) as error:
        raise InputError(f"{place} could not be retrieved ({error}). {remedy}") from error
    verify(content, sha256, place, remedy)
    return content
