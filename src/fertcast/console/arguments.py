"""From the words after `fertcast run` to Snakemake's arguments."""

import argparse
import contextlib
import io
import json
import os
import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml

from fertcast.config.coercion import allowed_types
from fertcast.config.files import has_settings
from fertcast.config.schema import project_schema
from fertcast.console.reading_flags import reading_keys, reading_parser
from fertcast.console.snakemake_internals import parse_arguments, parse_setting, unparsed_words
from fertcast.errors import InputError
from fertcast.files.retrieval import sources
from fertcast.locations import PROJECT

OUTPUT_FOLDERS = ("results", "logs", ".snakemake")
SEE_HELP = "See `fertcast run --help`."
_SETTING = re.compile(r"[A-Za-z_][\w-]*(\.[^=/]+)?=")
# An option that may follow other one-letter options, as in -nq or -pc.
_QUIET, _CORES = re.compile(r"-[fFknp]*q|--quiet"), re.compile(r"-[fFknp]*c|--cores")
_QUIET_CHOICES = ("all", "host", "progress", "reason", "rules")
# These options take every word after them, and so also a FILE or a KEY=VALUE that comes last.
_LISTS_OF_TARGETS = ("until", "omit_from", "forcerun", "prioritize")


def snakemake_arguments(words: Sequence[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Snakemake's parser and what it parsed, with a FILE, reading flags and KEY=VALUE words turned into config."""
    try:
        flags, words = reading_parser().parse_known_args(words)
    except argparse.ArgumentError as error:
        raise InputError(f"{error}. {SEE_HELP}") from None
    parser, arguments = _parse(_with_values_spelt_out(words))
    for file in arguments.configfile or []:
        if not _is_file(file):
            raise InputError(f"--configfile names {file}, which is no file. Give one, from {Path.cwd()}.")
        has_settings(Path(file))
    folder = Path(arguments.directory or ".")
    loose_words = [*(arguments.config or []), *arguments.targets, *_take_back_from_lists(arguments, folder)]
    settings = [word for word in loose_words if _is_setting(word)]
    arguments.targets = [word for word in loose_words if word not in settings and _is_target(word, folder)]
    files = [word for word in loose_words if word not in settings and word not in arguments.targets]
    keys = reading_keys(flags) | ({"rates": _rates_file(files)} if files else {})
    for key, value in keys.items():
        if any(setting.startswith((f"{key}=", f"{key}.")) for setting in settings):
            raise InputError(f"`{key}` is given twice: as {value}, and as {key}=... Keep one of them.")
        # These are typed at the prompt, whereas a key's path starts from the run's folder.
        if key in ("rates", "exposure") and arguments.directory:
            keys[key] = str(Path(value).expanduser().absolute())
    _refuse_keys_inside_plain_values(settings)
    arguments.config = [*map(_as_typed, settings), *(_setting(key, value) for key, value in keys.items())] or None
    if arguments.cores is not None and arguments.cores < 1:
        # Snakemake would wait for ever for a free core.
        raise InputError(f"--cores is {arguments.cores}. Give 1 or more, or no number to use all.")
    if arguments.debug:
        # Snakemake debugs on one core only, and the default profile asks for all.
        arguments.cores = 1
    return parser, arguments


def _with_values_spelt_out(words: Sequence[str]) -> list[str]:
    """A bare --cores means all cores. A bare --quiet goes last, where it cannot take a FILE for its value."""
    spelt, last = [], []
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if _QUIET.fullmatch(word) and following not in _QUIET_CHOICES and "--" not in words:
            last.append(word)
        elif _CORES.fullmatch(word) and following != "all" and not following.lstrip("-").isdigit():
            spelt += [word, "all"]
        else:
            spelt.append(word)
    return spelt + last


def _take_back_from_lists(arguments: argparse.Namespace, folder: Path) -> list[str]:
    """Remove the FILE and the settings from options such as `--until fit FILE`, and return them."""
    taken = []
    for option in _LISTS_OF_TARGETS:
        listed = getattr(arguments, option) or []
        stray = [word for word in listed if _is_setting(word) or (_is_file(word) and not _is_target(word, folder))]
        if stray:
            setattr(arguments, option, {word for word in listed if word not in stray})
            taken += stray
    return taken


def _is_file(word: str) -> bool:
    # Unlike Path.is_file, this does not fail on a word that is too long to be a file's name.
    return os.path.isfile(word)  # noqa: PTH113


def _is_setting(word: str) -> bool:
    return bool(_SETTING.match(word)) and not _is_file(word)


def _parse(words: Sequence[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Parse quietly. Snakemake would name its profile, and print a hundred lines of usage before a complaint."""
    printed = io.StringIO()
    try:
        with contextlib.redirect_stderr(printed):
            return _parse_in_any_order(["--snakefile", str(PROJECT / "Snakefile"), *words])
    except SystemExit as stop:
        if not stop.code:
            raise
        complaint = re.split(r": error: |^Error: ", printed.getvalue(), flags=re.MULTILINE)[-1].strip()
    except Exception as error:
        complaint = str(error)
    raise InputError(f"{complaint.rstrip('.')}. {SEE_HELP}")


def _parse_in_any_order(words: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Snakemake takes targets only side by side, and so not `FILE -n horizon=20`."""
    try:
        return parse_arguments(words)
    except SystemExit as stop:
        later = unparsed_words(words) if stop.code else []
        if not later or any(word.startswith("-") for word in later):
            raise
    parser, arguments = parse_arguments([word for word in words if word not in later])
    arguments.targets = [*arguments.targets, *later]
    return parser, arguments


def _is_target(word: str, folder: Path) -> bool:
    """Whether the word names a rule or a file that the workflow makes, and so is not the user's FILE."""
    if word.isidentifier():
        return not _is_file(word) or word in _rule_names()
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


def _refuse_keys_inside_plain_values(settings: list[str]) -> None:
    """Of `people=FILE people.sheet=1`, Snakemake would keep only one."""
    texts = dict(setting.split("=", 1) for setting in settings)
    for key, text in texts.items():
        inner = next((other for other in texts if other.startswith(f"{key}.")), None)
        if inner and not text.lstrip().startswith("{"):
            raise InputError(
                f"`{key}` is given both as a plain value and with the key `{inner}`. "
                f"Give each part with its key, as in {key}.file={text} for a file."
            )


def _as_typed(word: str) -> str:
    """A setting in the form that Snakemake reads as the user meant it.

    `ultimate.year=2040` becomes a mapping, which Snakemake merges with the other settings of `ultimate`. A name or a
    path stays text, though it may look like a number, as a region's code `00` does.
    """
    dotted, _, text = word.partition("=")
    is_bare = not text.lstrip().startswith(("{", '"', "'"))
    # A dot before a space belongs to a name, as in `ultimate.St. Lucia.tfr`.
    key, *inner_keys = re.split(r"\.(?! )", dotted)
    if inner_keys:
        value = text if is_bare and not text.lstrip().startswith("[") else _yaml_as_text(word)
        for inner in reversed(inner_keys):
            value = {inner: value}
        return _setting(key, value)
    types = set(allowed_types(project_schema()["properties"].get(key, {})))
    is_name = "string" in types and types <= {"string", "object", "null"}
    return _setting(key, text) if is_name and is_bare and text.strip() else word


def _yaml_as_text(word: str) -> Any:
    """The list or mapping in KEY=VALUE. Its values stay text until the schema gives them their types."""
    try:
        return yaml.load(word.partition("=")[2], Loader=yaml.BaseLoader)
    except yaml.YAMLError:
        raise InputError(f"{word} cannot be read. Close each bracket and quote, and put the word in quotes.") from None


def _setting(key: str, value: Any) -> str:
    """KEY=VALUE, quoted if Snakemake would read something else into it, as it does with `007` or `a #1.csv`."""
    plain = f"{key}={value}"
    if not isinstance(value, dict) and parse_setting(plain) == value:
        return plain
    # The spaces keep Snakemake from stripping the quotes.
    return f"{key}= {json.dumps(value, ensure_ascii=False)} "
