"""Hashes of code and of data, for a job's params.

By itself, Snakemake notices neither an edited module of the library nor a revised file that has an older date.
"""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from fertcast.locations import PACKAGE

# Much quicker than parsing, and it also finds the modules that the registry names in strings.
_DOTTED = re.compile(r"\bfertcast((?:\.\w+)+)")
_FROM = re.compile(r"from fertcast((?:\.\w+)*) import (\([^)]*\)|.*)")


@cache
def _module_files(dotted: str) -> list[Path]:
    parts = dotted.strip(".").split(".")
    stems = [PACKAGE.joinpath(*parts[:length]) for length in range(1, len(parts) + 1)]
    return [file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()]


@cache
def _source(file: Path) -> str:
    return file.read_text(encoding="utf-8")


@cache
def _mentioned(file: Path) -> set[Path]:
    source = _source(file)
    names = set(_DOTTED.findall(source))
    for package, imported in _FROM.findall(source):
        if PACKAGE.joinpath(*package.split(".")).is_dir():
            names.update(f"{package}.{name}" for name in re.findall(r"\w+", imported))
    return {module for name in names for module in _module_files(name)}


def library_files(script: Path) -> list[Path]:
    """The script and every module of the library that it reaches."""
    reached, waiting = {script}, [script]
    while waiting:
        new = _mentioned(waiting.pop()) - reached
        reached |= new
        waiting += new
    return sorted(reached)


def file_digest(path: Path) -> str:
    """SHA-256 of a file, or of the files in a folder."""
    if path.is_dir():
        return _joined(file_digest(file) for file in sorted(path.rglob("*")) if file.is_file())
    if not path.exists():
        return "absent"
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


# A run hashes each file once, before any job reads it. A file that is edited during the run then reruns its jobs.
_first_digest = cache(file_digest)


def _joined(digests: Iterable[str]) -> str:
    return hashlib.sha256(" ".join(digests).encode()).hexdigest()[:16]


def digest(paths: Iterable[Path]) -> str:
    """One short hash of these files. Their order counts, so that two files that trade their contents are noticed."""
    return _joined(map(_first_digest, paths))


@cache
def code_digest(script: Path) -> str:
    """The hash of a script and of all that it reaches in the library."""
    return digest(library_files(script))


@cache
def reads_the_calendar(script: Path) -> bool:
    """Whether the script's results may depend on the date, as they do where a year counts only once it has ended."""
    return any("date.today()" in _source(file) for file in library_files(script))
