"""From a file to its sheets: what it is, is told from its first bytes and never from its name."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

import pandas as pd

from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.frames import frame_grid, parquet_grid
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.json_stat import datasets, json_stat_grid
from fertcast.reading.formats.pc_axis import PC_AXIS_START, pc_axis_grid
from fertcast.reading.formats.text import text_grid
from fertcast.reading.formats.workbooks import open_workbook
from fertcast.reading.wording import listing, quote

_ZIP, _GZIP, _OLD_EXCEL = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_JSON = re.compile(rb'\s*(?:\[\s*)?\{\s*"')
_DEEPEST_NESTING = 3
_OTHER_FORMATS = {
    "a PDF": rb"%PDF",
    "a web page or XML": rb"\s*<(?:!doctype|html|\?xml|table|head|meta)",
    "an archive other than zip or gzip": rb"7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ",
    "a binary data file": rb"ARROW1|RDX\d|<stata_dta|\$FL2",
}


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, an archive's member, or a whole text file (whose name is empty)."""

    name: str
    load: Callable[[], Grid]
    hidden: bool = False


def open_sheets(path: Path | pd.DataFrame) -> list[Sheet]:
    if isinstance(path, pd.DataFrame):
        return [Sheet("", partial(frame_grid, path))]
    try:
        if not path.is_file():
            problem = "it is not a file" if path.exists() else "there is no such file"
            raise InputError(f"{problem}; check the path")
        limits.require(path.stat().st_size, limits.FILE_BYTES, "bytes in a file")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror}); check the path and its permissions") from error
    return _Unpacker().sheets(content, "", 0)


def named_sheet(sheets: list[Sheet], wanted: str | int, key: str) -> Sheet:
    """The sheet of that name or, failing that, at that place, counted from 1. `key` is the setting that asks."""
    text = str(wanted).strip()
    if not sheets[0].name:
        raise InputError(f"`{key}` is {quote(text)}, but the file has no sheets; leave `{key}` out")
    for spelling in (str, str.casefold, lambda name: PurePosixPath(name).name.casefold(), _stem):
        found = [sheet for sheet in sheets if spelling(sheet.name.strip()) == spelling(text)]
        if len(found) == 1:
            return found[0]
    if text.isdecimal() and 1 <= int(text) <= len(sheets):
        return sheets[int(text) - 1]
    names = listing((sheet.name for sheet in sheets), 40)
    raise InputError(f"there is no sheet {quote(text)}; set `{key}` to one of {names}")


def _stem(name: str) -> str:
    return re.sub(r"\.[a-z]{2,7}$", "", PurePosixPath(name).name.casefold())


class _Unpacker:
    """Opens archives within one budget of unpacked bytes."""

    def __init__(self) -> None:
        self.unpacked = 0

    def sheets(self, content: bytes, name: str, depth: int) -> list[Sheet]:
        limits.require(depth, _DEEPEST_NESTING, "archives inside each other")
        if content.startswith(_GZIP):
            return self.sheets(self._gunzip(content), name, depth + 1)
        if content.startswith(_ZIP):
            return self._unzip(content, name, depth)
        if content.startswith(_OLD_EXCEL):
            return _workbook_sheets(content, name)
        if content.startswith(_PARQUET):
            return [Sheet(name, partial(parquet_grid, content))]
        if _JSON.match(_start(content)):
            found = datasets(content)
            titles = [_inside(name, title) if len(found) > 1 else name for title in found]
            return [
                Sheet(title, partial(json_stat_grid, own)) for title, own in zip(titles, found.values(), strict=True)
            ]
        return [Sheet(name, partial(_plain_grid, content))]

    def _spend(self, size: int) -> None:
        self.unpacked += size
        limits.require(self.unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")

    def _gunzip(self, content: bytes) -> bytes:
        # Measured before anything is kept, because a gzip file's stated size cannot be relied on.
        with _unpacking(), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            while block := stream.read(1 << 22):
                self._spend(len(block))
            stream.seek(0)
            return stream.read()

    def _unzip(self, content: bytes, name: str, depth: int) -> list[Sheet]:
        with _unpacking(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not _is_clutter(member)]
            limits.require(len(members), limits.MEMBERS, "files in an archive")
            self._spend(sum(member.file_size for member in members))
            names = {member.filename for member in members}
            if names & {"xl/workbook.xml", "xl/workbook.bin"} or {"mimetype", "content.xml"} <= names:
                return _workbook_sheets(content, name, archive)
            sheets = []
            for member in members:
                with archive.open(member) as stream:
                    inner = stream.read(member.file_size)
                try:
                    sheets += self.sheets(inner, _inside(name, member.filename), depth + 1)
                except InputError as error:
                    # A damaged or foreign document may lie beside the table.
                    if isinstance(error, limits.TooLarge) or len(members) == 1:
                        raise
        if not sheets:
            raise InputError("the archive holds no table; download it again")
        return sheets


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"it cannot be unpacked ({error}); download it again, or unpack it yourself") from error


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    return member.filename.endswith("/") or "__MACOSX" in path.parts or path.name.startswith((".", "~$"))


def _inside(outer: str, inner: str) -> str:
    return f"{outer}/{inner}" if outer else inner


def _workbook_sheets(content: bytes, name: str, archive: zipfile.ZipFile | None = None) -> list[Sheet]:
    book = open_workbook(content, archive)
    return [Sheet(_inside(name, title), partial(book.grid, title), hidden) for title, hidden in book.hidden.items()]


def _start(content: bytes) -> bytes:
    """The first characters, if they are ASCII in any Unicode encoding."""
    return content[:800].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")


def _plain_grid(content: bytes) -> Grid:
    start = _start(content)
    if PC_AXIS_START.match(start):
        return pc_axis_grid(content)
    for kind, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"it is {kind}, which is not read; download or save the table as CSV or xlsx")
    return text_grid(content)
