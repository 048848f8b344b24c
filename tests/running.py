"""Run the workflow as a user does, and see what it did."""

import os
import re
import shutil
import subprocess
import sys

from fertcast.locations import PROJECT

FERTCAST = [sys.executable, "-m", "fertcast", "run"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def run(folder, *arguments, command=FERTCAST, succeeds=True, cores=2, **options):
    """The run's output, which never holds a traceback."""
    done = subprocess.run(
        [*command, *(["--cores", str(cores)] if cores else []), *map(str, arguments)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
        **options,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    assert "Traceback" not in done.stdout, done.stdout
    return done.stdout


def rules_in(output):
    return set(re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", output, re.MULTILINE)) - {"all"}


def tables(folder):
    """Every result that a user reads, but for the batches' own files."""
    results = folder / "results"
    files = [file for file in results.rglob("*.csv") if "stages" not in file.relative_to(results).parts]
    assert files
    return {str(file.relative_to(results)): file.read_bytes() for file in files}


def copy_checkout(target):
    ignored = shutil.ignore_patterns("raw", "__pycache__")
    for name in ("src", "scripts", "workflow", "resources", "profiles"):
        shutil.copytree(PROJECT / name, target / name, ignore=ignored)
    for name in ("Snakefile", "pyproject.toml", "constraints.txt", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(PROJECT / name, target / name)
    return target


def backdate(path):
    os.utime(path, (1e9, 1e9))
