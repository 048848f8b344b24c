"""From a file to its sheets: what it is, is told from its first bytes and never from its name."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.frames import frame_grid, parquet_grid, stata_grid
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.json_files import json_tables
from fertcast.reading.formats.pc_axis import PC_AXIS_START, pc_axis_grid
from fertcast.reading.formats.text import text_grid
from fertcast.reading.formats.workbooks import open_workbook
from fertcast.reading.wording import listing, quote

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# Before Stata 13, a file starts with the number of its format, its byte order and a 1.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_R_DATA = re.compile(rb"RD[XA]\d\n|X\n\0\0\0[\x02\x03]")
_JSON = re.compile(rb'\s*(?:\[\s*)?\{\s*"')
_DEEPEST_NESTING = 3
_OTHER_FORMATS = {
    "a PDF": rb"%PDF",
    "a web page or XML": rb"\s*<(?:!doctype|html|\?xml|table|head|meta)",
    "a 7z or RAR archive": rb"7z\xbc\xaf|Rar!",
    "an Arrow or SPSS file": rb"ARROW1|\$FL[23]",
}


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, an archive's member, or a whole text file (whose name is empty)."""

    name: str
    load: Callable[[], Grid]
    hidden: bool = False


def open_sheets(source: str | Path | pd.DataFrame) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        return [Sheet("", partial(frame_grid, source))]
    path = Path(source)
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
        for signature, opener in _COMPRESSIONS.items():
            if re.match(signature, content):
                return self.sheets(self._decompress(content, opener), name, depth + 1)
        if content.startswith(_ZIP):
            return self._unzip(content, name, depth)
        if content.startswith(_OLD_EXCEL):
            return _workbook_sheets(content, name)
        if content.startswith(_PARQUET):
            return [Sheet(name, partial(parquet_grid, content))]
        if _STATA.match(content):
            return [Sheet(name, partial(stata_grid, content))]
        if _JSON.match(_start(content)):
            tables = json_tables(content)
            return [Sheet(_inside(name, title) if len(tables) > 1 else name, load) for title, load in tables.items()]
        return [Sheet(name, partial(_plain_grid, content))]

    def _spend(self, size: int) -> None:
        self.unpacked += size
        limits.require(self.unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")

    def _decompress(self, content: bytes, opener: Callable[[io.BytesIO], Any]) -> bytes:
        # Measured before anything is kept, because a compressed file's stated size cannot be relied on.
        with _unpacking(), opener(io.BytesIO(content)) as stream:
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
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError) as error:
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
    if _R_DATA.match(content):
        raise InputError(
            "it is a data file of R, which is not read; in R, load it with load() or readRDS(), and save the table "
            'with write.csv(table, "table.csv", row.names = FALSE)'
        )
    for kind, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"it is {kind}, which is not read; download or save the table as CSV or xlsx")
    return text_grid(content)
