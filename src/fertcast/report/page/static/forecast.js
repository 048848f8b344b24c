// The forecast of the chosen population by the chosen model. `view` is described in page.js.

const MEASURES = {
  tfr: { name: "TFR", x: "Year", y: "Births per woman" },
  mean_age: { name: "Mean age", x: "Year", y: "Years of age" },
  cohort_tfr: { name: "Cohort fertility", x: "Year of birth", y: "Births per woman" },
  births: { name: "Births", x: "Year", y: "Births in the year" },
};
const MISSING = "#dfe3e8";

const observedOf = (view, measure) => (measure === "tfr" ? view.outline.tfr : view.detail?.[measure]);
const forecastOf = (view, measure, model = view.model) =>
  measure === "tfr" ? view.outline.forecasts[model] : view.detail?.forecasts[model]?.[measure];

function summaryCards(view, measure) {
  const { origin } = view.outline, { name, y: unit } = MEASURES[measure], decimals = DECIMALS[measure];
  const now = valueAt(observedOf(view, measure), origin), ahead = forecastOf(view, measure);
  const card = (kind, title, value, remark) => html("div", { class: `card ${kind}` },
    html("p", {}, title), html("div", { class: "value" }, number(value, decimals)), html("p", {}, remark));
  const [level] = view.data.levels;
  return [
    now !== null && card("now", `${name} in ${origin}`, now, unit.toLowerCase()),
    ahead && card("ahead", `Forecast for ${lastX(ahead)}`, ahead.point.at(-1),
      level ? [`${level}% interval `, html("span", { class: "whole" }, interval(ahead, lastX(ahead), 0, decimals))] : unit.toLowerCase()),
  ];
}

function drawSummary(view) {
  const { outline, model, part } = view, base = baseModel(model);
  const relevant = outline.notes.filter((note) => note.stage === "forecast" && (note.refusal || ["", base].includes(note.model)));
  const urgent = relevant.filter((note) => !model || !note.refusal || note.model === view.wantedModel);
  const variant = model === base ? "" : ` This is its ${model.slice(base.length + 1)} variant.`;
  put(part("chosen"), [view.data.count > 1 && nameOf(outline), model && `Model: ${model}`].filter(Boolean).join(" · "));
  put(part("summary"),
    html("div", { class: "cards" }, summaryCards(view, "tfr"), summaryCards(view, "mean_age")),
    MODELS[base] && html("p", { class: "quiet small" }, "The model ", html("b", {}, base), ` ${MODELS[base][1]}.${variant}`),
    urgent.slice(0, 3).map((note) => html("p", { class: "callout small" }, note.model && `${note.model}: `, note.message)),
    urgent.length > 3 && html("p", { class: "small" }, html("a", { href: `#${view.id}-notes` }, "More warnings")),
    !view.detail && html("p", { class: "quiet small" },
      "The page has room only for this population's TFR. Its other measures are in forecasts.csv."));
}

// The variants of the chosen model, and on request the other models.
function otherLines(view, seriesOf) {
  const base = baseModel(view.model);
  return Object.keys(view.outline.forecasts)
    .filter((model) => model !== view.model && (baseModel(model) === base || (view.compare && model === baseModel(model))))
    .filter(seriesOf)
    .map((model) => ({ ...seriesOf(model), name: model, thin: true, dashed: true,
      colour: baseModel(model) === base ? BLUE : modelColour(modelColour(model) === BLUE ? base : model) }));
}

function drawMeasure(view, measure) {
  const figure = view.part(measure), observed = observedOf(view, measure), ahead = forecastOf(view, measure);
  if (!observed && !ahead) {
    const reason = measure === "cohort_tfr" ? "No cohort is seen at every age in these years." : "No year has every age.";
    return showNothing(figure, measure !== "births" && (view.detail || measure === "tfr") && reason);
  }
  const origin = ahead && ahead.first - 1, start = valueAt(observed, origin);
  const anchor = start === null ? undefined : [origin, start];
  const from = Math.min(origin ?? Infinity, observed ? lastX(observed) : Infinity) - view.history + 1;
  const lines = present([
    observed && { ...observed, name: "Observed", colour: INK, hollow: measure === "cohort_tfr" ? [] : view.outline.filled },
    ahead && { ...ahead, name: `Forecast (${view.model})`, colour: BLUE, levels: view.data.levels, anchor },
    otherLines(view, (model) => forecastOf(view, measure, model)).map((line) => ({ ...line, anchor })),
  ]);
  lineChart(figure, lines, { labels: MEASURES[measure], decimals: DECIMALS[measure], from, origin });
}

