"""The worked example of docs/official-projections.md, run as it is written, and regions in batches."""

import contextlib
import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.config.schema import load_yaml
from fertcast.files.tables import read_table
from fertcast.locations import PROJECT
from running import run
from simulated_regions import RATES, points

pytestmark = [pytest.mark.xdist_group("regions"), pytest.mark.filterwarnings("ignore::fertcast.DataWarning")]
PAGE = (PROJECT / "docs/official-projections.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module")
def folder(shared_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweden")
    for name in ("counties.csv", "females.csv"):
        shutil.copy(shared_data / f"regions/sweden_{name}", folder / name)
    (folder / "sweden.yaml").write_text(blocks("yaml")[0])
    program, verb, *arguments = shlex.split(blocks("sh")[0])
    assert (program, verb) == ("fertcast", "run")
    run(folder, *arguments)
    return folder


@pytest.fixture(scope="module")
def call(folder):
    """The rates and options that stand for the config file in Python."""
    options = load_yaml(blocks("yaml")[0])
    del options["models"], options["save_paths"]
    rates = fertcast.read_rates(folder / options.pop("rates"), age_definition=options.pop("age_definition", None))
    return rates, options | {"females": folder / options["females"]}


def test_the_examples_print_what_the_page_says(folder, capsys):
    names = {}
    with contextlib.chdir(folder):
        exec("".join(blocks("python")), names)
    assert "Empty" not in capsys.readouterr().out and (folder / "results/index.html").exists()
    births = names["births"].set_index("population")
    assert len(births) == 22 and births["point"].sum() == pytest.approx(2 * births.loc["Sweden", "point"], rel=1e-9)
    assert births["hi80"].sum() > 2.01 * births.loc["Sweden", "hi80"]
    assert set(names["north"]["path"]) == set(range(1, 101))


def test_batches_give_the_forecasts_and_notes_of_one_call(folder, call):
    results, expected = folder / "results/datasets/counties", fertcast.forecast(call[0], **call[1])
    assert len(list(results.glob("stages/forecasts/?.csv"))) > 1
    pd.testing.assert_frame_equal(read_table(results / "forecasts.csv").astype({"age": "Int64"}), expected, rtol=1e-5)
    notes = read_table(results / "notes.csv").query("stage == 'forecast' and kind != 'paths'")
    assert sorted(notes["message"]) == sorted(note["message"] for note in expected.attrs["note_records"])
    # The ultimate schedule and the preliminary figure, in each population and both variants.
    assert notes["kind"].value_counts()[["assumption", "news"]].tolist() == [22 * 2, 22 * 2]
    assert points(expected, "tfr", "pooled-low").loc[2035].std() > 0.02


def test_the_saved_paths_are_those_of_python_in_both_formats(folder, call):
    results = folder / "results/datasets/counties"
    saved = pd.read_parquet(results / "paths.parquet", filters=[("path", "<=", 2)])
    saved = saved.sort_values("population", kind="stable", ignore_index=True)
    expected = fertcast.sample_paths(call[0], **call[1], save_paths=2).astype({"population": str, "model": str})
    pd.testing.assert_frame_equal(saved, expected, check_dtype=False, rtol=1e-5)
    tfrs, places = (pd.read_csv(results / f"paths-{name}.csv") for name in ("bayespop", "locations"))
    assert list(tfrs) == ["LocID", "Year", "Trajectory", "TF"] and len(tfrs) == 22 * 100 * len(range(1969, 2036))
    assert places["LocID"].is_unique and places.set_index("population").loc["Sweden", "LocID"] == 752
    tfrs = tfrs.merge(places).set_index(["population", "Trajectory", "Year"])["TF"]
    sums = expected[expected["model"] == "pooled"].groupby(["population", "path", "year"])["rate"].sum()
    np.testing.assert_allclose(tfrs[sums.index], sums, rtol=1e-5)


def test_too_many_paths_stop_the_run_before_any_fit(tmp_path):
    RATES.to_csv(tmp_path / "rates.csv", index=False)
    output = run(
        tmp_path,
        "--config",
        "rates=rates.csv",
        "until=2200",
        "save_paths=1000",
        "paths=2000",
        "ultimate={year: 2050, low_tfr: 1}",
        succeeds=False,
    )
    assert "the limit is 250,000,000" in output and not list(tmp_path.glob("results/**/stages/*/*"))
