"""The tables months.csv and news.csv: the births by month, and what all the news did to the point forecast."""

from dataclasses import replace

import pandas as pd

from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.forecast import MIDDLE, Forecast, births_of
from fertcast.forecasting.news.gathering import gather_news
from fertcast.forecasting.pipeline import finished_forecasts, reconcile
from fertcast.forecasting.settings import FEWEST_PATHS, Settings

KEYS = ["population", "model", "year", "measure"]
MONTH_COLUMNS = ["population", "year", "month", "months", "births", "used"]


def months_used(fitted: Fitted, dataset: Dataset, settings: Settings) -> pd.DataFrame:
    used = gather_news(fitted, dataset, settings).months_used
    tables = [months.assign(used=used.get(name, False)) for name, months in dataset.months.items()]
    return pd.concat(tables)[MONTH_COLUMNS] if tables else pd.DataFrame(columns=MONTH_COLUMNS)


def _points(fitted: Fitted, dataset: Dataset, settings: Settings, column: str) -> pd.DataFrame:
    reconciled = reconcile(fitted, dataset, settings, gather_news(fitted, dataset, settings))
    rows = []
    for forecast in finished_forecasts(fitted, dataset, settings, reconciled, fitted.surfaces):
        if isinstance(forecast, Forecast) and forecast.case.variant == MIDDLE:
            points = {"tfr": forecast.rates.point.sum(axis=1)}
            if forecast.people:
                points["births"] = births_of(forecast.rates, forecast.people)[:, 0]
            for measure, values in points.items():
                by_year = enumerate(values, start=forecast.surface.origin + 1)
                rows += [(forecast.population, forecast.model, year, measure, value) for year, value in by_year]
    return pd.DataFrame(rows, columns=[*KEYS, column]).dropna()


def effect_of_news(fitted: Fitted, dataset: Dataset, settings: Settings) -> pd.DataFrame:
    """The point forecasts of the TFR and of births, without and with the news. They depend on no path."""
    settings = replace(settings, paths=FEWEST_PATHS)
    without = _points(fitted, replace(dataset, months={}), settings.without_news(), "without")
    return without.merge(_points(fitted, dataset, settings, "with"), on=KEYS).sort_values("population", kind="stable")
