"""How a rule calls its script: `params: **step(...)` and `shell: RUN`."""

import json
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from fertcast.locations import PROJECT
from support.fingerprint import digest, library_files

_RUNNER = shlex.join([sys.executable, str(PROJECT / "workflow" / "support" / "job.py")])
RUN = _RUNNER.replace("{", "{{").replace("}", "}}") + " {params.script} {params.options:q} {params.files:q} {log:q}"

Watched = Iterable[str | Path | None]


def step(script: str, watch: Watched | Callable[[Any], Watched] = (), **options: Any) -> dict[str, Any]:
    """Params that make a job call `main` in scripts/<script>.py with its named inputs, outputs and options.

    The job reruns when an option changes, or the code that the script reaches, or the content of a file
    or folder in `watch`. An option, and `watch`, may be a function of the wildcards. Name a user's file
    in `watch` and pass it as an option: as an input, it would rerun the job whenever it is touched.
    An input without a name only has to be there first.
    """

    def resolved(value: Any, wildcards: Any) -> Any:
        return value(wildcards) if callable(value) else value

    def named(files: Any) -> dict[str, Any]:
        return {name: str(path) if isinstance(path, str) else list(path) for name, path in files.items()}

    def content(wildcards: Any) -> str:
        watched = [Path(path) for path in resolved(watch, wildcards) if path]
        return f"{digest(library_files(PROJECT / 'scripts' / f'{script}.py'))} {digest(watched)}"

    return {
        "script": script,
        "content": content,
        "options": lambda wildcards: json.dumps({k: resolved(v, wildcards) for k, v in options.items()}),
        "files": lambda wildcards, input, output: json.dumps([named(input), named(output)]),
    }
