"""The default run, in a copy of the checkout under a path with a space."""

import sys
from functools import cache

import pandas as pd
import pytest

from fertcast.papers.scorecard import COLUMNS, DATA_KINDS, VERDICTS
from running import copy_checkout, rules_in, run
from support.exhibits import about

pytestmark = pytest.mark.xdist_group("papers")
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
EXHIBITS = {
    "thompson1989": (4, 10),
    "miller1986": (3, 4),
    "bozik1987": (1, 17),
    "dasgupta1989": (3, 2),
    "heckman1989": (5, 1),
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    checkout = copy_checkout(tmp_path_factory.mktemp("a checkout"))
    return checkout, run(checkout, command=SNAKEMAKE)


def plan(checkout, *arguments):
    return rules_in(run(checkout, "--dry-run", *arguments, command=SNAKEMAKE))


def assert_complete(folder, kinds):
    papers = folder / "results/papers"
    for paper, (table_count, figure_count) in EXHIBITS.items():
        assert all(len(pd.read_csv(papers / paper / f"table-{n + 1}.csv")) for n in range(table_count))
        assert all((papers / paper / f"figure-{n + 1}.png").stat().st_size > 10_000 for n in range(figure_count))
    card = pd.read_csv(papers / "scorecard.csv")
    assert list(card) == COLUMNS and set(card["paper"]) == set(EXHIBITS)
    assert set(card["verdict"]) <= set(VERDICTS) and kinds <= set(card["data"]) <= set(DATA_KINDS)
    assert not card.duplicated(["paper", "item", "cell"]).any()
    compared = card[card["verdict"] != "needs-data"]
    within = (compared["computed"] - compared["published"]).abs() <= compared["tolerance"] * (1 + 1e-4)
    assert within[compared["verdict"] == "reproduced"].all()
    by_size = compared["verdict"].isin(["close", "differs"]) & ~compared["data"].isin(["substitute", "simulated"])
    assert not within[by_size].any()
    assert card.loc[card["verdict"] != "reproduced", "note"].notna().all()
    assert card.loc[card["verdict"] == "differs", "reason"].notna().all()
    assert_each_number_stands_where_the_scorecard_says(papers, compared)


def assert_each_number_stands_where_the_scorecard_says(papers, compared):
    read = cache(pd.read_csv)
    for row in compared.dropna(subset="shown_in").itertuples():
        for file, number, column in (place.split(":") for place in row.shown_in.split()):
            shown = read(papers / row.paper / file)[column][int(number) - 1]
            assert shown == pytest.approx(row.computed, rel=1e-4), (row.paper, row.item, row.cell)


def test_everything_is_made_from_what_the_papers_print(finished):
    checkout, output = finished
    assert_complete(checkout, {"reconstructed", "simulated", "original", "printed-parameters"})
    assert not (checkout / "resources/raw").exists()
    *_, warning, command, last = output.splitlines()
    assert "RECONSTRUCTED" in warning and command.endswith("--config download=true")
    assert last.endswith(str(checkout / "results/index.html"))


def test_no_table_has_a_blank_column(finished):
    for paper in EXHIBITS:
        for name in about(paper)["tables"]:
            table = pd.read_csv(finished[0] / f"results/papers/{paper}/{name}.csv")
            assert table.notna().any().all(), (paper, name)


def test_each_paper_has_an_outcome_on_the_console_and_on_the_page(finished):
    checkout, output = finished
    outcomes = pd.read_csv(checkout / "results/papers/totals.csv").query("basis == 'data'")["outcome"]
    page = (checkout / "results/index.html").read_text(encoding="utf-8")
    summary = page[page.index("<main") :].split("<section")[1]
    assert len(outcomes) == 5 and outcomes.iloc[0].startswith("11 of 11 coefficients agree")
    assert all(outcome in output and outcome in summary for outcome in outcomes)
    assert "Figure 7" in summary


def test_a_second_run_does_nothing(finished):
    output = run(finished[0], command=SNAKEMAKE)
    assert "Nothing to be done" in output and output.endswith("index.html\n")


def test_changing_the_horizon_refits_nothing(finished):
    rules = plan(finished[0], "--config", "horizon=20")
    assert "forecast" in rules
    assert not rules & {"fit", "backtest", "gamma_fits", "war_effects", "restricted_var", "thompson_tables"}


def test_a_setting_reruns_its_own_stage_and_none_before(finished):
    rules = plan(finished[0], "--config", "intervention_years=[]")
    assert {"war_effects", "restricted_var", "thompson_tables"} <= rules
    assert not rules & {"us_white", "gamma_fits", "miller_tables"}


def test_editing_a_module_reruns_the_rules_that_use_it(finished):
    module = finished[0] / "src/fertcast/stats/gamma_curve.py"
    original = module.read_bytes()
    try:
        module.write_bytes(original + b"# An edit.\n")
        rules = plan(finished[0])
    finally:
        module.write_bytes(original)
    assert {"gamma_fits", "fit"} <= rules and not rules & {"us_white", "miller_tables"}


def test_snakemakes_own_report(finished):
    run(finished[0], "--report", "report.html", command=SNAKEMAKE)
    assert "figure-10.png" in (finished[0] / "report.html").read_text(encoding="utf-8")


def test_an_altered_source_leaves_nothing_behind(tmp_path):
    (tmp_path / "heuser.dat").write_text("0.1 0.2")
    output = run(tmp_path, "resources/raw/heuser.dat", "--config", "mirror=.", succeeds=False)
    assert "save it as resources/raw/heuser.dat" in output.splitlines()[-1]
    assert not list(tmp_path.glob("resources/raw/*"))


def test_a_mirror_gives_better_data(shared_data, tmp_path):
    folder = tmp_path
    output = run(folder, "--config", f"mirror={shared_data / 'mirror'}")
    assert "RECONSTRUCTED" not in output
    assert_complete(folder, {"calibrated", "substitute", "original"})
    assert {path.name for path in (folder / "results/datasets").iterdir()} == {
        "us-white",
        "us-all",
        "us-recent",
    }
    assert not rules_in(run(folder, "--dry-run")) - {"page"}
    outcomes = pd.read_csv(folder / "results/papers/totals.csv")["outcome"].dropna()
    assert outcomes.iloc[-1] == "The model beats autoregressions in 1 of 4 cohorts (printed 3)."
    run(folder, "summarise_us_rates")
    assert len(pd.read_csv(folder / "results/all-women-summary.csv", comment="#")) == 68
