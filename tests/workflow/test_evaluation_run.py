"""Backtests, revisions and other formats of a dataset with regions, through the workflow."""

import pandas as pd
import pytest

import fertcast
from fertcast.files.tables import read_table
from running import run
from simulated_country import FEMALES, RATES

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
OPTIONS = {"total": "Whole", "paths": 100, "first_year": 1990}


@pytest.mark.parametrize("births", [False, True])
def test_batches_give_what_python_gives(tmp_path, births):
    for name, table in {"new": RATES, "old": RATES[RATES.year < 2018], "females": FEMALES}.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    options = OPTIONS | ({"females": str(tmp_path / "females.csv")} if births else {})
    config = [f"{key}={value}" for key, value in options.items()]
    config += ["rates=new.csv", "previous=old.csv", "models=[trend]", "batch_size=2", "until=2024"]
    targets = [f"results/datasets/new/{name}" for name in ("forecasts.xlsx", "revision.md")]
    run(tmp_path, *targets, "--config", *config, "table_formats=[xlsx,markdown]", cores=1)
    folder = tmp_path / "results/datasets/new"

    expected = fertcast.backtest(RATES, ["trend"], **options)
    pd.testing.assert_frame_equal(read_table(folder / "scores.csv").astype({"horizon": "Int64"}), expected, rtol=1e-4)
    moves, forecasts = (
        read_table(folder / "revision.csv").query("change == 'forecast'"),
        read_table(folder / "forecasts.csv"),
    )
    assert moves.population.tolist() == forecasts.population.tolist()
    assert moves.current.tolist() == pytest.approx(forecasts.point.tolist(), rel=1e-5)
    book = pd.read_excel(folder / "forecasts.xlsx", sheet_name=None, engine="openpyxl")
    assert {"Summary", "Rates", "Assumptions", "Backtest", "Revision", "Notes"} < set(book)
    assert ("Births" in book) == births
    assert "due to new years" in (folder / "revision.md").read_text()
