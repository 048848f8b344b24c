"""The stages that the rules run, on tables in memory."""

from dataclasses import replace

from fertcast.evaluation.backtest import backtest_dataset
from fertcast.evaluation.revision import Revision
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.regions.geography import Geography
from fertcast.rates.observed import observed_rates


def backtest_populations(rates, models, origins, settings, min_years=0, counts=None):
    dataset = Dataset.of(rates, Geography(settings.total), counts)
    settings = replace(settings, backtest=replace(settings.backtest, origins=origins))
    return backtest_dataset(dataset, list(dataset.histories), models, settings, min_years)


def revise(previous_rates, rates, models, settings, counts=None):
    previous, current = (
        Dataset.of(observed_rates(table, settings.origin)[0], Geography(settings.total), counts)
        for table in (previous_rates, rates)
    )
    return Revision(previous, current, models, settings).rows(previous_rates, rates)
