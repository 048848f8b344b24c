"""One public source, checked against its pinned SHA-256."""

from pathlib import Path

from fertcast.files.retrieval import fetch


def main(target: Path, url: str, sha256: str, mirror: str | None) -> None:
    target.write_bytes(fetch(target.name, url, sha256, mirror))
