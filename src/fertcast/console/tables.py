"""The console's small tables: one population by year, several side by side, and scenarios and people."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fertcast.console.headlines import Headline, Row, Years
from fertcast.console.layout import aligned, cut, printable
from fertcast.report.alternatives import alternatives_among
from fertcast.report.wording import describe, in_shown_order, is_people, rounded_figure, shown_years

TFR = "total fertility rate (TFR, children per woman)"
WIDEST_NAME, WIDEST_HEADING = 24, 14
NARROW_SCREEN = 80
# More columns would not fit on such a screen, and more rows would leave no room for the notes.
MOST_SCENARIOS, MOST_AGE_GROUPS = 4, 3


@dataclass(frozen=True)
class Shown:
    """One population's figures. `forecasts` are by model and measure, and `at_origin` and `others` by measure.

    `others` is the projection of `source`, by year.
    """

    headline: Headline
    forecasts: dict[str, dict[str, Years]]
    at_origin: dict[str, float]
    source: str
    others: dict[str, dict[int, float]]

    @property
    def name(self) -> str:
        return cut(printable(self.headline.population), WIDEST_NAME)

    @property
    def ahead(self) -> dict[str, Years]:
        """The headline model's forecasts."""
        return self.forecasts[self.headline.model]

    @property
    def measures(self) -> list[str]:
        return [measure for measure in ("births", "tfr") if measure in self.ahead]

    @property
    def levels(self) -> list[str]:
        row = next(iter(self.ahead["tfr"].values()))
        return sorted((column[2:] for column in row if column.startswith("lo")), key=float)

    def start(self, measure: str) -> str:
        return rounded_figure(self.at_origin[measure], measure) if measure in self.at_origin else ""

    def other(self, measure: str, year: int) -> str:
        by_year = self.others.get(measure, {})
        return rounded_figure(by_year[year], measure) if year in by_year else ""

    def last_with_interval(self, measure: str) -> str:
        row = self.ahead[measure][max(self.ahead[measure])]
        return _figure(row) + "".join(f" ({_interval(row, level)})" for level in self.levels[:1])


def _figure(row: Row | None, column: str = "point") -> str:
    return rounded_figure(float(row[column]), row["measure"]) if row and row[column] else ""


def _interval(row: Row | None, level: str) -> str:
    return f"{_figure(row, f'lo{level}')}-{_figure(row, f'hi{level}')}" if _figure(row, f"lo{level}") else ""


def _heading(text: str) -> str:
    return cut(printable(text), WIDEST_HEADING)


def _excess(lines: Sequence[str]) -> int:
    """By how much a table is too wide for a narrow screen."""
    return max(max(map(len, lines)) - NARROW_SCREEN, 0)


def _title(measures: Sequence[str], model: str) -> str:
    subject = " and ".join(TFR if measure == "tfr" else measure for measure in measures)
    return f"{subject[0].upper()}{subject[1:]}, by the model {model}:"


def _year_table(shown: Shown, past_label: str, years: Sequence[int], compared: Sequence[str]) -> list[str]:
    """Each of the `compared` measures has another's projection beside it."""
    levels = (
        shown.levels[:1] if "births" in shown.measures else sorted({*shown.levels[:1], *shown.levels[-1:]}, key=float)
    )
    # Each column has its heading, the origin's cell, and a cell for each year.
    columns = [["year", str(shown.headline.origin), *map(str, years)]]
    for measure in shown.measures:
        rows = [shown.ahead[measure].get(year) for year in years]
        columns.append([describe(measure).name, shown.start(measure), *map(_figure, rows)])
        columns += [[f"{level}% interval", "", *(_interval(row, level) for row in rows)] for level in levels]
        if measure in compared:
            columns.append([_heading(shown.source), "", *(shown.other(measure, year) for year in years)])
    # The origin's row says what its figures are, in the cell after the last of them.
    after_figures = 1 + max(place for place, column in enumerate(columns) if column[1])
    columns.append([""] * (2 + len(years)))
    columns[after_figures][1] = past_label
    headings, origin, *ahead = (list(row) for row in zip(*columns, strict=True))
    return aligned([headings, origin, *ahead] if shown.at_origin else [headings, *ahead])


