"""One public source, checked against its pinned SHA-256."""

from pathlib import Path

from fertcast.files.retrieval import fetch, set_aside_if_wrong, sources


def main(target: Path, name: str, folder: str, mirror: str | None) -> None:
    source = sources()[name]
    target.write_bytes(fetch(source, Path(folder), mirror))
    set_aside_if_wrong(source, Path(folder))
