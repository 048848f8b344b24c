// The forecasts of the chosen populations by the chosen models. `view` is described in page.js.

const MEASURES = {
  tfr: { title: "Total fertility rate", across: "Year", unit: "Births per woman" },
  mean_age: { title: "Mean age at childbearing", across: "Year", unit: "Years of age" },
  cohort_tfr: {
    title: "Completed cohort fertility",
    across: "Year of birth",
    unit: "Births per woman, by the year in which she was born",
  },
  births: { title: "Births", across: "Year", unit: "Births in the year" },
};
const POPULATION_COLOURS = [BLUE, ORANGE, GREEN, PINK, "#6d3e91", AMBER, "#00847e", "#883039", "#4c6a9c", "#578145"];
const SOURCE_COLOURS = ["#b13507", "#00847e", "#883039", "#578145"],
  SOURCE_DASHES = ["dot", "dashdot", "longdashdot"];
const RECENT_YEARS = 40,
  MOST_WITH_BANDS = 4;
const WITH_VARIANTS = ["tfr", "births", "cohort_tfr"];
const PROJECTED = "Projected in the file";

const pastOf = (one, kind, measure) => one[kind][measure] ?? one.detail?.[kind][measure];
const forecastOf = (one, model, measure) => one.forecasts[model]?.[measure] ?? one.detail?.forecasts[model]?.[measure];
const knownAt = (one, measure, x) =>
  valueAt(pastOf(one, "observed", measure), x) ?? valueAt(pastOf(one, "projected", measure), x);
const populationColour = (place) => POPULATION_COLOURS[place % POPULATION_COLOURS.length];
// A population that the wanted model refused is shown with the first model that took it.
const modelOf = (view, one) =>
  view.wantedModel in one.forecasts ? view.wantedModel : (Object.keys(one.forecasts)[0] ?? "");
const notesOn = (one, model, kind) =>
  one.notes.filter((note) => note.stage === "forecast" && note.kind === kind && ["", model].includes(note.model));
const forecastWord = (view, populations) =>
  populations.some((one) => notesOn(one, modelOf(view, one), "assumption").length)
    ? "Forecast under an assumption"
    : "Forecast";
const forecastBy = (view, populations, model) => `${forecastWord(view, populations).toLowerCase()} (model ${model})`;

// The chosen model, then its variants and the models to compare it with.
function modelsOf(view, one, withVariants = true) {
  const model = modelOf(view, one),
    isVariant = (other) => withVariants && view.chosen.length === 1 && baseModel(other) === baseModel(model);
  return present([
    model,
    Object.keys(one.forecasts).filter(
      (other) => other !== model && (isVariant(other) || view.alsoModels.includes(other)),
    ),
  ]);
}

// The lines of the models. One population has a colour for each model, and several have one each.
function modelLines(view, one, measure, seriesOf) {
  const [model, ...others] = modelsOf(view, one, WITH_VARIANTS.includes(measure)),
    isAlone = view.chosen.length === 1,
    colour = populationColour(view.chosen.indexOf(one));
  const series = model && seriesOf(model),
    word = forecastWord(view, [one]),
    whose = model === view.model ? one.name : `${one.name}, ${model}`;
  const otherColour = (other) =>
    baseModel(other) === baseModel(model) ? BLUE : modelColour(modelColour(other) === BLUE ? model : other);
  return present([
    series &&
      (isAlone
        ? {
            series,
            colour,
            name: others.length ? `${word} (${model})` : word,
            label: others.length || one.others.length ? `Forecast (${model})` : undefined,
            bands: series.levels.length,
            width: 2.6,
          }
        : {
            series,
            colour,
            name: `${whose}, ${word.toLowerCase()}`,
            label: whose,
            dash: "6px,3px",
            keyDash: "solid",
            bands: view.chosen.length <= MOST_WITH_BANDS ? Math.min(series.levels.length, 1) : 0,
          }),
    others
      .filter(seriesOf)
      .map((other) => ({
        series: seriesOf(other),
        width: 1.5,
        ...(isAlone
          ? {
              name: other,
              label: other,
              colour: otherColour(other),
              dash: baseModel(other) === baseModel(model) ? "6px,3px" : "solid",
            }
          : { name: `${one.name}, ${other}`, label: `${one.name}, ${other}`, colour, dash: "2px,5px", keyDash: "dot" }),
      })),
  ]);
}

const sourceDash = (view, source) => SOURCE_DASHES[view.data.sources.indexOf(source) % SOURCE_DASHES.length];

function sourceLines(view, one) {
  return one.others
    .filter(({ source }) => !view.hiddenSources.includes(source))
    .map((series) => {
      const rank = view.data.sources.indexOf(series.source),
        isAlone = view.chosen.length === 1;
      const name = isAlone ? series.source : `${one.name}, ${series.source}`;
      return {
        series,
        name,
        label: name,
        unlisted: !isAlone,
        joined: true,
        edges: isAlone && series.levels.length > 0,
        width: 1.8,
        dash: sourceDash(view, series.source),
        colour: isAlone ? SOURCE_COLOURS[rank % SOURCE_COLOURS.length] : populationColour(view.chosen.indexOf(one)),
      };
    });
}

