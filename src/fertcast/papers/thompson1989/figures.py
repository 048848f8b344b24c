"""Figures 1-9 of Thompson et al. (1989) on any population's rates, and Figure 10 for the paper's own."""

from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertcast.papers.thompson1989.curves import LETTERS, curves_of
from fertcast.papers.thompson1989.results import ADJUSTED, REPLACEMENT, UNADJUSTED, Results
from fertcast.report.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, legend_above, new_figure, whole_ticks

RATE, SHARE = "Births per woman", "Share of the TFR"
MARKERS = ("x", "o", "+")
# Where the paper's 1927, 1957 and 1977 lie within 1921-84. Its cohorts are 25 in those years.
SHOWN_PLACES = (6 / 63, 36 / 63, 56 / 63)
PEAK_AGE = 25


@dataclass(frozen=True)
class ThompsonFigures:
    """`printed` is the paper's Table 4, given only when the results are its reproduction."""

    results: Results
    intervention_years: list[int]
    printed: pd.DataFrame | None = None

    def _new(self, number: int, title: str, forecasts: bool = False, **options: Any) -> tuple[Figure, Any]:
        subject = self.results.subject
        source = f"{subject.source} After Thompson et al. (1989), Figure {number}."
        explosive = self.results.estimates.query("model == 'var' and term == 'explosive' and estimate == 1")
        if forecasts and len(explosive):
            source += f" The VAR up to {' and '.join(map(str, explosive['origin']))} was explosive, and is damped."
        figure, grid = new_figure(f"{subject.surface.population}: {title}", source, subject.data, **options)
        # Ticks are most of a figure's cost.
        for axes in figure.axes:
            whole_ticks(axes.xaxis, 7)
            axes.locator_params(axis="y", nbins=6 if len(figure.axes) == 1 else 4)
        return figure, grid

    def _age_label(self) -> str:
        first, last = self.results.surface.ages[[0, -1]]
        return f"Age of mother (years; {first} includes all younger ages, and {last} all older ones)"

    def _shown_years(self) -> list[int]:
        years = self.results.surface.years
        return [int(years[round(place * (len(years) - 1))]) for place in SHOWN_PLACES]

    def _shade_interventions(self, axes: Any) -> bool:
        marked = [(year - 0.5, 1) for year in self.intervention_years if year in self.results.surface.years]
        if marked:
            style = {"color": "#e4e4e4", "linewidth": 0, "antialiased": False, "zorder": 0}
            axes.broken_barh(marked, (0, 1), transform=axes.get_xaxis_transform(), label="Intervention years", **style)
        return bool(marked)

    def period_rates(self) -> Figure:
        figure, axes = self._new(1, "fertility by age in three years")
        for year, marker in zip(self._shown_years(), MARKERS, strict=True):
            rates = self.results.observed_rates(year)
            axes.plot(self.results.surface.ages + 0.5, rates, marker=marker, label=f"{year} (TFR {rates.sum():.2f})")
        axes.set(xlabel=self._age_label(), ylabel=RATE, ylim=(0, None))
        legend_above(axes)
        return figure

    def cohort_rates(self) -> Figure:
        figure, axes = self._new(2, "fertility by age in three cohorts")
        surface = self.results.surface
        for year, marker in zip(self._shown_years(), MARKERS, strict=True):
            born = year - PEAK_AGE
            seen = np.flatnonzero(np.isin(born + surface.ages, surface.years))
            rates = surface.rates[born + surface.ages[seen] - surface.years[0], seen]
            axes.plot(surface.ages[seen] + 0.5, rates, marker=marker, label=f"Born in {born}")
        axes.set(xlabel=self._age_label(), ylabel=RATE, ylim=(0, None))
        legend_above(axes)
        return figure

    def curve_parameters(self) -> Figure:
        figure, panels = self._new(3, "parameters of each year's gamma curve", rows=3, size=(7.2, 5.6), sharex=True)
        labels = {"start": "Start A0 (years)", "alpha": "Shape α", "beta": "Scale β (years)"}
        for axes, (column, label) in zip(panels, labels.items(), strict=True):
            axes.plot(self.results.curves["year"], self.results.curves[column], marker="o", markersize=2.5)
            if self._shade_interventions(axes) and axes is panels[0]:
                legend_above(axes)
            axes.set(ylabel=label)
        panels[-1].set(xlabel="Year")
        return figure

    def fitted_curves(self) -> Figure:
        figure, axes = self._new(4, "two age distributions of fertility and their gamma curves")
        surface, curves = self.results.surface, self.results.curves.set_index("year")
        # The paper shows the years of its smallest and largest α.
        extremes = sorted([curves["alpha"].idxmin(), curves["alpha"].idxmax()])
        years = extremes if self.printed is None else self._shown_years()[::2]
        ages = np.linspace(surface.ages[0], surface.ages[-1] + 1, 200)
        heights = curves_of(curves.loc[years]).at(ages)
        for year, curve, colour, marker, line in zip(years, heights, (BLUE, ORANGE), "xo", ("-", "--"), strict=True):
            rates = self.results.observed_rates(int(year))
            axes.plot(surface.ages + 0.5, rates / rates.sum(), marker, color=colour, label=f"{year}, observed")
            axes.plot(ages, curve, line, color=colour, label=f"{year}, curve")
        axes.set(xlabel=self._age_label(), ylabel=SHARE, ylim=(0, None))
        legend_above(axes, 4)
        return figure

    def parameter_forecast(self, number: int, parameter: str, title: str, label: str) -> Figure:
        figure, axes = self._new(number, f"{title}, observed and forecast", forecasts=True)
        results = self.results
        axes.plot(results.curves["year"], results.curves[parameter], "x", color=BLACK, label="Observed")
        self._shade_interventions(axes)
        late = results.parameter(results.origin, parameter)
        axes.plot(late["point"], color=BLUE, label=f"Forecast from {results.origin}")
        axes.fill_between(
            late.index, late["lo67"], late["hi67"], color=BLUE, alpha=0.18, lw=0, label="Its 67% interval"
        )
        if parameter != "tfr":
            early = results.parameter(results.early_origin, parameter)["point"]
            axes.plot(early, "--", color=ORANGE, label=f"Forecast from {results.early_origin}")
        else:
            if self.printed is not None:
                years, limits = self.printed["year"], self.printed[["lower", "upper"]]
                axes.plot(years, self.printed["forecast"], "o", color=ORANGE, markersize=3, label="Printed forecast")
                axes.plot(years, limits, "--", color=ORANGE, lw=1, label=["Printed 67% limits", None])
            axes.axhline(REPLACEMENT, color=GREY, linestyle=":", label=f"Replacement level ({REPLACEMENT})")
        axes.set(xlabel="Year", ylabel=label)
        legend_above(axes)
        return figure

    def correlation_signs(self) -> Figure:
        figure, axes = self._new(
            8,
            "cross-correlations of the yearly changes in ln TFR (T), ln mean age (M) and ln SD (S)",
            size=(7.2, 2.9),
        )
        table, block = self.results.correlations, len(LETTERS) + 1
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
        axes.broken_barh([((lag - 1) * block - 0.6, 3.2) for lag in lags], (-0.6, 3.2), color="#f3f3f3", zorder=0)
        for column, letter in zip(np.unique(x), cycle(LETTERS)):
            axes.text(column, -0.7, letter, ha="center", va="bottom", size=8.5, in_layout=False)
        axes.set_xticks((lags - 1) * block + 1, lags)
        axes.set_yticks(range(len(LETTERS)), LETTERS)
        axes.set(
            xlabel="Years by which the series at the top is earlier",
            ylabel="Later series",
            ylim=(2.6, -1.3),
            xlim=(-1, x.max() + 1),
        )
        axes.grid(False)
        legend_above(axes)
        return figure

    def bias_adjustment(self) -> Figure:
        results = self.results
        early, ages = results.early_origin, results.surface.ages + 0.5
        title = f"rates forecast from {early}, with and without bias adjustment"
        grid = {"rows": 2, "columns": 2, "sharex": True, "sharey": "row", "height_ratios": (3, 2)}
        figure, panels = self._new(9, title, forecasts=True, size=(8.4, 6), **grid)
        curves = results.curves.set_index("year")
        for (above, below), year in zip(panels.T, (early + 2, results.origin), strict=True):
            observed = results.observed_rates(year)
            fitted = curves_of(curves.loc[[year]]).at(ages)[0] * observed.sum()
            adjusted = results.forecast(early, "rate").loc[year]
            above.plot(ages, observed, "x", color=BLACK, label="Observed rates", zorder=3)
            for errors, style, colour, label in (
                (fitted - observed, "-", GREEN, "Curve fitted to them"),
                (results.rate_errors(year, UNADJUSTED), "--", ORANGE, "Forecast curve"),
                (results.rate_errors(year, ADJUSTED), "o", BLUE, "Bias-adjusted forecast"),
            ):
                above.plot(ages, observed + errors, style, color=colour, fillstyle="none", label=label)
                below.plot(ages, 1000 * errors, style, color=colour, fillstyle="none")
            above.fill_between(
                ages, adjusted["lo67"], adjusted["hi67"], color=BLUE, alpha=0.15, lw=0, label="Its 67% interval"
            )
            above.text(0.97, 0.95, str(year), transform=above.transAxes, ha="right", va="top", weight="bold")
            below.axhline(0, color=BLACK, linewidth=0.8)
            below.set(xlabel="Age of mother (years)")
        panels[0, 0].set(ylabel=RATE, ylim=(0, None))
        panels[1, 0].set(ylabel="Error (births per\n1,000 women)")
        handles, labels = panels[0, 0].get_legend_handles_labels()
        for axes, part in zip(panels[0], (slice(2), slice(2, None)), strict=True):
            axes.legend(
                handles[part], labels[part], loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.2
            )
        return figure

    def ultimate_distribution(self, variant: pd.DataFrame) -> Figure:
        last = int(variant["year"].max())
        figure, axes = self._new(10, f"the ultimate age distribution of fertility ({last})")
        model = self.results.forecast(self.results.origin, "rate").loc[last, "point"]
        census = variant.loc[(variant["series"] == "middle") & (variant["year"] == last), "rate"]
        ages = self.results.surface.ages + 0.5
        axes.plot(ages, model / model.sum(), color=BLUE, label="The model, bias-adjusted")
        axes.plot(ages, census / census.sum(), "x", color=ORANGE, label="Rebuilt from the Census Bureau's assumptions")
        axes.set(xlabel=self._age_label(), ylabel=SHARE, ylim=(0, None))
        legend_above(axes)
        return figure

    def draw(self, variant: pd.DataFrame | None = None) -> dict[str, Figure]:
        """Figure 10 needs the rates of the Census Bureau's `variant`."""
        figures = [
            self.period_rates(),
            self.cohort_rates(),
            self.curve_parameters(),
            self.fitted_curves(),
            self.parameter_forecast(5, "mean_age", "mean age of the gamma curve", "Mean age (years)"),
            self.parameter_forecast(6, "sd_age", "spread of the gamma curve", "Standard deviation of age (years)"),
            self.parameter_forecast(7, "tfr", "total fertility rate", RATE),
            self.correlation_signs(),
            self.bias_adjustment(),
            *([] if variant is None else [self.ultimate_distribution(variant)]),
        ]
        return {f"figure-{number}": figure for number, figure in enumerate(figures, start=1)}
