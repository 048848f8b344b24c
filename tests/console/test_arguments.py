"""What the words after `fertcast run` mean."""

import re
from pathlib import Path

import pytest
from snakemake.cli import parse_config

from fertcast.cli import main
from fertcast.config.schema import project_schema
from fertcast.console.arguments import snakemake_arguments
from fertcast.console.reading_flags import reading_parser
from fertcast.errors import InputError


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "results").mkdir()
    for name in ("usa.txt", "norway", "forecast", "results/rates.csv"):
        (tmp_path / name).touch()


def meaning(*words):
    arguments = snakemake_arguments(words)[1]
    return parse_config(arguments.config), list(arguments.targets)


@pytest.mark.parametrize(
    "words",
    [
        "usa.txt --config horizon=3",
        "--config horizon=3 usa.txt",
        "usa.txt horizon=3",
        "usa.txt -c1 horizon=3",
        "--cores 1 --config rates=usa.txt horizon=3",
    ],
)
def test_a_file_is_the_key_rates_wherever_it_stands(words):
    assert meaning(*words.split()) == ({"rates": "usa.txt", "horizon": 3}, [])


@pytest.mark.parametrize(
    "name",
    ["resources/raw/mine.csv", "norway", "007", "1e3", "a #1.csv", "x: y.csv", "[a]", "'q'", "a=b.csv", "서울 1.csv"],
)
def test_a_files_name_arrives_as_it_is(name):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).touch()
    assert meaning(name) == ({"rates": name}, [])


@pytest.mark.parametrize(
    "target", ["all", "forecast", "results/rates.csv", "./results/index.html", "resources/raw/heuser.dat", "logs/x.log"]
)
def test_a_target_stays_a_target_even_if_it_exists(target):
    assert meaning(target) == ({}, [target])
    assert meaning("usa.txt", target) == ({"rates": "usa.txt"}, [target])


def test_a_file_is_found_from_the_prompt_and_not_from_the_runs_folder():
    assert meaning("usa.txt", "--directory", "elsewhere")[0] == {"rates": str(Path("usa.txt").absolute())}


@pytest.mark.parametrize("name", ["00", "1.10", "True", "00: Sweden", "No #1", "[all]", "Sweden"])
def test_a_populations_name_arrives_as_it_is(name):
    assert meaning("--config", f"total={name}", "until=2070")[0] == {"total": name, "until": 2070}


def test_the_flags_of_inspect_become_keys():
    flags = ["--where", "geo=NO", "--where", "geo=SE", "--sheet", "2024", "--per", "1000"]
    expected = {"rates": "usa.txt", "where": {"geo": ["NO", "SE"]}, "sheet": "2024", "per": 1000}
    assert meaning("usa.txt", *flags)[0] == expected


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("usa.tx", "Did you mean usa.txt?"),
        ("usa.txt norway", "one FILE"),
        ("usa.txt --config rates=norway", "`rates` is given twice"),
        ("usa.txt --no-such-flag", "unrecognized arguments: --no-such-flag"),
        ("usa.txt --per many", "--per"),
        ("--configfile absent.yaml", "absent.yaml, which is no file"),
        ("./.", "is a folder"),
        ("usa.txt --cores 0", "Give 1 or more"),
        ("females=a.csv females.sheet=1", "as in females.file=a.csv"),
        ("backtest.origins=[2000", "Close each bracket"),
    ],
)
def test_a_mistake_takes_one_line(words, message):
    with pytest.raises(InputError, match=re.escape(message)) as error:
        meaning(*words.split())
    assert "\n" not in str(error.value)


def test_the_help_fits_a_terminal_and_is_true(capsys):
    assert main(["run", "--help"]) == 0
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert len(re.findall(r"^  fertcast run ", text, re.MULTILINE)) == 3
    keys = set(re.findall(r"\b([a-z_]+)=", text.partition("reading FILE")[0]))
    assert len(keys) > 10 and keys <= project_schema()["properties"].keys()
    assert all(flag in text for flag in re.findall(r"--[\w-]+", reading_parser().format_usage()))


@pytest.mark.parametrize(
    "words",
    ["-q usa.txt", "--quiet usa.txt", "-nq usa.txt", "usa.txt -q", "-q rules -c1 usa.txt", "-q --until fit usa.txt"],
)
def test_quiet_does_not_take_the_file_for_its_value(words):
    arguments = snakemake_arguments(words.split())[1]
    assert arguments.quiet and arguments.config == ["rates=usa.txt"]


def test_a_list_of_rules_does_not_take_the_file_or_a_setting():
    arguments = snakemake_arguments(["--until", "fit", "forecast", "usa.txt", "horizon=3"])[1]
    assert set(arguments.until) == {"fit", "forecast"} and arguments.config == ["horizon=3", "rates=usa.txt"]


@pytest.mark.parametrize("words", ["--cores", "--cores usa.txt", "-c -n", "-nc usa.txt"])
def test_cores_without_a_number_means_all(words):
    words = ["--workflow-profile", "none", *words.split()]
    assert snakemake_arguments(words)[1].cores == snakemake_arguments(["--cores", "all"])[1].cores


def test_a_setting_may_be_longer_than_the_name_of_a_file():
    names = [f"Country number {number}" for number in range(27)]
    assert meaning("--config", f"countries=[{', '.join(names)}]") == ({"countries": names}, [])


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["ultimate.year=2040", "ultimate.tfr=1.5"], {"ultimate": {"year": "2040", "tfr": "1.5"}}),
        (["ultimate={tfr: 1.5}", "ultimate.year=2040"], {"ultimate": {"year": "2040", "tfr": "1.5"}}),
        (["ultimate.St. Lucia.year=2040"], {"ultimate": {"St. Lucia": {"year": "2040"}}}),
        (["backtest.origins=[2000, 2005]"], {"backtest": {"origins": ["2000", "2005"]}}),
        (["pooled.training=data/a #1.txt"], {"pooled": {"training": "data/a #1.txt"}}),
    ],
)
def test_a_dotted_key_sets_one_key_of_a_section(words, expected):
    assert meaning("--config", *words) == (expected, [])
