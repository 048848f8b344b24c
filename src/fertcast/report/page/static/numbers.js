// The forecast as tables: every year of the chosen model, and a few years of its scenarios side by side.

// In pixels. If a table's columns have no room for their figures, each of its rows becomes a few lines.
const NARROWEST_COLUMN = 70,
  CELL_PADDING = 28,
  FIRST_COLUMN = 80;

// A forecast with one of its intervals beneath it.
function withInterval(series, year, rank, decimals) {
  if (valueAt(series, year) === null) return "–";
  const limits = series.levels.length > rank && html("small", {}, interval(series, year, rank, decimals));
  return [number(valueAt(series, year), decimals), " ", limits];
}

// A table that is as tall as its rows and never wider than the page. Each cell knows its column's heading.
function fittingTable(caption, headings, rows) {
  for (const row of rows) [...row.cells].forEach((cell, column) => (cell.dataset.heading = headings[column]));
  const region = table(caption, headings, rows),
    columns = headings.length - 1;
  region.className = "fitting";
  region.removeAttribute("tabindex");
  region.style.setProperty("--columns", columns);
  const figures = rows.flatMap((row) => [...row.cells].slice(1).map((cell) => cell.firstChild.textContent));
  const needed = FIRST_COLUMN + columns * Math.max(NARROWEST_COLUMN, widest(figures) + CELL_PADDING);
  const fit = () => region.classList.toggle("stacked", region.clientWidth < needed);
  // A change of the table's size within the observer's own call would be reported as an error.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(region);
  return region;
}

// The chosen population's measures that have a figure for each calendar year.
const measuresByYear = (view) =>
  Object.keys(view.data.measures).filter(
    (measure) => view.data.measures[measure].across === "Year" && forecastOf(view.main, view.model, measure),
  );

function drawNumbers(view) {
  const { main, model, part, data } = view,
    measures = measuresByYear(view);
  part("numbers").closest("details").hidden = !measures.length;
  if (!measures.length) return;
  const level = part("level") && offer(part("level"), data.levels, view.wantedLevel),
    rank = Math.max(data.levels.indexOf(level), 0);
  const tfr = forecastOf(main, model, "tfr");
  const cell = (measure, year) =>
    withInterval(forecastOf(main, model, measure), year, rank, data.measures[measure].decimals);
  put(
    part("numbers"),
    fittingTable(
      subjectOf(view, [main]) + (level ? `, with ${level}% intervals` : ""),
      ["Year", ...measures.map((measure) => capitalised(data.measures[measure].name))],
      range(tfr.first, lastX(tfr)).map((year) =>
        tableRow([String(year), ...measures.map((measure) => cell(measure, year))]),
      ),
    ),
  );
}

function drawScenarios(view) {
  const { main, part, data } = view,
    base = baseModel(view, view.model);
  const models = Object.keys(main.forecasts).filter((model) => baseModel(view, model) === base);
  part("scenarios").hidden = models.length < 2;
  if (models.length < 2) return;
  const tfr = forecastOf(main, base, "tfr");
  const measures = measuresByYear(view).filter((measure) => measure !== "mean_age");
  const rows = measures.flatMap((measure) => {
    const { name, decimals } = data.measures[measure],
      last = lastX(forecastOf(main, view.model, measure));
    // Age groups would make the table long, so they get only the last year.
    const earlier = ["births", "tfr", "people"].includes(measure) ? data.table_years : [];
    return [...earlier.filter((year) => year > tfr.first && year < last), last].map((year, place) => {
      const cells = models.map((model) => number(valueAt(forecastOf(main, model, measure), year), decimals));
      const row = tableRow([`${capitalised(name)} in ${year}`, ...cells]);
      row.classList.toggle("first-of-measure", place === 0);
      return row;
    });
  });
  const headings = ["", ...models.map((model) => (model === base ? WORDS.forecast : labelOf(view, model)))];
  const alone = { ...view, chosen: [main] };
  put(
    part("scenario-table"),
    fittingTable(`${shortName(main)}; model ${base}`, headings, rows),
    cautionsOf({ ...alone, wantedModel: base }, [main])
      .filter((caution) => definesAlternative(view, caution))
      .map(callout),
  );
}
