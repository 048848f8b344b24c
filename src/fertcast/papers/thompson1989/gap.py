"""Where the gap between the printed forecasts and ours comes from."""

import pandas as pd

from fertcast.models import gamma
from fertcast.papers.scorecard import printed_table
from fertcast.papers.thompson1989.estimation import adjusted_logs
from fertcast.papers.thompson1989.printed import PAPER, printed_var
from fertcast.papers.thompson1989.results import PARAMETERS, Results
from fertcast.rates.surface import Surface
from fertcast.stats.recursion import forecast_levels


def _with_printed_phi(results: Results, last_year: int, carries_bias: bool) -> pd.DataFrame:
    """Our last levels, changes and biases, carried forward by the printed coefficients."""
    years = pd.RangeIndex(results.origin + 1, last_year + 1).to_numpy()
    logs = forecast_levels(adjusted_logs(results.adjusted, results.origin), printed_var()[0], len(years))
    bias, ages = results.walks["last_bias"].to_numpy() * carries_bias, results.surface.ages
    rates = gamma.point_rates(ages, results.curves["start"].iloc[-1], logs, bias)
    future = Surface("", years, ages, rates)
    return pd.DataFrame({measure: getattr(future, measure) for measure in PARAMETERS}, index=years)


def forecast_gap(results: Results, carries_bias: bool) -> pd.DataFrame:
    """Table 3's printed value less ours, split into the gap at the origin, the part due to Φ, and the rest.

    The paper's last changes are not printed, so the rest is what they and the biases leave.
    """
    printed = printed_table(PAPER, "table-3.csv").astype(float).astype({"year": int}).set_index("year")
    replayed, tables = _with_printed_phi(results, printed.index[-1], carries_bias), []
    for measure in PARAMETERS:
        ours = results.continued(measure, results.forecast(results.origin, measure)["point"]).loc[printed.index]
        gap = printed[f"{measure}_model"] - ours
        table = pd.DataFrame({"forecast": ours, "with_printed_phi": replayed[measure], "gap": gap})
        table = table.loc[printed.index[1:]].assign(at_origin=gap.iloc[0])
        table["from_phi"] = table["with_printed_phi"] - table["forecast"]
        table["rest"] = table["gap"] - table["at_origin"] - table["from_phi"]
        tables.append(table)
    return pd.concat(tables, keys=PARAMETERS, names=["measure", "year"]).round(9).reset_index()
