"""Run one script as a job: job.py SCRIPT OPTIONS FILES LOG.

Outputs are written aside and moved into place at the end, so they appear whole or not at all. What the
script prints goes to the log. Bad input ends the job with its message and no traceback.
"""

import contextlib
import json
import os
import runpy
import shutil
import sys
import traceback
import uuid
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]
STAGING_PREFIX = ".partial-"
FAILURE_MARK = "fertcast stopped: "
# The environment variable that `--debug` sets. A job then prints to the terminal, where a debugger can be seen.
DEBUGGING = "FERTCAST_DEBUG"


def _each(value: str | list[str], convert: Callable[[str], Path]) -> Path | list[Path]:
    return convert(value) if isinstance(value, str) else [convert(path) for path in value]


def _typed_options(options: dict[str, Any], kinds: dict[str, Any]) -> dict[str, Any]:
    """An option that `main` declares as a dataclass arrives as one."""
    from fertcast.config.typed import typed

    return {
        name: typed(kinds[name], value) if is_dataclass(kinds.get(name)) else value for name, value in options.items()
    }


@cache
def script_main(script: str) -> Callable[..., None]:
    return runpy.run_path(str(PROJECT / "scripts" / f"{script}.py"))["main"]


def run(script: str, options: dict[str, Any], inputs: dict[str, Any], outputs: dict[str, Any]) -> None:
    staging = STAGING_PREFIX + uuid.uuid4().hex
    moves: dict[Path, Path] = {}

    def staged(path: str) -> Path:
        final = Path(path)
        aside = final.parent / staging / final.name
        aside.parent.mkdir(parents=True, exist_ok=True)
        moves[aside] = final
        return aside

    try:
        arguments = {name: _each(value, Path) for name, value in inputs.items()}
        arguments |= {name: _each(value, staged) for name, value in outputs.items()}
        work = script_main(script)
        work(**arguments, **_typed_options(options, work.__annotations__))
        for aside, final in moves.items():
            aside.replace(final)
            print(f"Wrote {final}")
    finally:
        for folder in {aside.parent for aside in moves}:
            shutil.rmtree(folder, ignore_errors=True)


def prepare() -> None:
    """Set up the process. This must come before any library is imported."""
    # Jobs run side by side on small matrices, where threads cost time and could change the last digits.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    # Arrow's allocator would start a thread, and the warm server can fork safely only while it has no other.
    os.environ["JE_ARROW_MALLOC_CONF"] = "background_thread:false"
    # The checkout's own library, which is the one that the fingerprints describe.
    sys.path[0] = str(PROJECT / "src")


def main(script: str, options: str, files: str, log: str) -> int:
    from fertcast.errors import InputError

    try:
        with Path(log).open("w", encoding="utf-8", buffering=1) as stream, contextlib.ExitStack() as redirections:
            if DEBUGGING not in os.environ:
                redirections.enter_context(contextlib.redirect_stdout(stream))
                redirections.enter_context(contextlib.redirect_stderr(stream))
            run(script, json.loads(options), *json.loads(files))
        return 0
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error}. Check the file and the free space on its disk, then run the same command again."
    except Exception:
        message = f"this is a fault in fertcast, not in your input.\n{traceback.format_exc()}"
    print(FAILURE_MARK + message, file=sys.stderr)
    with contextlib.suppress(OSError), Path(log).open("a", encoding="utf-8") as stream:
        print(FAILURE_MARK + message, file=stream)
    return 1


if __name__ == "__main__":
    prepare()
    sys.exit(main(*sys.argv[1:]))
