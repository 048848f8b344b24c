"""Check the text of a config file. Snakemake reports its faults without their line, or not at all."""

from pathlib import Path

import yaml

from fertcast.config.schema import YAML_LOADER
from fertcast.errors import InputError

SYNTAX = "Indent with spaces, close each bracket, and put a value with ':', '#' or '\\' in single quotes."


def _refuse_repeats(node: yaml.Node, path: Path) -> None:
    if not isinstance(node, yaml.MappingNode):
        return
    lines: dict[str, int] = {}
    for key, value in node.value:
        name, line = str(key.value), key.start_mark.line + 1
        if name in lines:
            raise InputError(f"{path}, line {line}: `{name}` is already set on line {lines[name]}. Keep one of them.")
        lines[name] = line
        _refuse_repeats(value, path)


def has_settings(path: Path) -> bool:
    """Whether the file exists and sets any key. A malformed one is refused."""
    if not path.is_file():
        return False
    try:
        root = yaml.compose(path.read_text(encoding="utf-8"), Loader=YAML_LOADER)
    except (UnicodeError, yaml.reader.ReaderError):
        raise InputError(f"{path} is not text in UTF-8. Save it in that encoding.") from None
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark if "flow" in (error.context or "") else error.problem_mark
        raise InputError(f"{path}, line {mark.line + 1 if mark else 1}: {error.problem}. {SYNTAX}") from None
    if root is None:
        return False
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path}, line {root.start_mark.line + 1}: this is no setting. Write `key: value`.")
    _refuse_repeats(root, path)
    return True
