"""Publish files. Snakemake deletes a failed job's outputs, so a job that may refuse its input writes elsewhere."""

import shutil
from pathlib import Path


def main(originals: list[Path], copies: list[Path]) -> None:
    for original, copy in zip(originals, copies, strict=True):
        shutil.copyfile(original, copy)