function drawSchedule(view) {
  const { detail, part } = view;
  if (!detail?.schedule) return showNothing(part("schedule"), detail && "No year has every age.");
  const schedules = detail.forecasts[view.model]?.schedules ?? {}, years = Object.keys(schedules);
  const year = offer(part("year"), years.map((one) => [one, one]), view.wantedYear, years.at(-1));
  part("year").hidden = !year;
  const lines = present([
    { ...detail.schedule, name: `Observed ${detail.origin}`, colour: INK },
    year && { ...schedules[year], name: `Forecast ${year}`, colour: BLUE, levels: view.data.levels },
    otherLines(view, (model) => detail.forecasts[model].schedules[year]),
  ]);
  lineChart(part("schedule"), lines, { labels: { x: "Age", y: "Births per 1,000 women" }, decimals: DECIMALS.rate, zero: true });
}

const gridYears = (grid) => [grid.year, grid.year + grid.rates.length - 1];
const gridAges = (grid) => [grid.age, grid.age + grid.rates[0].length - 1];

function drawLexis(view) {
  if (!view.detail) return showNothing(view.part("lexis"));
  const past = view.detail.grid, future = view.detail.forecasts[view.model]?.grid;
  const isAhead = (year) => future && year >= future.year;
  const rateAt = (year, age) => {
    const grid = isAhead(year) ? future : past;
    return grid.rates[year - grid.year]?.[age - grid.age] ?? null;
  };
  const years = [past.year, gridYears(future ?? past)[1]];
  const observed = past.rates.slice(0, years[1] - years[0] + 1).flat();
  const peak = Math.ceil(extent([...observed, ...(future?.rates.flat() ?? [])])[1] / 10) * 10 || 10;
  const ramp = `background:linear-gradient(90deg,${VIRIDIS.map((colour) => `rgb(${colour})`)})`;
  mapChart(view.part("lexis"), years, gridAges(past), {
    origin: future && future.year - 1,
    legend: [html("span", {}, "0", html("i", { class: "ramp", style: ramp }), `${peak} births per 1,000 women`),
      observed.includes(null) && swatch(MISSING, "missing")],
    colourAt: (year, age) => (rateAt(year, age) === null ? MISSING : viridis(rateAt(year, age) / peak)),
    describe: (year, age) => (rateAt(year, age) === null ? "missing"
      : `${number(rateAt(year, age), DECIMALS.rate)} per 1,000, ${isAhead(year) ? "forecast" : "observed"}`),
  });
}

function drawNumbers(view) {
  const measures = ["tfr", "mean_age", "births"].filter((measure) => forecastOf(view, measure)), { levels } = view.data;
  view.part("numbers").parentElement.hidden = !measures.length;
  if (!measures.length) return;
  const tfr = forecastOf(view, "tfr"), headings = ["forecast", ...levels.map((level) => `${level}% interval`)];
  const cells = (measure, year) => {
    const series = forecastOf(view, measure), value = valueAt(series, year);
    return [number(value, DECIMALS[measure]),
      ...levels.map((_, rank) => (value === null ? "–" : interval(series, year, rank, DECIMALS[measure])))];
  };
  const rows = tfr.point.map((_, place) => tfr.first + place)
    .map((year) => tableRow([String(year), ...measures.flatMap((measure) => cells(measure, year))]));
  put(view.part("numbers"), groupedTable([["Year"], ...measures.map((measure) => [MEASURES[measure].name, headings])], rows));
}

function drawForecast(view) {
  drawSummary(view);
  for (const measure of Object.keys(MEASURES)) drawMeasure(view, measure);
  drawSchedule(view);
  drawLexis(view);
  drawNumbers(view);
}
