"""What was written for, or stored by, an earlier release keeps working: 0.1.0 (299ccf9) and 0.2.0 (44f62a6).

A later release may correct a result, or add a column or a row. So numbers are compared only where they must not move.
"""

import inspect
import json
import re
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import fertcast
from fertcast.cli import main
from running import run

pytestmark = [pytest.mark.xdist_group("release"), pytest.mark.filterwarnings("ignore::fertcast.DataWarning")]
FIRST, SECOND = (Path(__file__).parent / version for version in ("0.1.0", "0.2.0"))
# The columns that identify a row of each table.
KEYS = {
    "rates": ["population", "year", "age"],
    "forecasts": ["population", "model", "origin", "year", "measure", "age"],
    "scores": ["scope", "population", "model", "measure", "horizon"],
    "scores-by-origin": ["origin", "model", "measure"],
    "revision": ["population", "change", "model", "measure", "year", "age"],
    "notes": ["stage"],
    "compare": ["population", "source", "year", "tfr", "lo80", "hi80"],
    "paths-bayespop": ["LocID", "Year", "Trajectory"],
    "paths-locations": ["LocID", "population", "model"],
}
PATH_KEYS = ["population", "model", "origin", "path", "year", "age"]


def unpack(release, folder):
    with tarfile.open(release / "folder.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def results_in(folder):
    [dataset] = (folder / "results/datasets").iterdir()
    return dataset


def assert_columns_and_rows_are_kept(old, new, keys, name):
    assert list(new)[: len(old.columns)] == list(old), name
    old_rows, new_rows = (set(table[keys].fillna("").itertuples(index=False)) for table in (old, new))
    assert old_rows and not old_rows - new_rows, name


@pytest.fixture(scope="module", params=[FIRST, SECOND], ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    """A user's folder as the release left it."""
    return unpack(release, tmp_path_factory.mktemp("stored"))


@pytest.fixture(scope="module")
def first_folder(tmp_path_factory):
    return unpack(FIRST, tmp_path_factory.mktemp("first"))


@pytest.fixture(scope="module")
def second_folder(tmp_path_factory):
    """After a run with `total`, `females`, `ultimate` and `save_paths`."""
    return unpack(SECOND, tmp_path_factory.mktemp("second"))


@pytest.fixture(scope="module")
def rates(first_folder):
    return fertcast.read_rates(first_folder / "example-rates.csv")


def test_its_config_with_every_key_runs(release, first_folder, tmp_path):
    shutil.copy(release / "config.yaml", tmp_path)
    shutil.copy(first_folder / "example-rates.csv", tmp_path)
    run(tmp_path, "--config", "rates=example-rates.csv")
    assert len(pd.read_csv(results_in(tmp_path) / "forecasts.csv")["model"].unique()) == 7


def test_a_run_in_its_folder_keeps_every_file_column_and_row(release, stored, tmp_path):
    run(unpack(release, tmp_path))
    old, new = results_in(stored), results_in(tmp_path)
    assert {path.name for path in old.glob("*.*")} <= {path.name for path in new.glob("*.*")}
    assert len(list(old.glob("*.csv"))) >= 5
    for path in old.glob("*.csv"):
        tables = (pd.read_csv(folder / path.name, dtype=str) for folder in (old, new))
        assert_columns_and_rows_are_kept(*tables, KEYS[path.stem], path.name)
    old_reading, new_reading = (json.loads((folder / "reading.json").read_bytes()) for folder in (old, new))
    assert set(old_reading) <= set(new_reading) and all(isinstance(note, str) for note in new_reading["notes"])
    if release == SECOND:
        old_paths, new_paths = (pd.read_parquet(folder / "paths.parquet") for folder in (old, new))
        assert_columns_and_rows_are_kept(old_paths, new_paths, PATH_KEYS, "paths.parquet")
        pd.testing.assert_series_equal(new_paths.dtypes[list(old_paths)], old_paths.dtypes)


def test_its_rates_table_reads(stored):
    path = results_in(stored) / "rates.csv"
    pd.testing.assert_frame_equal(fertcast.read_rates(path), pd.read_csv(path), check_dtype=False)


def test_its_forecasts_table_is_drawn(stored):
    forecasts, rates = (pd.read_csv(results_in(stored) / name) for name in ("forecasts.csv", "rates.csv"))
    for measure in ("tfr", "births"):
        figure = fertcast.plot(forecasts, rates, population=forecasts["population"].iloc[0], measure=measure)
        assert figure.axes[0].lines


def test_the_paths_of_0_2_0_open_beside_new_ones(second_folder):
    results = results_in(second_folder)
    old = pd.read_parquet(results / "paths.parquet").query("model == 'trend' and population == 'Nation'")
    options = {"total": "Nation", "females": second_folder / "females.csv", "paths": 100, "save_paths": 2}
    new = fertcast.sample_paths(fertcast.read_rates(results / "rates.csv"), "trend", None, 3, **options)
    assert list(new)[: len(old.columns)] == list(old)
    assert len(old.merge(new, on=PATH_KEYS)) == len(old) > 0


@pytest.mark.parametrize("origin", [2010, 2024])
def test_the_coefficients_of_0_1_0_give_the_same_points(rates, origin):
    forecasts = fertcast.forecast(rates, origin=origin, pooled={"coefficients": FIRST / "pooled"})
    expected = pd.read_csv(FIRST / "points.csv").query("origin == @origin")
    np.testing.assert_allclose(forecasts.query("measure == 'rate'")["point"], expected["point"], rtol=0, atol=1e-9)


def test_the_coefficients_of_0_2_0_give_the_same_points_at_a_low_and_a_high_tfr():
    rates, expected = (pd.read_csv(SECOND / name) for name in ("points-rates.csv.gz", "points.csv.gz"))
    forecasts = fertcast.forecast(rates, horizon=10, pooled={"coefficients": SECOND / "pooled"})
    # That release had a kink between the ages 44 and 45, so its rates above 44 are not kept.
    points, released = (table.query("age <= 44")["point"] for table in (forecasts.query("measure == 'rate'"), expected))
    np.testing.assert_allclose(points, released, rtol=0, atol=1e-9)


def test_the_rules_exist(tmp_path):
    listed = run(tmp_path, "--list-rules", "--config", "download=true", "table_formats=[latex,xlsx]").split()
    for release in (FIRST, SECOND):
        listed += run(unpack(release, tmp_path), "--list-rules").split()
    files = [FIRST / "rules.txt", SECOND / "rules.txt", tmp_path / "rules.txt"]
    names = {line for file in files for line in file.read_text().splitlines() if line.isidentifier()}
    assert len(names) > 40 and not {*names, "revised_dataset_figures"} - set(listed)


def test_its_targets_can_be_made(release, tmp_path):
    shutil.copy(release / "config.yaml", tmp_path)
    targets = (release / "targets.txt").read_text().split()
    assert len(targets) > 80
    run(tmp_path, "--dry-run", *targets)


@pytest.mark.parametrize(("function", "released"), json.loads((SECOND / "signatures.json").read_bytes()).items())
def test_the_arguments_of_0_2_0_keep_their_names_places_and_defaults(function, released):
    parameters = inspect.signature(getattr(fertcast, function)).parameters
    positional = [each["name"] for each in released if each["kind"] == "POSITIONAL_OR_KEYWORD"]
    assert [name for name, each in parameters.items() if each.kind == each.POSITIONAL_OR_KEYWORD][
        : len(positional)
    ] == positional
    for each in released:
        if "default" in each:
            assert json.dumps(parameters[each["name"]].default) == json.dumps(each["default"]), each["name"]


@pytest.mark.parametrize(("function", "keys"), json.loads((SECOND / "options.json").read_bytes()).items())
def test_the_options_of_0_2_0_are_taken_with_the_values_of_its_config(function, keys, rates):
    config = yaml.safe_load((SECOND / "config.yaml").read_bytes())
    options = {key: config[key] for key in keys} | {"paths": 100, "horizon": 2}
    if function == "backtest":
        options |= {"models": ["freeze"], "origins": [2010]}
    assert len(getattr(fertcast, function)(rates, **options)) > 0


def test_the_commands_and_flags_work(first_folder, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["--version"]) == main(["init"]) == 0
    assert Path("example-rates.csv").read_bytes() == (first_folder / "example-rates.csv").read_bytes()
    table = pd.read_csv("example-rates.csv")
    table.assign(births=(table["rate"] * 50_000).round()).drop(columns="rate").to_csv("births.csv", index=False)
    table.assign(women=50_000).drop(columns="rate").to_csv("women.csv", index=False)
    table.to_excel("book.xlsx", sheet_name="mine", index=False)
    where = "population=Simulated example"
    assert main(["inspect", "book.xlsx", "--sheet", "mine", "--where", where, "--per", "1"]) == 0
    assert main(["inspect", "births.csv", "--exposure", "women.csv"]) == 0
    assert capsys.readouterr().out.count("Simulated example") >= 2
    flags = ["--exposure-sheet", "mine", "--age-definition", "completed"]
    pd.read_csv("women.csv").to_excel("women.xlsx", sheet_name="mine", index=False)
    assert main(["inspect", "births.csv", "--exposure", "women.xlsx", *flags]) == 0
    columns = [word for role in ("year=year", "age=age", "value=rate") for word in ("--columns", role)]
    assert main(["inspect", "example-rates.csv", *columns]) == 0


def test_the_examples_of_its_manual_run(release, first_folder, monkeypatch, capsys):
    monkeypatch.chdir(first_folder)
    manual = (release / "outputs.md.txt").read_text(encoding="utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), {})
    printed = capsys.readouterr().out
    assert "mae_ratio" in printed and "gamma-low" in printed


@pytest.mark.parametrize(
    ("function", "positional"),
    [
        ("read_rates", ["path", "sheet", "where", "per"]),
        ("forecast", ["rates", "model", "origin", "horizon", "levels"]),
        ("backtest", ["rates", "models", "origins", "horizon"]),
    ],
)
def test_the_arguments_of_0_1_0_keep_their_names_and_places(function, positional):
    assert list(inspect.signature(getattr(fertcast, function)).parameters)[: len(positional)] == positional


def test_the_calls_of_0_1_0_work_with_positional_arguments(first_folder, rates):
    read = fertcast.read_rates(
        first_folder / "example-rates.csv", None, {"population": "Simulated example"}, 1, exposure=None
    )
    pd.testing.assert_frame_equal(read, rates)
    for women in (first_folder / "women.csv", pd.read_csv(first_folder / "women.csv")):
        made = fertcast.forecast(rates, "trend", 2023, 3, (50,), women=women, seed=1)
        births = made[made["measure"] == "births"]
        assert births["year"].tolist() == [2024, 2025, 2026] and (births["lo50"] < births["hi50"]).all()
        assert isinstance(made.attrs["notes"], list) and all(isinstance(note, str) for note in made.attrs["notes"])
    assert fertcast.forecast(rates).query("measure == 'tfr'")["year"].tolist() == list(range(2025, 2040))
    scores = fertcast.backtest(rates, ["trend"], [2010], 2, levels=(50,), min_years=10, paths=100)
    assert scores["horizon"].max() == 2 and "coverage50" in scores
    with pytest.raises(fertcast.InputError):
        fertcast.forecast(rates, "no such model")
