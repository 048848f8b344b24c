"""How a rule calls its script: `params: **step(...)` and `shell: RUN`."""

import json
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from fertcast.locations import PACKAGE, PROJECT, RESOURCES
from support.fingerprint import code_digest, digest

# -S skips the site packages, which only a job without a warm server needs.
_RUNNER = shlex.join([sys.executable, "-S", str(PROJECT / "workflow" / "support" / "launch.py")])
RUN = _RUNNER.replace("{", "{{").replace("}", "}}") + (
    " {params.script} {params.options:q} {params.files:q} {params.record:q} {log:q}"
)

Watched = Iterable[str | Path | None]


def _resolved(value: Any, wildcards: Any) -> Any:
    return value(wildcards) if callable(value) else value


class Step:
    """Called with a job's wildcards, it gives the job's options as JSON."""

    def __init__(self, script: str, watch: Watched | Callable[[Any], Watched], options: dict[str, Any]) -> None:
        self._script, self._watch, self._options = script, watch, options

    def __call__(self, wildcards: Any) -> str:
        return json.dumps({name: _resolved(value, wildcards) for name, value in self._options.items()})

    def watched(self, wildcards: Any) -> list[Path]:
        return list(dict.fromkeys(Path(path) for path in _resolved(self._watch, wildcards) if path))

    def fingerprint(self, wildcards: Any) -> str:
        code = code_digest(PROJECT / "scripts" / f"{self._script}.py")
        return f"{code} {digest(self.watched(wildcards))} {self(wildcards)}"


def declarable_files(watch: Watched | Callable[[Any], Watched], wildcards: Any) -> list[str]:
    """Those of the watched files that are the user's, and that Snakemake can take as inputs."""
    paths = dict.fromkeys(Path(path) for path in _resolved(watch, wildcards) if path)
    files = [file for path in paths for file in (sorted(path.rglob("*")) if path.is_dir() else [path])]
    return [str(file) for file in files if file.is_file() and _is_declarable(file)]


def _is_declarable(file: Path) -> bool:
    is_shipped = file.is_relative_to(RESOURCES) or file.is_relative_to(PACKAGE)
    # Snakemake would remake a file under results/, and would take braces and angles for its own variables.
    return not is_shipped and file.parts[0] != "results" and not set("{}<") & set(str(file))


def _named(files: Any) -> dict[str, Any]:
    return {name: str(path) if isinstance(path, str) else list(path) for name, path in files.items()}


def step(script: str, watch: Watched | Callable[[Any], Watched] = (), **options: Any) -> dict[str, Any]:
    """Params that make a job call `main` in scripts/<script>.py with its named inputs, outputs and options.

    The job reruns when an option changes, or the code that the script reaches, or the content of a file
    or folder in `watch`. An option, and `watch`, may be a function of the wildcards. Name a user's file
    in `watch`, which makes it an input too, and pass it as an option. An input without a name only has
    to be there first.
    """
    return {
        "script": script,
        "options": Step(script, watch, options),
        "files": lambda wildcards, input, output: json.dumps([_named(input), _named(output)]),
    }
