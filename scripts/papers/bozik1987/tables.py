"""Bozik and Bell (1987): the components, their models and forecasts, and the scorecard."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.papers.bozik1987 import approximation, forecasting
from fertcast.papers.bozik1987 import scorecard as comparison
from fertcast.papers.bozik1987.curves import curves_table
from fertcast.papers.bozik1987.study import prepare
from fertcast.rates.history import only_surface


def main(rates: Path, tables: list[Path], shares: Path, scorecard: Path, data: str) -> None:
    study = prepare(only_surface(read_table(rates)))
    model = forecasting.fit_series(study)
    for note in study.parts.notes + model.notes:
        print(note)
    made = {
        "table-1": approximation.table_1(study),
        "curves": curves_table(study),
        "univariate": forecasting.univariate_table(model),
        "estimates": forecasting.estimates_table(model),
        "forecasts": forecasting.forecast_table(study, model),
    }
    for path in tables:
        write_table(made[path.stem].assign(data=data), path, digits=6)
    write_table(approximation.fitted_shares(study).assign(data=data), shares)
    write_table(comparison.scorecard(made["table-1"], made["estimates"], data), scorecard)
