"""How a rule calls its script: `params: **step(...)` and `shell: RUN`."""

import datetime
import json
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from fertcast.locations import PACKAGE, PROJECT, RESOURCES
from support.fingerprint import code_digest, digest, reads_the_calendar

# -S skips the site packages, which only a job without a warm server needs.
_RUNNER = shlex.join([sys.executable, "-S", str(PROJECT / "workflow" / "support" / "launch.py")])
RUN = _RUNNER.replace("{", "{{").replace("}", "}}") + (" {params.script} {params.options:q} {params.files:q} {log:q}")

Paths = Iterable[str | Path | None]
Watch = Paths | Callable[[Any], Paths]


def _resolved(value: Any, wildcards: Any) -> Any:
    return value(wildcards) if callable(value) else value


def _watched_paths(watch: Watch, wildcards: Any) -> list[Path]:
    return list(dict.fromkeys(Path(path) for path in _resolved(watch, wildcards) if path))


def declarable_files(watch: Watch, wildcards: Any) -> list[str]:
    """Those of the watched files that are the user's, and that Snakemake can take as inputs."""
    paths = _watched_paths(watch, wildcards)
    files = [file for path in paths for file in (sorted(path.rglob("*")) if path.is_dir() else [path])]
    return [str(file) for file in files if file.is_file() and _is_declarable(file)]


def _is_declarable(file: Path) -> bool:
    is_shipped = file.is_relative_to(RESOURCES) or file.is_relative_to(PACKAGE)
    # Snakemake would remake a file under results/, and would take braces and angles for its own variables.
    return not is_shipped and file.parts[0] != "results" and not set("{}<") & set(str(file))


def _named(files: Any) -> dict[str, Any]:
    return {name: str(path) if isinstance(path, str) else list(path) for name, path in files.items()}


def step(script: str, watch: Watch = (), **options: Any) -> dict[str, Any]:
    """Params that make a job call `main` in scripts/<script>.py with its named inputs, outputs and options.

    Snakemake reruns a job whose params have changed. These hold the options, a hash of the code that the script
    reaches, and a hash of the files and folders in `watch`. An option, and `watch`, may be a function of the
    wildcards. An input without a name is not passed to the script.

    A user's file stands in three places: in `watch`, in an option, and in the input `watched_inputs(watch)`.
    """
    file = PROJECT / "scripts" / f"{script}.py"
    return {
        "script": script,
        "options": lambda wildcards: json.dumps({name: _resolved(value, wildcards) for name, value in options.items()}),
        "files": lambda wildcards, input, output: json.dumps([_named(input), _named(output)]),
        # Snakemake's reason for a rerun shows the values that changed and not their names, so each says what it is.
        "code": lambda wildcards: f"code {code_digest(file)}",
        "data": lambda wildcards: f"data {digest(_watched_paths(watch, wildcards))}",
        "year": lambda wildcards: f"year {datetime.date.today().year}" if reads_the_calendar(file) else "any year",
    }
