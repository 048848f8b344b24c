"""The flags about reading a file, which `fertcast inspect` and `fertcast run` share."""

import argparse
from typing import Any

from fertcast.errors import InputError


def reading_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    add = parser.add_argument
    add("--sheet", help="the workbook's sheet, or the archive's member")
    add("--where", action="append", metavar="COLUMN=VALUE", help="keep these rows; may be repeated")
    add("--per", type=float, help="the number of women that the rates are for")
    add(
        "--exposure",
        metavar="FILE",
        help="the file of women, when FILE holds births; or {file: FILE, ...} with its options",
    )
    add("--exposure-sheet", metavar="NAME", help="the sheet or member that holds the women")
    add("--columns", action="append", metavar="ROLE=COLUMN", help="say what a column is; may be repeated")
    add("--age-definition", choices=["completed", "reached"], help="age at the birth, or reached in its year")
    add("--absent", choices=["zero", "missing"], help="what a count without a row or a number means")
    add("--suppressed-below", type=int, metavar="N", help="the file hides counts of births below N")
    return parser


def reading_keys(flags: argparse.Namespace) -> dict[str, Any]:
    """The config keys that the given flags stand for."""
    known = vars(reading_parser().parse_args([]))
    keys = {key: value for key in known if (value := getattr(flags, key)) is not None}
    if "where" in keys:
        keys["where"] = _conditions(keys["where"])
    if "columns" in keys:
        from fertcast.reading.options import parse_columns

        keys["columns"] = parse_columns(keys["columns"])
    if "exposure" in keys:
        keys["exposure"] = text_or_mapping("--exposure", keys["exposure"])
    return keys


def text_or_mapping(flag: str, text: str) -> str | dict[str, Any]:
    """A text in braces is a mapping in YAML or JSON."""
    if not (text.startswith("{") and text.endswith("}")):
        return text
    import yaml

    try:
        return dict(yaml.load(text, yaml.BaseLoader))
    except yaml.YAMLError:
        raise InputError(f"{flag} {text} cannot be read. Write it as '{{name: value, name: value}}'.") from None


def _conditions(choices: list[str]) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for choice in choices:
        column, equals, value = choice.partition("=")
        if not equals:
            raise InputError(f"--where {choice} has no value. Write --where COLUMN=VALUE.")
        where.setdefault(column, []).append(value)
    return where
