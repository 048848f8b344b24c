// Rates and women by age.

function drawByAge(view, measure, year) {
  const { main, part } = view,
    isAlone = view.chosen.length === 1;
  const past = Object.entries(isAlone ? (main.detail?.[measure] ?? {}) : {}).map(([origin, series]) => ({
    series,
    colour: INK,
    name: `${origin > (main.detail.last_observed ?? Infinity) ? PROJECTED : view.data.past}, ${origin}`,
  }));
  const ahead = view.chosen
    .flatMap((one) => modelLines(view, one, measure, (model) => forecastOf(one, model, measure)?.[year]))
    .map((line) => ({ ...line, name: `${isAlone ? line.name : line.label}, ${year}`, label: undefined }));
  if (!past.length && !ahead.length) return showNothing(part(measure));
  lineChart(part(measure), [...past, ...ahead], {
    ...view.data.measures[measure],
    ...textsOf(view, subjectOf(view)),
    zero: true,
  });
}

// The inverse of `_grid` in page_share.py: a function of year and age, in births per 1,000 women.
function ratesOf(grid) {
  const rates = grid.steps.map((steps) => {
    let whole = 0;
    return steps.map((step) => ((whole += step) < 0 ? null : whole / 10));
  });
  return (year, age) => rates[age - grid.age]?.[year - grid.year] ?? null;
}

const gridYears = (grid) => [grid.year, grid.year + grid.steps[0].length - 1];
const gridAges = (grid) => [grid.age, grid.age + grid.steps.length - 1];

function drawLexis(view) {
  const { main, model, part } = view;
  if (!main.detail) return showNothing(part("lexis"));
  const past = main.detail.grid,
    future = main.detail.forecasts[model]?.grid;
  const [known, ahead] = [past, future ?? past].map(ratesOf),
    isAhead = (year) => future && year >= future.year;
  const rateAt = (year, age) => (isAhead(year) ? ahead : known)(year, age);
  const kindOf = (year) =>
    isAhead(year)
      ? forecastWord(view, [main])
      : year > (main.detail.last_observed ?? Infinity)
        ? PROJECTED
        : view.data.past;
  mapChart(part("lexis"), {
    title: "Rates by year and age",
    unit: `Births per 1,000 women${future ? ", forecast right of the line" : ""}`,
    ...textsOf(view, subjectOf(view, [main]), [main]),
    years: [past.year, gridYears(future ?? past)[1]],
    ages: gridAges(future ?? past),
    origin: future && future.year - 1,
    colours: { colorscale: "Viridis", zmin: 0 },
    valueAt: rateAt,
    wordsAt: (year, age) =>
      rateAt(year, age) === null ? "missing" : `${number(rateAt(year, age), 1)} per 1,000. ${kindOf(year)}`,
    columns: ["rate per 1,000", "kind"],
    cellsAt: (year, age) => [rateAt(year, age), kindOf(year)],
  });
}

function drawAges(view) {
  const years = Object.keys(forecastOf(view.main, view.model, "rate") ?? {});
  const year = offer(view.part("year"), years, view.wantedYear, years.at(-1) ?? "");
  view.part("year").hidden = !year;
  for (const measure of ["rate", "women"]) if (measure in view.data.measures) drawByAge(view, measure, year);
  drawLexis(view);
}
