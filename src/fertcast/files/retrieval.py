"""Public sources, accepted only if their SHA-256 is the pinned one, however they came to be on disk."""

import hashlib
import tempfile
from dataclasses import dataclass
from functools import cache
from http import HTTPStatus
from pathlib import Path
from typing import Any

import yaml

from fertcast.errors import InputError
from fertcast.locations import RESOURCES

TIMEOUT_SECONDS = 60
RETRIES = 3
MOST_BYTES = 100_000_000
CHUNK_BYTES = 100_000
PASSING_STATUSES = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


@dataclass(frozen=True)
class Source:
    name: str
    url: str
    sha256: str
    credit: str

    def is_at(self, path: Path) -> bool:
        return path.is_file() and _sha256(path) == self.sha256

    def check(self, path: Path, remedy: str) -> None:
        if (found := _sha256(path)) != self.sha256:
            raise InputError(f"{path} is cut off or altered: its SHA-256 is {found}, not {self.sha256}. {remedy}")


@cache
def sources() -> dict[str, Source]:
    listed = yaml.safe_load((RESOURCES / "sources.yaml").read_bytes())
    return {name: Source(name, **entry) for name, entry in listed.items()}


def require(wanted: list[Source], folder: Path) -> None:
    """Refuse unless all of them lie in `folder` and are right."""
    if absent := [source for source in wanted if not (folder / source.name).exists()]:
        raise InputError(
            f"this run needs public files that are not in {folder}/:\n"
            + "".join(f"  {source.url}\n" for source in absent)
            + "To fetch them, run again with `download=true` after --config. Without a network, copy them into "
            f"{folder}/, or name a folder that has them with `mirror=FOLDER`."
        )
    for source in wanted:
        path = folder / source.name
        source.check(path, f"Run again with `download=true` after --config, or save {source.url} in its place.")


def set_aside_if_wrong(source: Source, folder: Path) -> None:
    """Make way for a right copy, and lose nothing that someone saved by hand."""
    path = folder / source.name
    if path.is_file() and not source.is_at(path):
        path.replace(folder / f"{source.name}.rejected")


def fetch(source: Source, folder: Path, mirror: str | None = None) -> bytes:
    """The source's bytes: from `folder` if they are there and right, else from the `mirror`, else from its address."""
    kept = folder / source.name
    if source.is_at(kept):
        return kept.read_bytes()
    remedy = f"Download {source.url} by hand, save it as {kept}, and run again."
    place = Path(mirror).expanduser() / source.name if mirror else source.url
    try:
        if isinstance(place, str):
            return _download(source)
        source.check(place, remedy)
        return place.read_bytes()
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{place} could not be retrieved ({_cause(error)}). {remedy}") from error
    except ValueError as error:
        raise InputError(f"{place} came cut off or altered: its SHA-256 is not {source.sha256}. {remedy}") from error


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _cause(error: BaseException) -> str:
    """The first fault, without the layers that the HTTP libraries wrap around it."""
    while inner := error.__cause__ or (None if error.__suppress_context__ else error.__context__):
        error = inner
    return str(getattr(error, "strerror", None) or error)


def _download(source: Source) -> bytes:
    import pooch

    def attempt(url: str, file: str, _: Any) -> None:
        meter = _Meter(source.name)
        try:
            pooch.HTTPDownloader(meter, CHUNK_BYTES, timeout=TIMEOUT_SECONDS)(url, file, None)
        except OSError as error:
            status = getattr(getattr(error, "response", None), "status_code", None)
            if status and status < HTTPStatus.INTERNAL_SERVER_ERROR and status not in PASSING_STATUSES:
                # pooch tries again after any error of the HTTP library's own.
                raise OSError(f"the server answered {status}") from None
            raise

    with tempfile.TemporaryDirectory() as scratch:
        store = pooch.create(
            scratch, "", registry={source.name: source.sha256}, urls={source.name: source.url}, retry_if_failed=RETRIES
        )
        return Path(store.fetch(source.name, downloader=attempt)).read_bytes()


@dataclass
class _Meter:
    """What pooch takes for a progress bar. It writes lines, which the console shows from the job's log."""

    name: str
    total: int = 0
    received: int = 0
    finished: bool = False

    def update(self, count: int) -> None:
        if self.finished:
            return
        self.received += count
        if self.received > MOST_BYTES:
            raise OSError(f"it is larger than {MOST_BYTES // 10**6} MB, so it is another file")
        # No total: a server that compresses states the smaller size.
        print(f"{self.name}: {self.received / 1e6:.1f} MB received", flush=True)

    def reset(self) -> None:
        """pooch calls this at the end, and then counts the whole file again."""
        self.finished = True

    def close(self) -> None:
        print(f"{self.name}: complete", flush=True)
