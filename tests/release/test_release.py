"""What was written for, or stored by, release 0.1.0 (commit 299ccf9) keeps working."""

import inspect
import re
import shutil
import tarfile
from pathlib import Path

import pandas as pd
import pytest

import fertcast
from fertcast.cli import main
from running import run

pytestmark = [pytest.mark.xdist_group("release"), pytest.mark.filterwarnings("ignore::fertcast.DataWarning")]
RELEASE = Path(__file__).parent / "0.1.0"
RESULTS = "results/datasets/example-rates"
KEYS = {
    "rates": ["population", "year", "age"],
    "forecasts": ["population", "model", "origin", "year", "measure", "age"],
    "scores": ["scope", "population", "model", "measure", "horizon"],
    "revision": ["population", "change", "model", "measure", "year", "age"],
    "notes": ["stage"],
}


def unpack(folder):
    with tarfile.open(RELEASE / "folder.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("stored"))


@pytest.fixture(scope="module")
def rates(stored):
    return fertcast.read_rates(stored / "example-rates.csv")


def test_its_config_with_every_key_runs(stored, tmp_path):
    shutil.copy(RELEASE / "config.yaml", tmp_path)
    shutil.copy(stored / "example-rates.csv", tmp_path)
    run(tmp_path, "--config", "rates=example-rates.csv")
    assert len(pd.read_csv(tmp_path / RESULTS / "forecasts.csv")["model"].unique()) == 7


def test_a_run_in_its_folder_keeps_every_column_and_row(stored, tmp_path):
    run(unpack(tmp_path))
    assert {path.stem for path in (stored / RESULTS).glob("*.csv")} == set(KEYS)
    for name, keys in KEYS.items():
        old, new = (pd.read_csv(folder / RESULTS / f"{name}.csv", dtype=str) for folder in (stored, tmp_path))
        assert list(new)[: len(old.columns)] == list(old), name
        old_rows, new_rows = (set(table[keys].fillna("").itertuples(index=False)) for table in (old, new))
        assert old_rows and old_rows <= new_rows, name
    assert all((tmp_path / path.relative_to(stored)).exists() for path in (stored / RESULTS).glob("*.*"))


def test_its_rates_table_reads(stored):
    path = stored / RESULTS / "rates.csv"
    pd.testing.assert_frame_equal(fertcast.read_rates(path), pd.read_csv(path), check_dtype=False)


@pytest.mark.parametrize("origin", [2010, 2024])
def test_its_coefficients_give_the_same_points(rates, origin):
    made = fertcast.forecast(rates, origin=origin, pooled={"coefficients": RELEASE / "pooled"})
    expected = pd.read_csv(RELEASE / "points.csv").query("origin == @origin")
    assert made.loc[made["measure"] == "rate", "point"].tolist() == pytest.approx(expected["point"].tolist(), abs=1e-9)


def test_its_rules_exist(tmp_path):
    listed = run(tmp_path, "--list-rules", "--config", "download=true", "table_formats=[latex]")
    names = (RELEASE / "rules.txt").read_text().split()
    assert len(names) > 30 and not set(names) - set(listed.split())
    assert "revised_dataset_figures" in run(unpack(tmp_path), "--list-rules").split()


def test_its_targets_can_be_made(tmp_path):
    shutil.copy(RELEASE / "config.yaml", tmp_path)
    targets = (RELEASE / "targets.txt").read_text().split()
    assert len(targets) > 80
    run(tmp_path, "--dry-run", *targets)


def test_its_commands_and_flags_work(stored, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["--version"]) == main(["init"]) == 0
    assert Path("example-rates.csv").read_bytes() == (stored / "example-rates.csv").read_bytes()
    table = pd.read_csv("example-rates.csv")
    table.assign(births=(table["rate"] * 50_000).round()).drop(columns="rate").to_csv("births.csv", index=False)
    table.assign(women=50_000).drop(columns="rate").to_csv("women.csv", index=False)
    table.to_excel("book.xlsx", sheet_name="mine", index=False)
    where = "population=Simulated example"
    assert main(["inspect", "book.xlsx", "--sheet", "mine", "--where", where, "--per", "1"]) == 0
    assert main(["inspect", "births.csv", "--exposure", "women.csv"]) == 0
    assert capsys.readouterr().out.count("Simulated example") >= 2


def test_the_examples_of_its_manual_run(stored, monkeypatch, capsys):
    monkeypatch.chdir(stored)
    manual = (RELEASE / "outputs.md.txt").read_text(encoding="utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), {})
    printed = capsys.readouterr().out
    assert "lo80" in printed and "mae_ratio" in printed and "gamma-low" in printed


@pytest.mark.parametrize(
    ("function", "positional"),
    [
        ("read_rates", ["path", "sheet", "where", "per"]),
        ("forecast", ["rates", "model", "origin", "horizon", "levels"]),
        ("backtest", ["rates", "models", "origins", "horizon"]),
    ],
)
def test_its_arguments_keep_their_names_and_places(function, positional):
    assert list(inspect.signature(getattr(fertcast, function)).parameters)[: len(positional)] == positional


def test_its_calls_work_with_positional_arguments(stored, rates):
    read = fertcast.read_rates(
        stored / "example-rates.csv", None, {"population": "Simulated example"}, 1, exposure=None
    )
    pd.testing.assert_frame_equal(read, rates)
    for women in (stored / "women.csv", pd.read_csv(stored / "women.csv")):
        made = fertcast.forecast(rates, "trend", 2023, 3, (50,), women=women, seed=1)
        births = made[made["measure"] == "births"]
        assert births["year"].tolist() == [2024, 2025, 2026] and (births["lo50"] < births["hi50"]).all()
        assert isinstance(made.attrs["notes"], list) and all(isinstance(note, str) for note in made.attrs["notes"])
    assert fertcast.forecast(rates).query("measure == 'tfr'")["year"].tolist() == list(range(2025, 2040))
    scores = fertcast.backtest(rates, ["trend"], [2010], 2, levels=(50,), min_years=10, paths=100)
    assert scores["horizon"].max() == 2 and "coverage50" in scores
    with pytest.raises(fertcast.InputError):
        fertcast.forecast(rates, "no such model")
