"""What a run through a cluster executor needs of the installation."""

import os
import shlex
import sys


def require_plain_interpreter() -> None:
    """Snakemake's executors leave the interpreter's path unquoted, and their jobs then fail without a word."""
    if shlex.quote(ascii_part := sys.executable.encode("ascii", "ignore").decode()) != ascii_part:
        python = os.path.relpath(sys.executable, sys.prefix)
        sys.exit(
            f"fertcast stopped: a cluster job cannot start {sys.executable}, whose path has a space or a shell's "
            f"sign. Run `ln -s {shlex.quote(sys.prefix)} ~/fertcast-env`, then give the same arguments to "
            f"`~/fertcast-env/{python} -m fertcast run`."
        )
