"""The list of the files that fertcast wrote under results/, which tells them from the user's own."""

import contextlib
import itertools
import json
from collections.abc import Callable, Iterable
from pathlib import Path

from support.fingerprint import file_digest

LIST_NAME = ".fertcast-files.json"


class ResultList:
    """Each file that fertcast wrote, with the hash of its content.

    While a run may be writing a file, its hash is None. The file then counts as fertcast's whatever it holds, so
    that the work of a killed run is not taken for the user's.
    """

    def __init__(self, results: Path, was_written_earlier: Callable[[Path], bool]) -> None:
        """Read the list. If there is none, begin with the files in `results` that `was_written_earlier` accepts."""
        self._results = results
        self._hashes: dict[Path, str | None]
        try:
            listed = json.loads((results / LIST_NAME).read_text(encoding="utf-8"))
            self._hashes = {results / name: digest for name, digest in listed.items()}
        except (FileNotFoundError, ValueError):
            self._hashes = {path: file_digest(path) for path in results.rglob("*") if was_written_earlier(path)}

    def make_way_for(self, outputs: Iterable[Path]) -> dict[Path, Path]:
        """Set aside what the user put in place of these outputs or edited. Returns each such file's new name."""
        new_names = {}
        for path in sorted(self._in_results(outputs)):
            is_cache = "stages" in path.relative_to(self._results).parts
            if path.exists() and not is_cache and not self._is_ours(path):
                new_names[path] = path.rename(_unused_name(path))
            self._hashes[path] = None
        self._save()
        return new_names

    def record(self, outputs: Iterable[Path]) -> None:
        """Add the outputs that a run has written, and forget the files that are gone."""
        hashes = self._hashes | dict.fromkeys(self._in_results(outputs))
        self._hashes = {path: digest or file_digest(path) for path, digest in hashes.items() if path.exists()}
        self._save()

    def remove_all_but(self, wanted: set[Path], folders: list[Path]) -> None:
        """Remove the listed files in these folders that are not wanted, unless the user has edited them."""
        for path in [path for path in self._hashes if path not in wanted]:
            if any(map(path.is_relative_to, folders)) and path.is_file() and self._is_ours(path):
                path.unlink()
                del self._hashes[path]
                with contextlib.suppress(OSError):
                    path.parent.rmdir()
        self._save()

    def _in_results(self, paths: Iterable[Path]) -> list[Path]:
        return [path for path in paths if path.is_relative_to(self._results)]

    def _is_ours(self, path: Path) -> bool:
        return path in self._hashes and (self._hashes[path] is None or self._hashes[path] == file_digest(path))

    def _save(self) -> None:
        if not self._hashes:
            return
        listed = {str(path.relative_to(self._results)): digest for path, digest in self._hashes.items()}
        self._results.mkdir(parents=True, exist_ok=True)
        draft = self._results / f"{LIST_NAME}.new"
        draft.write_text(json.dumps(listed, indent=1, sort_keys=True), encoding="utf-8")
        draft.replace(self._results / LIST_NAME)


def _unused_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.set-aside-{number}{path.suffix}") for number in itertools.count(1))
    return next(name for name in names if not name.exists())
