"""Read the manual's blocks of code, and follow a page as its reader would.

This imports nothing of fertcast's, so it can also follow a page with a fertcast that was installed from a wheel.
"""

import contextlib
import io
import math
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).parents[1] / "docs"
TUTORIALS = [DOCS / "first-forecast.md", *sorted(DOCS.glob("tutorial-*.md"))]
# A block is a file for the reader to save if the sentence before it ends in: as `NAME`:
BLOCK = re.compile(r"(?:as\s`([^`]+)`:\n\n)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"\d(?:,?\d)*(?:\.\d+)?")
# Other versions of the libraries can change the last digits of a result.
TOLERANCE = 0.01
PROGRAMS = {"fertcast": [sys.executable, "-m", "fertcast"], "python": [sys.executable]}


class Block(NamedTuple):
    saved_as: str
    language: str
    text: str


def blocks_of(page):
    return [Block(*match) for match in BLOCK.findall(page.read_text(encoding="utf-8"))]


def commands_in(text):
    return [shlex.split(line, comments=True) for line in text.replace("\\\n", " ").splitlines()]


def _is_same_number(shown, printed):
    if len(shown) == 4 and shown.isdigit():
        # A year.
        return shown == printed
    # A rounding may fall the other way. A whole number may be a count, and gets no such room.
    last_decimal = 1.01 * 10 ** -len(shown.partition(".")[2]) if "." in shown else 0
    values = (float(number.replace(",", "")) for number in (shown, printed))
    return math.isclose(*values, rel_tol=TOLERANCE, abs_tol=last_decimal)


def is_printed(line, output):
    """Whether the output has a line with the same words, and with the same numbers but for their last digits."""
    words, numbers = NUMBER.sub("0", line).split(), NUMBER.findall(line)
    return any(
        NUMBER.sub("0", other).split() == words and all(map(_is_same_number, numbers, NUMBER.findall(other)))
        for other in output.splitlines()
    )


def _run(words, folder, mirror, programs):
    program, *arguments = (f"mirror={mirror}" if word == "download=true" else word for word in words)
    done = subprocess.run(
        [*programs[program], *arguments], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert done.returncode == 0 and "Traceback" not in done.stdout, done.stdout
    return done.stdout


def follow(page, folder, mirror=None, programs=PROGRAMS):
    """Save the page's files, and run its commands and its Python, in order. `mirror` takes the place of the network.

    Returns each block of output that the page shows, with what the step before it really printed.
    """
    names, output, shown_and_printed = {}, "", []
    for block in blocks_of(page):
        if block.saved_as:
            (folder / block.saved_as).write_text(block.text, encoding="utf-8")
        elif block.language == "sh":
            output = "".join(_run(words, folder, mirror, programs) for words in commands_in(block.text))
        elif block.language == "python":
            with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(block.text, names)
            output = printed.getvalue()
        elif block.language == "text":
            shown_and_printed.append((block.text, output))
    return shown_and_printed
