"""Content hashes: Snakemake notices neither an edited module nor a changed but older file."""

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
def _mentioned(file: Path) -> set[Path]:
    source = file.read_text(encoding="utf-8")
    names = set(_DOTTED.findall(source))
    for package, imported in _FROM.findall(source):
        if PACKAGE.joinpath(*package.split(".")).is_dir():
            names.update(f"{package}.{name}" for name in re.findall(r"\w+", imported))
    return {module for name in names for module in _module_files(name)}


def library_files(script: Path) -> list[Path]:
    """The script and every module of the library that it reaches."""
    found, waiting = {script}, [script]
    while waiting:
        new = _mentioned(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


@cache
def file_digest(path: Path) -> str:
    """SHA-256 of a file, or of the files in a folder."""
    if path.is_dir():
        return digest(sorted(file for file in path.rglob("*") if file.is_file()))
    if not path.exists():
        return "absent"
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def digest(paths: Iterable[Path]) -> str:
    """The order counts, so that two files that trade their contents are noticed."""
    return hashlib.sha256(" ".join(map(file_digest, paths)).encode()).hexdigest()[:16]


@cache
def code_digest(script: Path) -> str:
    return digest(library_files(script))
