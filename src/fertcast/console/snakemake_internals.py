"""All that fertcast uses of Snakemake beyond its manual, with the reason for each name."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any


def remake(workflow: Any, files: Iterable[Path]) -> None:
    """Have these files made again, as --forcerun does.

    `dag.forcefiles`: a damaged download exists and has no inputs, so nothing that Snakemake compares has changed.
    """
    workflow.dag.forcefiles.update(map(str, files))
