"""The command `fertcast`."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from fertcast.console.reading_flags import reading_keys, reading_parser, text_or_mapping
from fertcast.errors import InputError
from fertcast.locations import PACKAGE

EXAMPLE = Path("example-rates.csv")


def run(words: Sequence[str]) -> int:
    if {"-h", "--help"} & set(words):
        print((PACKAGE / "console" / "help.txt").read_text(encoding="utf-8"), end="")
        return 0
    from fertcast.console.run import run_workflow

    return run_workflow(words)


def show_version() -> None:
    from importlib.metadata import version

    print(f"fertcast {version('fertcast')}")


def init() -> None:
    from fertcast.config.manual import config_text
    from fertcast.rates.example import example_rates

    for path, text in ((Path("config.yaml"), config_text()), (EXAMPLE, example_rates().to_csv(index=False))):
        if path.exists():
            print(f"Kept {path}, which is already there.")
        else:
            path.write_text(text, encoding="utf-8")
            print(f"Wrote {path}.")
    print(f"{EXAMPLE} holds simulated rates. To forecast them: fertcast run {EXAMPLE}")


def inspect(options: argparse.Namespace) -> None:
    from fertcast.reading.describe import describe, describe_counts

    keys = reading_keys(options)
    if options.population is not None:
        keys["population"] = text_or_mapping("--population", options.population)
    if options.date is not None:
        keys["date"] = options.date
    if options.kind == "rates":
        from fertcast.reading.reader import read_file

        if "population" in keys or "date" in keys:
            raise InputError("--population and --date are for a further file. Say which kind it is with --as.")
        print(describe(read_file(options.file, **keys)))
    elif options.kind == "monthly_births":
        from fertcast.reading.months import describe_months

        print(describe_months({"file": options.file, **keys}))
    else:
        from fertcast.reading.counts import counts_reading

        print(describe_counts(counts_reading({"file": options.file, **keys}, options.kind)))


def parser() -> argparse.ArgumentParser:
    main_parser = argparse.ArgumentParser(prog="fertcast", description="Forecast age-specific fertility rates.")
    main_parser.add_argument("--version", action="store_true", help="show the version")
    commands = main_parser.add_subparsers(dest="command", metavar="COMMAND")
    commands.add_parser("run", help="forecast a file or a country, or reproduce the papers")
    commands.add_parser("init", help="write a commented config.yaml and an example of the input")
    looking = commands.add_parser("inspect", parents=[reading_parser()], help="show how a file is read")
    looking.add_argument("file", metavar="FILE")
    kinds = ["rates", "women", "females", "people", "monthly_births"]
    looking.add_argument("--as", dest="kind", choices=kinds, default="rates", help="the key that the file is meant for")
    looking.add_argument("--population", metavar="NAME", help="with --as: the name of the file's one population")
    looking.add_argument("--date", choices=["start", "middle", "end"], help="with --as: when the people were counted")
    return main_parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal's encoding may lack the letters of a population's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if arguments[:1] == ["run"]:
            return run(arguments[1:])
        options = parser().parse_args(arguments)
        if options.version:
            show_version()
        elif options.command == "init":
            init()
        elif options.command == "inspect":
            inspect(options)
        else:
            parser().print_help()
    except (InputError, OSError) as error:
        print(f"fertcast stopped: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0
