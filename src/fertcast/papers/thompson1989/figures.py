"""Figures 1-10 of Thompson et al. (1989)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertcast.papers.thompson1989.curves import LETTERS, curves_of
from fertcast.papers.thompson1989.estimation import EARLY_ORIGIN, ORIGIN
from fertcast.papers.thompson1989.forecasts import LAST_YEAR, REPLACEMENT, UNADJUSTED, parameter_of, series_of
from fertcast.papers.us_data.united_states import WHITE_SOURCES
from fertcast.rates.surface import Surface
from fertcast.report.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, legend_above, new_figure

AGE, RATE, SHARE = "Age of mother (years)", "Births per woman", "Share of the TFR"
MARKERS = ("x", "o", "+")


@dataclass(frozen=True)
class ThompsonFigures:
    """`surface` has the curve's ages; the tables are the stages' outputs."""

    surface: Surface
    curves: pd.DataFrame
    correlations: pd.DataFrame
    parameters: pd.DataFrame
    forecasts: pd.DataFrame
    census: pd.DataFrame
    intervention_years: list[int]
    data: str

    def _new(self, number: int, title: str, **options: Any) -> tuple[Figure, Any]:
        source = f"{WHITE_SOURCES[self.data]} After Thompson et al. (1989), Figure {number}."
        return new_figure(title, source, self.data, **options)

    def _row(self, year: int) -> int:
        return year - int(self.surface.years[0])

    def _shade_interventions(self, axes: Any) -> None:
        marked = [year for year in self.intervention_years if year in self.surface.years]
        for year in marked:
            label = "Intervention years" if year == marked[0] else None
            axes.axvspan(year - 0.5, year + 0.5, color="#e4e4e4", linewidth=0, label=label, zorder=0)

    def period_rates(self) -> Figure:
        figure, axes = self._new(1, "Fertility of U.S. white women by age, in three years")
        for year, marker in zip((1927, 1957, 1977), MARKERS, strict=True):
            rates = self.surface.rates[self._row(year)]
            axes.plot(self.surface.ages + 0.5, rates, marker=marker, label=f"{year} (TFR {rates.sum():.2f})")
        axes.set(xlabel=AGE, ylabel=RATE, ylim=(0, None))
        legend_above(axes)
        return figure

    def cohort_rates(self) -> Figure:
        figure, axes = self._new(2, "Fertility of U.S. white women by age, in three cohorts")
        ages = self.surface.ages
        for born, marker in zip((1902, 1932, 1952), MARKERS, strict=True):
            seen = np.flatnonzero(np.isin(born + ages, self.surface.years))
            rates = self.surface.rates[self._row(born) + ages[seen], seen]
            axes.plot(ages[seen] + 0.5, rates, marker=marker, label=f"Born in {born}")
        axes.set(xlabel=AGE, ylabel=RATE, ylim=(0, None))
        legend_above(axes)
        return figure

    def curve_parameters(self) -> Figure:
        figure, panels = self._new(3, "Parameters of each year's gamma curve", rows=3, size=(7.2, 5.6), sharex=True)
        labels = {"start": "Start A0 (years)", "alpha": "Shape α", "beta": "Scale β (years)"}
        for axes, (column, label) in zip(panels, labels.items(), strict=True):
            self._shade_interventions(axes)
            axes.plot(self.curves["year"], self.curves[column], marker="o", markersize=2.5)
            axes.set(ylabel=label)
        panels[-1].set(xlabel="Year")
        if panels[0].patches:
            legend_above(panels[0])
        return figure

    def fitted_curves(self) -> Figure:
        figure, axes = self._new(4, "Observed age distributions of fertility and their gamma curves")
        ages = np.linspace(self.surface.ages[0], self.surface.ages[-1] + 1, 200)
        heights = curves_of(self.curves).at(ages)
        for year, colour, marker, line in ((1927, BLUE, "x", "-"), (1977, ORANGE, "o", "--")):
            rates = self.surface.rates[self._row(year)]
            axes.plot(self.surface.ages + 0.5, rates / rates.sum(), marker, color=colour, label=f"{year}, observed")
            axes.plot(ages, heights[self._row(year)], line, color=colour, label=f"{year}, curve")
        axes.set(xlabel=AGE, ylabel=SHARE, ylim=(0, None))
        legend_above(axes, 4)
        return figure

    def parameter_forecast(self, number: int, parameter: str, title: str, label: str) -> Figure:
        figure, axes = self._new(number, f"{title}, observed and forecast")
        self._shade_interventions(axes)
        axes.plot(self.curves["year"], self.curves[parameter], "x", color=BLACK, label="Observed")
        late = parameter_of(self.parameters, ORIGIN, parameter)
        axes.plot(late["point"], color=BLUE, label=f"Forecast from {ORIGIN}")
        axes.fill_between(
            late.index, late["lo67"], late["hi67"], color=BLUE, alpha=0.18, lw=0, label="Its 67% interval"
        )
        if parameter == "tfr":
            axes.axhline(REPLACEMENT, color=GREY, linestyle=":", label=f"Replacement level ({REPLACEMENT})")
        else:
            early = parameter_of(self.parameters, EARLY_ORIGIN, parameter)["point"]
            axes.plot(early, "--", color=ORANGE, label=f"Forecast from {EARLY_ORIGIN}")
        axes.set(xlabel="Year", ylabel=label)
        legend_above(axes)
        return figure

    def correlation_signs(self) -> Figure:
        figure, axes = self._new(
            8,
            "Cross-correlations of the yearly changes in ln TFR (T), ln mean age (M) and ln SD (S)",
            size=(7.2, 2.9),
        )
        table, block = self.correlations, len(LETTERS) + 1
        x = (table["lag"] - 1) * block + table["earlier_series"].map(LETTERS.index)
        y = table["series"].map(LETTERS.index)
        for chosen, marker, colour, label in (
            (table["t"] >= 2, "+", BLUE, "t of 2 or more"),
            (table["t"] <= -2, "_", ORANGE, "t of -2 or less"),
            (table["t"].abs() < 2, ".", GREY, "Not significant"),
        ):
            size = 3 if marker == "." else 9
            axes.plot(x[chosen], y[chosen], marker, color=colour, markersize=size, markeredgewidth=2, label=label)
        lags = table["lag"].unique()
        for lag in lags:
            axes.axvspan((lag - 1) * block - 0.6, lag * block - 1.4, color="#f3f3f3", linewidth=0, zorder=0)
        names = [f"{letter}\nlag {lag}" if letter == "M" else letter for lag in lags for letter in LETTERS]
        axes.set_xticks(np.unique(x), names)
        axes.set_yticks(range(len(LETTERS)), LETTERS)
        axes.set(
            xlabel="Earlier series, by lag in years",
            ylabel="Later series",
            ylim=(2.6, -0.6),
            xlim=(-1, x.max() + 1),
        )
        axes.grid(False)
        legend_above(axes)
        return figure

    def bias_adjustment(self) -> Figure:
        title = f"Rates forecast from {EARLY_ORIGIN}, with and without bias adjustment"
        figure, panels = self._new(9, title, columns=2, size=(8.4, 4.6), sharey=True)
        ages = self.surface.ages + 0.5
        fitted = curves_of(self.curves).at(ages) * self.surface.tfr[:, None]
        for axes, year in zip(panels, (1982, 1984), strict=True):
            adjusted = series_of(self.forecasts, "gamma", EARLY_ORIGIN, "rate").loc[year]
            plain = series_of(self.forecasts, UNADJUSTED, EARLY_ORIGIN, "rate").loc[year]
            axes.plot(ages, self.surface.rates[self._row(year)], "x", color=BLACK, label="Observed rates", zorder=3)
            axes.plot(ages, fitted[self._row(year)], color=GREEN, label="Curve fitted to them")
            axes.plot(ages, plain["point"], "--", color=ORANGE, label="Forecast curve")
            axes.plot(ages, adjusted["point"], "o", color=BLUE, fillstyle="none", label="Bias-adjusted forecast")
            axes.fill_between(
                ages,
                adjusted["lo67"],
                adjusted["hi67"],
                color=BLUE,
                alpha=0.15,
                lw=0,
                label="Its 67% interval",
            )
            axes.set(title=str(year), xlabel=AGE, ylim=(0, 1.5 * adjusted["hi67"].max()))
        panels[0].set(ylabel=RATE)
        panels[0].legend(loc="upper right")
        return figure

    def ultimate_distribution(self) -> Figure:
        figure, axes = self._new(10, f"The ultimate age distribution of fertility ({LAST_YEAR})")
        for table, style, colour, label in (
            (self.forecasts, "-", BLUE, "The model, bias-adjusted"),
            (self.census, "x", ORANGE, "Rebuilt from the Census Bureau's assumptions"),
        ):
            rates = series_of(table, "gamma", ORIGIN, "rate").loc[LAST_YEAR]
            axes.plot(rates["age"] + 0.5, rates["point"] / rates["point"].sum(), style, color=colour, label=label)
        axes.set(xlabel=AGE, ylabel=SHARE, ylim=(0, None))
        legend_above(axes)
        return figure

    def draw(self) -> dict[str, Figure]:
        figures = [
            self.period_rates(),
            self.cohort_rates(),
            self.curve_parameters(),
            self.fitted_curves(),
            self.parameter_forecast(5, "mean_age", "Mean age at childbearing of the gamma curve", "Mean age (years)"),
            self.parameter_forecast(6, "sd_age", "Spread of the gamma curve", "Standard deviation of age (years)"),
            self.parameter_forecast(7, "tfr", "Total fertility rate of U.S. white women", RATE),
            self.correlation_signs(),
            self.bias_adjustment(),
            self.ultimate_distribution(),
        ]
        return {f"figure-{number}": figure for number, figure in enumerate(figures, start=1)}
