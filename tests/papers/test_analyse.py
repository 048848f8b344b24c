"""The key `analyse`: what it asks of a dataset, and its rules."""

import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.papers.subject import analysed_surface
from fertcast.rates.example import example_rates
from running import rules_in, run
from support.exhibits import planned_analyses

RATES = example_rates()
LAST = int(RATES["year"].max())


def test_the_years_are_those_that_a_forecast_would_use():
    surface, notes = analysed_surface(RATES[RATES["year"] != LAST - 9], "p", 24, (LAST - 30, LAST - 2), "a.csv")
    assert surface.years.tolist() == list(range(LAST - 30, LAST - 1)) and "filled" in notes[0]


@pytest.mark.parametrize(
    ("rates", "span", "message"),
    [
        (pd.concat([RATES, RATES.assign(population="B")]), (None, None), 'there are 2 .* \'where={population: "B"}'),
        (RATES, (LAST - 22, None), "need 24 consecutive years, and there are 23"),
        (RATES, (LAST + 1, None), "Choose an earlier `first_year`"),
        (RATES, (None, LAST + 5), f"the last usable year before it is {LAST}"),
        (RATES.assign(rate=RATES["rate"] * (RATES["year"] != LAST)), (None, None), f"no births in {LAST}"),
    ],
)
def test_rates_that_do_not_suit_are_refused_with_the_remedy(rates, span, message):
    with pytest.raises(InputError, match=f"^a.csv: .*{message}"):
        analysed_surface(rates, "p", 24, span, "a.csv")


def test_rule_names_are_plain_for_a_papers_first_dataset():
    first, second = planned_analyses({"a": ["thompson1989"], "b": [], "c": ["thompson1989"]})
    assert (first.rule("gamma_fits"), second.rule("gamma_fits")) == ("gamma_fits", "gamma_fits_c")
    with pytest.raises(InputError, match=r"names 'heckman1989'\. Choose from .*thompson1989"):
        planned_analyses({"a": ["heckman1989"]})


def test_thompsons_steps_run_on_a_file_and_rerun_from_the_step_that_changed(tmp_path):
    RATES.to_csv(tmp_path / "my rates.csv", index=False)
    config = ["--config", "rates=my rates.csv", "analyse=[thompson1989]", f"until={LAST + 17}"]
    run(tmp_path, "thompson_tables", *config)
    folder = tmp_path / "results/datasets/my rates"
    assert {"curves", "logs", "stepwise", "var-estimates", "bias-walks"} <= {p.stem for p in folder.glob("gamma/*")}
    table = pd.read_csv(folder / "thompson1989/table-4.csv")
    assert list(table) == ["year", "lower", "forecast", "upper"] and table["year"].iloc[-1] == LAST + 17
    rules = rules_in(run(tmp_path, "--dry-run", *config, f"intervention_years=[{LAST - 5}]"))
    assert {"war_effects", "restricted_var", "thompson_tables", "thompson_figures"} <= rules
    assert not rules & {"analysed_rates", "gamma_fits", "log_transform", "us_white", "census_variant"}