def by_year(shown: Shown, past_label: str, years_between: int) -> list[str]:
    """Births and the TFR, or the TFR alone with its widest interval too."""
    tfr = shown.ahead["tfr"]
    # Births end earlier than the TFR if the given women do.
    years = sorted({*shown_years(min(tfr), max(tfr), years_between), max(shown.ahead[shown.measures[0]])})
    compared = [measure for measure in shown.measures if measure in shown.others]
    table = _year_table(shown, past_label, years, compared)
    if _excess(table):
        table = _year_table(shown, past_label, years, compared[:1])
    return [_title(shown.measures, shown.headline.model), *table]


def by_population(everyone: Sequence[Shown], past_label: str, groups: Mapping[str, object]) -> list[str]:
    """The last forecast of births with the TFR beside it, or of the TFR alone.

    The headings have the years of the first population. A row says so if its own are different.
    """
    leading = everyone[0]
    measure, model, origin = leading.measures[0], leading.headline.model, leading.headline.origin
    year, has_births = max(leading.ahead[measure]), measure == "births"
    source = next((shown.source for shown in everyone if measure in shown.others), "")
    forecast = f"{year} ({leading.levels[0]}% interval)" if leading.levels else str(year)
    rows = [["", f"{past_label} {origin}", forecast, _heading(source), "TFR" if has_births else ""]]
    for shown in everyone:
        headline, start = shown.headline, shown.start(measure)
        if start and headline.origin != origin:
            start += f" in {headline.origin}"
        last = max(shown.ahead.get(measure, shown.ahead["tfr"]))
        figure = shown.last_with_interval(measure) if measure in shown.ahead else "none"
        if last != year:
            figure += f" in {last}"
        if headline.model != model:
            figure += f" by {headline.model}"
        name = f"{shown.name} (group)" if headline.population in groups else shown.name
        tfr = _figure(shown.ahead["tfr"].get(last)) if has_births else ""
        rows.append([name, start, figure, shown.other(measure, last) if shown.source == source else "", tfr])
    # On a narrow screen the other source's column gives way, and then the ends of the names.
    if _excess(aligned(rows)):
        rows = [[*ours, tfr] for *ours, _, tfr in rows]
    if excess := _excess(aligned(rows)):
        widest = max(max(len(name) for name, *_ in rows) - excess, WIDEST_HEADING)
        rows = [[cut(name, widest), *figures] for name, *figures in rows]
    return [_title(leading.measures, model), *aligned(rows)]


def scenarios_and_people(shown: Shown, is_one_of_several: bool) -> list[str]:
    """The last year, with a column for each scenario. Without scenarios it has only the people, with intervals."""
    model, year = shown.headline.model, max(shown.ahead[shown.measures[0]])
    scenarios = {
        name: alternative.label
        for name, alternative in alternatives_among(shown.forecasts).items()
        if alternative.base == model and not alternative.is_variant
    }
    people = in_shown_order(filter(is_people, shown.ahead))[: 1 + MOST_AGE_GROUPS]
    if not (scenarios or people):
        return []
    corner = f"{shown.name} in {year}" if is_one_of_several else f"in {year}"
    if scenarios:
        listed, more = list(scenarios)[:MOST_SCENARIOS], len(scenarios) - MOST_SCENARIOS
        headings = [_heading(scenarios[name]) for name in listed]
        rows = [[corner, "forecast", *headings, f"and {more} more" if more > 0 else ""]]
        for measure in [*shown.measures, *people]:
            figures = [_figure(shown.forecasts[name].get(measure, {}).get(year)) for name in [model, *listed]]
            rows.append([describe(measure).name, *figures, ""])
        return aligned(rows)
    levels, source = shown.levels[:1], _heading(shown.source) if shown.other("people", year) else ""
    rows = [[corner, "forecast", *(f"{level}% interval" for level in levels), source]]
    for measure in people:
        row = shown.ahead[measure].get(year)
        intervals = [_interval(row, level) for level in levels]
        rows.append([describe(measure).name, _figure(row), *intervals, shown.other(measure, year)])
    return aligned(rows)
