"""From the words after `fertcast run` to Snakemake's arguments."""

import argparse
import contextlib
import io
import json
import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from snakemake.cli import get_argument_parser, parse_args, parse_config

from fertcast.config.files import has_settings
from fertcast.config.schema import project_schema
from fertcast.console.reading_flags import reading_keys, reading_parser
from fertcast.errors import InputError
from fertcast.files.retrieval import sources
from fertcast.locations import PROJECT

OUTPUT_FOLDERS = ("results", "logs", ".snakemake")
SEE_HELP = "See `fertcast run --help`."
_SETTING = re.compile(r"[A-Za-z_][\w-]*=")


def snakemake_arguments(words: Sequence[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Snakemake's parser and what it parsed, with a FILE, reading flags and KEY=VALUE words turned into config."""
    try:
        flags, words = reading_parser().parse_known_args(words)
    except argparse.ArgumentError as error:
        raise InputError(f"{error}. {SEE_HELP}") from None
    parser, arguments = _parse(words)
    for file in arguments.configfile or []:
        if not Path(file).is_file():
            raise InputError(f"--configfile names {file}, which is no file. Give one, from {Path.cwd()}.")
        has_settings(Path(file))
    folder = Path(arguments.directory or ".")
    settings: list[str] = []
    targets: list[str] = []
    files: list[str] = []
    # --config takes every word after it, and so also a FILE that comes last.
    for word in [*(arguments.config or []), *arguments.targets]:
        if _SETTING.match(word) and not Path(word).is_file():
            settings.append(_as_typed(word))
        else:
            (targets if _is_target(word, folder) else files).append(word)
    keys = reading_keys(flags) | ({"rates": _rates_file(files)} if files else {})
    for key, value in keys.items():
        if any(setting.startswith(f"{key}=") for setting in settings):
            raise InputError(f"`{key}` is given twice: as {value}, and as {key}=... Keep one of them.")
        # These are typed at the prompt, whereas a key's path starts from the run's folder.
        if key in ("rates", "exposure") and arguments.directory:
            keys[key] = str(Path(value).expanduser().absolute())
    arguments.config = [*settings, *(_setting(key, value) for key, value in keys.items())] or None
    arguments.targets = targets
    return parser, arguments


def _parse(words: Sequence[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Snakemake would name its profile here, and put a hundred lines of usage before a complaint."""
    said = io.StringIO()
    try:
        with contextlib.redirect_stderr(said):
            return _parse_in_any_order(["--snakefile", str(PROJECT / "Snakefile"), *words])
    except SystemExit as stop:
        if not stop.code:
            raise
        complaint = re.split(r": error: |^Error: ", said.getvalue(), flags=re.MULTILINE)[-1].strip()
    except Exception as error:
        complaint = str(error)
    raise InputError(f"{complaint.rstrip('.')}. {SEE_HELP}")


def _parse_in_any_order(words: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Snakemake takes targets only side by side, and so not `FILE -n horizon=20`."""
    try:
        return parse_args(words)
    except SystemExit as stop:
        later = get_argument_parser().parse_known_args(words)[1] if stop.code else []
        if not later or any(word.startswith("-") for word in later):
            raise
    parser, arguments = parse_args([word for word in words if word not in later])
    arguments.targets = [*arguments.targets, *later]
    return parser, arguments


def _is_target(word: str, folder: Path) -> bool:
    if word.isidentifier():
        return not Path(word).is_file() or word in _rule_names()
    path = (folder / word).absolute()
    outputs = [*OUTPUT_FOLDERS, *(f"resources/raw/{name}" for name in sources())]
    return any(
        path.is_relative_to((folder / output).absolute()) or path.resolve().is_relative_to((folder / output).resolve())
        for output in outputs
    )


def _rule_names() -> set[str]:
    files = [PROJECT / "Snakefile", *(PROJECT / "workflow" / "rules").glob("*.smk")]
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    return set(re.findall(r"^ *(?:rule|checkpoint) (\w+):", source, re.MULTILINE))


def _rates_file(files: list[str]) -> str:
    for file in files:
        path = Path(file).expanduser()
        if path.is_dir():
            raise InputError(f"{file} is a folder. Name the file of rates inside it.")
        if not path.exists():
            beside = [other.name for other in path.parent.glob("*") if other.is_file()]
            nearest = get_close_matches(path.name, beside, n=1)
            hint = f"Did you mean {path.with_name(nearest[0])}?" if nearest else SEE_HELP
            raise InputError(f"{file} is neither a file, seen from {Path.cwd()}, nor a result under results/. {hint}")
    if len(files) > 1:
        raise InputError(
            f"{', '.join(files)}: a run takes one FILE. Run each in turn, or list them under `datasets` in config.yaml."
        )
    return files[0]


def _as_typed(word: str) -> str:
    """A name or a path stays text, though it looks like a number, as a region's code `00` does."""
    key, _, text = word.partition("=")
    kinds = project_schema()["properties"].get(key, {}).get("type")
    is_bare = kinds == ["string", "null"] and text.strip()[:1] not in ("", '"', "'")
    return _setting(key, text) if is_bare else word


def _setting(key: str, value: Any) -> str:
    """KEY=VALUE, quoted if Snakemake would read something else into it, as it does with `007` or `a #1.csv`."""
    plain = f"{key}={value}"
    if not isinstance(value, dict) and parse_config([plain])[key] == value:
        return plain
    # The spaces keep Snakemake from stripping the quotes.
    return f"{key}= {json.dumps(value, ensure_ascii=False)} "
