"""The command `fertcast`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from fertcast.errors import InputError
from fertcast.locations import PROJECT

EXAMPLE = Path("example-rates.csv")


def run(arguments: Sequence[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status need no passing on."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PROJECT / "Snakefile"), *arguments]
    os.execv(sys.executable, command)


def init() -> None:
    from fertcast.config.manual import config_text
    from fertcast.rates.example import example_rates

    for path, text in ((Path("config.yaml"), config_text()), (EXAMPLE, example_rates().to_csv(index=False))):
        if path.exists():
            print(f"Kept {path}, which is already there.")
        else:
            path.write_text(text, encoding="utf-8")
            print(f"Wrote {path}.")
    print(f"{EXAMPLE} holds simulated rates. To forecast them: fertcast run --config rates={EXAMPLE}")


def inspect(options: argparse.Namespace) -> None:
    from fertcast.reading.describe import describe
    from fertcast.reading.reader import read_file

    where: dict[str, list[str]] = {}
    for choice in options.where:
        column, equals, value = choice.partition("=")
        if not equals:
            raise InputError(f"--where {choice} has no value. Write --where COLUMN=VALUE.")
        where.setdefault(column, []).append(value)
    print(describe(read_file(options.file, options.sheet, where, options.per, options.exposure)))


def parser() -> argparse.ArgumentParser:
    main_parser = argparse.ArgumentParser(prog="fertcast", description="Forecast age-specific fertility rates.")
    main_parser.add_argument("--version", action="store_true", help="show the version")
    commands = main_parser.add_subparsers(dest="command", metavar="COMMAND")
    commands.add_parser("run", help="run the workflow in this folder; takes Snakemake's arguments")
    commands.add_parser("init", help="write a commented config.yaml and an example of the input")
    looking = commands.add_parser("inspect", help="show how a file is read")
    looking.add_argument("file", metavar="FILE")
    looking.add_argument("--sheet", help="the workbook's sheet, or the archive's member")
    looking.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="keep these rows; may be repeated",
    )
    looking.add_argument("--per", type=float, help="the number of women that the rates are for")
    looking.add_argument("--exposure", metavar="FILE", help="the file of women, when FILE holds births")
    return main_parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    if arguments[:1] == ["run"]:
        run(arguments[1:])
    options = parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal's encoding may lack the letters of a population's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if options.version:
            print(f"fertcast {version('fertcast')}")
        elif options.command == "init":
            init()
        elif options.command == "inspect":
            inspect(options)
        else:
            parser().print_help()
    except (InputError, OSError) as error:
        print(f"fertcast stopped: {error}", file=sys.stderr)
        return 1
    return 0