function measureLines(view, one, measure) {
  const isAlone = view.chosen.length === 1,
    colour = isAlone ? INK : populationColour(view.chosen.indexOf(one));
  const [observed, projected] = ["observed", "projected"].map((kind) => pastOf(one, kind, measure));
  const anchored = (line) => {
    const origin = line.series.first - 1,
      start = knownAt(one, measure, origin);
    return start === null ? line : { ...line, anchor: [origin, start] };
  };
  const ahead = modelLines(view, one, measure, (model) => forecastOf(one, model, measure)).map(anchored);
  return present([
    observed && {
      series: observed,
      colour,
      name: isAlone
        ? view.data.past
        : `${one.name}, ${view.data.past.replace(/^.(?=[a-z])/, (letter) => letter.toLowerCase())}`,
      hollow: measure === "cohort_tfr" ? [] : one.filled,
      unlisted: !isAlone && ahead.length > 0,
    },
    ahead,
    projected && {
      series: projected,
      colour: isAlone ? GREY : colour,
      name: isAlone ? PROJECTED : `${one.name}, ${PROJECTED.toLowerCase()}`,
      dash: "dot",
      width: 1.6,
    },
    measure === "tfr" && sourceLines(view, one),
  ]);
}

// The years to show: some before the forecast, up to its end or to the last that was observed.
function yearsShown(view, populations, measure) {
  const [ahead, observed] = [
    (one) => forecastOf(one, modelOf(view, one), measure),
    (one) => pastOf(one, "observed", measure),
  ].map((of) => present(populations.map(of)));
  const start = Math.min(...ahead.map((series) => series.first), ...observed.map((series) => lastX(series) + 1));
  const to = ahead.length ? Math.max(...[...ahead, ...observed].map(lastX)) : undefined,
    origins = new Set(ahead.map((series) => series.first - 1));
  const from = view.allYears || !Number.isFinite(start) ? undefined : start - RECENT_YEARS;
  return { from, to, origin: origins.size === 1 ? [...origins][0] : undefined };
}

const pastAndForecastKeys = (view) => [
  { name: view.data.past, colour: GREY, dash: "solid" },
  { name: forecastWord(view, view.chosen), colour: GREY, dash: "dash" },
];

const sourceKeys = (view) =>
  view.data.sources
    .filter(
      (source) =>
        !view.hiddenSources.includes(source) &&
        view.chosen.some((one) => one.others.some((series) => series.source === source)),
    )
    .map((source) => ({ name: source, colour: GREY, dash: sourceDash(view, source) }));

// What the heading, the sentence and the chart's own texts leave of the window.
const firstScreenHeight = (figure) =>
  clamped(innerHeight - (figure.offsetTop - figure.closest("section").offsetTop) - 200, 320, 520);

function drawMeasure(view, measure) {
  const figure = view.part(measure),
    lines = view.chosen.flatMap((one) => measureLines(view, one, measure));
  if (!lines.length) {
    const reason =
      measure === "cohort_tfr" ? "No cohort is seen at every age in these years." : "No year has every age.";
    return showNothing(
      figure,
      MEASURES[measure].title,
      measure !== "births" && (view.main.detail || measure === "tfr") && reason,
    );
  }
  const isMain = measure === "tfr",
    hasLabels = isMain || view.chosen.length > 1;
  const assumed =
    view.chosen.length > 1 || measure === "cohort_tfr"
      ? []
      : notesOn(view.main, view.model, "assumption").map(({ since }) => since);
  lineChart(figure, hasLabels ? lines : lines.map((line) => ({ ...line, label: undefined })), {
    ...MEASURES[measure],
    ...textsOf(view, subjectOf(view)),
    ...yearsShown(view, view.chosen, measure),
    decimals: DECIMALS[measure],
    assumedFrom: Math.min(...assumed),
    height: isMain && firstScreenHeight(figure),
    keys: view.chosen.length > 1 ? [...pastAndForecastKeys(view), ...(isMain ? sourceKeys(view) : [])] : [],
  });
}

function drawNumbers(view) {
  const { main, model, part } = view,
    measures = ["tfr", "mean_age", "births"].filter((measure) => forecastOf(main, model, measure));
  part("numbers").parentElement.hidden = !measures.length;
  put(
    part("numbers"),
    measures.map((measure) => {
      const series = forecastOf(main, model, measure),
        decimals = DECIMALS[measure];
      const rows = range(series.first, lastX(series))
        .filter((year) => valueAt(series, year) !== null)
        .map((year) =>
          tableRow([
            String(year),
            number(valueAt(series, year), decimals),
            ...series.levels.map((_, rank) => interval(series, year, rank, decimals)),
          ]),
        );
      return table(
        `${MEASURES[measure].title}: ${subjectOf(view, [main])}`,
        ["Year", "Forecast", ...series.levels.map((level) => `${level}% interval`)],
        rows,
      );
    }),
  );
}

function drawForecast(view) {
  drawHeadline(view);
  for (const measure of Object.keys(MEASURES)) drawMeasure(view, measure);
  drawNumbers(view);
}
