"""Stop a run that asks for more sample paths than a file may hold."""

from pathlib import Path

from fertcast.errors import InputError


def main(never: Path, reason: str) -> None:
    raise InputError(reason)
