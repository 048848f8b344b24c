"""A job reruns when its fingerprint has changed, whatever --rerun-triggers says.

The fingerprint covers the job's code, its options, the content of the files that it watches, and the names of
its inputs. A job that succeeds records it. Planning changes nothing on disk, so a dry run stays one.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local

from fertcast.locations import PROJECT
from support.folder import STATE
from support.steps import Step


def _declared(inputs: list[Any], wildcards: Any) -> str:
    # Snakemake wraps a function that has a flag, such as `unpack`, twice.
    functions = [getattr(getattr(item, "_file", item), "callable", None) or item for item in inputs]
    return json.dumps([item(wildcards) if callable(item) else item for item in functions], default=str)


def keep_fresh(rule: Any, workflow: Any) -> None:
    """Add the user's files to the inputs of a rule that calls `step`, and the record to its params."""
    step = getattr(rule.params, "options", None)
    if not isinstance(step, Step):
        return
    inputs, outputs = list(rule.input), list(rule.output)

    def record(wildcards: Any) -> tuple[Path, str]:
        name = hashlib.sha256(outputs[0].apply_wildcards(wildcards).encode(errors="replace")).hexdigest()[:24]
        content = f"{step.fingerprint(wildcards)} {_declared(inputs, wildcards)}"
        return STATE / "fertcast" / name, hashlib.sha256(content.encode()).hexdigest()[:24]

    def users_files(wildcards: Any) -> list[str]:
        file, fingerprint = record(wildcards)
        made = [output.apply_wildcards(wildcards) for output in outputs]
        stale = file.read_text() != fingerprint if file.exists() else any(Path(path).exists() for path in made)
        if stale and workflow.is_main_process and workflow.dag is not None:
            workflow.dag.forcefiles.update(made)
        # Their content counts and not their dates, and a module's prefix is not for them.
        return [ancient(local(str(path))) for path in step.watched(wildcards) if _is_users(path)]

    rule.set_input(users_files)
    rule.set_params(record=lambda wildcards: json.dumps(record(wildcards), default=str))


def _is_users(path: Path) -> bool:
    shipped = path.is_relative_to(PROJECT / "resources") or path.is_relative_to(PROJECT / "src")
    # Snakemake would take braces for wildcards, and would remake a file under results/.
    return path.is_file() and not shipped and not {"{", "}"} & set(str(path)) and "results" not in path.parts[:1]
