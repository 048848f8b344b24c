"""Public sources, accepted only if their SHA-256 is the pinned one, however they came to be on disk."""

import csv
import hashlib
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import yaml

from fertcast.errors import InputError
from fertcast.locations import RESOURCES

TIMEOUT_SECONDS = 60
# Short, because a run without a network waits this long before it goes on without the optional files.
REACHING_SECONDS = 10
RETRIES = 3
MOST_BYTES = 100_000_000
CHUNK_BYTES = 100_000
PASSING_STATUSES = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
# Enough for every file that a few countries need, and still one screen.
MOST_LISTED = 20
# How a user asks for a download.
IN_WORKFLOW = "run again with `download=true` after --config"
IN_PYTHON = "call again with `download=True`"

PEOPLE_ADDRESS = (
    "https://raw.githubusercontent.com/open-numbers/ddf--gapminder--population/"
    "8606720f16f1afa47b719f951c1a3e42f83e93ad/ddf--datapoints--population--by--country--age--gender--year"
)
PEOPLE_CREDIT = "United Nations, World Population Prospects 2024 (CC BY 3.0 IGO); laid out by Gapminder"
PEOPLE_CHECKSUMS = RESOURCES / "sources-people.csv"


@dataclass(frozen=True)
class Source:
    """A public file. `name` is its path within the folder of downloads, and within a mirror."""

    name: str
    url: str
    sha256: str
    credit: str

    def is_at(self, path: Path) -> bool:
        return path.is_file() and _sha256(path) == self.sha256

    def check(self, path: Path, remedy: str) -> None:
        if (actual := _sha256(path)) != self.sha256:
            raise InputError(f"{path} is cut off or altered: its SHA-256 is {actual}, not {self.sha256}. {remedy}")


@cache
def people_sources() -> dict[int, Source]:
    """The file of each country's people by age and sex, by the UN's numeric code."""
    by_code = {}
    with PEOPLE_CHECKSUMS.open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            file = f"ddf--datapoints--population--by--country-{row['file_code']}--age--gender--year.csv"
            source = Source(f"people/{file}", f"{PEOPLE_ADDRESS}/{file}", row["sha256"], PEOPLE_CREDIT)
            by_code[int(row["country_code"])] = source
    return by_code


def all_people_as_one() -> Source:
    """One entry for the page's credits, which would otherwise list a file for every country."""
    credit = f"{PEOPLE_CREDIT}. The checksum is that of {PEOPLE_CHECKSUMS.name}, which pins each country's file"
    return Source("people/", PEOPLE_ADDRESS, _sha256(PEOPLE_CHECKSUMS), credit)


@cache
def sources() -> dict[str, Source]:
    """Every public source, by its name."""
    listed = yaml.safe_load((RESOURCES / "sources.yaml").read_bytes())
    single_files = {name: Source(name, **entry) for name, entry in listed.items()}
    return single_files | {source.name: source for source in people_sources().values()}


def require(wanted: Sequence[Source], folder: Path, how_to_download: str = IN_WORKFLOW) -> None:
    """Refuse unless all of them lie in `folder` and are right."""
    if absent := [source for source in wanted if not (folder / source.name).exists()]:
        lines = [f"this run needs public files that are not in {folder}/:"]
        lines += [f"  {source.url}" for source in absent[:MOST_LISTED]]
        if len(absent) > MOST_LISTED:
            lines.append(f"  … and {len(absent) - MOST_LISTED} more.")
        if any(source.name.startswith("people/") for source in absent):
            lines.append("The files whose names start with ddf belong in the subfolder people/.")
        lines.append(
            f"To fetch them, {how_to_download}. Without a network, copy them into {folder}/, or name a folder "
            "that has them with `mirror=FOLDER`."
        )
        raise InputError("\n".join(lines))
    for source in wanted:
        source.check(folder / source.name, f"Save {source.url} in its place, or {how_to_download}.")


def is_obtainable(source: Source, folder: Path, download: bool, mirror: str | Path | None) -> bool:
    """Whether a file that a run can do without is on disk, in the mirror, or on a server that answers."""
    if (folder / source.name).exists():
        return True
    if mirror:
        return (Path(mirror).expanduser() / source.name).exists()
    address = urlsplit(source.url)
    return download and _answers(f"{address.scheme}://{address.netloc}/")


def provide(wanted: Sequence[Source], folder: Path, download: bool, mirror: str | Path | None) -> None:
    """See that right copies lie in `folder`. This does for Python what the rule `retrieve` does for the workflow."""
    if not (download or mirror):
        require(wanted, folder, IN_PYTHON)
        return
    for source in wanted:
        if not source.is_at(folder / source.name):
            store(source, fetch(source, folder, mirror, show_progress=False), folder)


def store(source: Source, content: bytes, folder: Path) -> None:
    """Save a right copy in one step, so that another process never reads half of it."""
    path = folder / source.name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            Path(scratch, path.name).write_bytes(content)
            set_aside_if_wrong(source, folder)
            Path(scratch, path.name).replace(path)
    except OSError as error:
        raise InputError(f"{path} could not be saved ({_cause(error)}). Make {folder} a writable folder.") from error


def set_aside_if_wrong(source: Source, folder: Path) -> None:
    """Make way for a right copy, and lose nothing that someone saved by hand."""
    path = folder / source.name
    if path.is_file() and not source.is_at(path):
        path.replace(folder / f"{source.name}.rejected")


def fetch(source: Source, folder: Path, mirror: str | Path | None = None, show_progress: bool = True) -> bytes:
    """The source's bytes: from `folder` if they are there and right, else from the `mirror`, else from its address."""
    kept = folder / source.name
    if source.is_at(kept):
        return kept.read_bytes()
    remedy = f"Download {source.url} by hand, save it as {kept}, and run again."
    place = Path(mirror).expanduser() / source.name if mirror else source.url
    try:
        if isinstance(place, str):
            return _download(source, show_progress)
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


@cache
def _answers(server: str) -> bool:
    """Any answer shows that there is a network, even a refusal. A server is asked once."""
    import requests

    try:
        requests.head(server, timeout=REACHING_SECONDS)
    except requests.RequestException:
        return False
    return True


def _download(source: Source, show_progress: bool) -> bytes:
    import pooch

    def attempt(url: str, file: str, _: Any) -> None:
        meter = _Meter(source.name, show_progress)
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
    shown: bool
    total: int = 0
    received: int = 0
    finished: bool = False

    def update(self, count: int) -> None:
        if self.finished:
            return
        self.received += count
        if self.received > MOST_BYTES:
            raise OSError(f"it is larger than {MOST_BYTES // 10**6} MB, so it is another file")
        if self.shown:
            # No total: a server that compresses states the smaller size.
            print(f"{self.name}: {self.received / 1e6:.1f} MB received", flush=True)

    def reset(self) -> None:
        """pooch calls this at the end, and then counts the whole file again."""
        self.finished = True

    def close(self) -> None:
        if self.shown:
            print(f"{self.name}: complete", flush=True)
