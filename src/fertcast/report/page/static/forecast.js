// The forecasts of the chosen populations by the chosen models. `view` is described in page.js.

const SOURCE_DASHES = ["dot", "dashdot", "longdashdot"];
const RECENT_YEARS = 40,
  MOST_WITH_BANDS = 4;
// Variants and scenarios differ in the level of fertility, so the charts of ages leave them out.
const WITHOUT_ALTERNATIVES = ["mean_age", "rate", "women"];
const PROJECTED = WORDS.projected;

const pastOf = (one, kind, measure) => one[kind][measure] ?? one.detail?.[kind][measure];
const forecastOf = (one, model, measure) => one.forecasts[model]?.[measure] ?? one.detail?.forecasts[model]?.[measure];
const knownAt = (one, measure, x) =>
  valueAt(pastOf(one, "observed", measure), x) ?? valueAt(pastOf(one, "projected", measure), x);
const populationColour = (place) => COLOURS.populations[place % COLOURS.populations.length];
// A population that the wanted model refused is shown with the first model that took it.
const modelOf = (view, one) =>
  view.wantedModel in one.forecasts ? view.wantedModel : (Object.keys(one.forecasts)[0] ?? "");
const forecastWord = (view, populations) =>
  populations.some((one) => one.assumed_from[modelOf(view, one)]) ? WORDS.assumed_forecast : WORDS.forecast;
const forecastBy = (view, populations, model) => `${forecastWord(view, populations).toLowerCase()} (model ${model})`;

// The chosen model, then its variants and scenarios, and the models to compare it with.
function modelsOf(view, one, withAlternatives = true) {
  const model = modelOf(view, one);
  const isAlternative = (other) =>
    withAlternatives && view.chosen.length === 1 && baseModel(view, other) === baseModel(view, model);
  const isShown = (other) => other !== model && (isAlternative(other) || view.alsoModels.includes(other));
  return present([model, Object.keys(one.forecasts).filter(isShown)]);
}

// How a further model is drawn beside the chosen one, when one population is shown.
function furtherModelStyle(view, model) {
  const alternative = view.data.alternatives[model],
    name = labelOf(view, model);
  if (alternative?.is_variant) return { name, label: name, colour: alternative.colour, dash: "6px,3px" };
  if (alternative) return { name, label: name, colour: alternative.colour, width: 2 };
  // Blue is the chosen model's, so the model whose colour it is takes the chosen model's own.
  const colour = modelColour(modelColour(model) === BLUE ? view.model : model);
  return { name, label: name, colour };
}

// The lines of the models. One population has a colour for each model, and several have one each.
function modelLines(view, one, measure, seriesOf) {
  const [model, ...others] = modelsOf(view, one, !WITHOUT_ALTERNATIVES.includes(measure));
  const series = model && seriesOf(model),
    further = others.filter(seriesOf);
  const colour = populationColour(view.chosen.indexOf(one)),
    word = forecastWord(view, [one]);
  if (view.chosen.length === 1) {
    const isCompared = further.length > 0 || measure in one.others;
    const label = model in view.data.alternatives ? labelOf(view, model) : `${WORDS.forecast} (${model})`;
    return present([
      series && {
        series,
        colour,
        name: further.length ? `${word} (${model})` : word,
        label: isCompared ? label : undefined,
        bands: series.levels.length,
        width: 2.6,
      },
      further.map((other) => ({ series: seriesOf(other), width: 1.5, ...furtherModelStyle(view, other) })),
    ]);
  }
  const whose = model === view.model ? one.name : `${one.name}, ${model}`;
  return present([
    series && {
      series,
      colour,
      name: `${whose}, ${word.toLowerCase()}`,
      label: whose,
      dash: "6px,3px",
      keyDash: "solid",
      bands: view.chosen.length <= MOST_WITH_BANDS ? Math.min(series.levels.length, 1) : 0,
    },
    further.map((other) => {
      const name = `${one.name}, ${other}`;
      return { series: seriesOf(other), name, label: name, colour, width: 1.5, dash: "2px,5px", keyDash: "dot" };
    }),
  ]);
}

const sourceDash = (view, source) => SOURCE_DASHES[view.data.sources.indexOf(source) % SOURCE_DASHES.length];

function sourceLines(view, one, measure) {
  return (one.others[measure] ?? [])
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
        colour: isAlone ? COLOURS.sources[rank % COLOURS.sources.length] : populationColour(view.chosen.indexOf(one)),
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
      hollow: ["tfr", "mean_age"].includes(measure) ? one.filled : [],
      hollowMeans: "some ages filled",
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
    (ahead.length > 0 || measure === "tfr") && sourceLines(view, one, measure),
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

const sourceKeys = (view, measure) =>
  view.data.sources
    .filter(
      (source) =>
        !view.hiddenSources.includes(source) &&
        view.chosen.some((one) => one.others[measure]?.some((series) => series.source === source)),
    )
    .map((source) => ({ name: source, colour: GREY, dash: sourceDash(view, source) }));

// What the heading, the sentence and the chart's own texts leave of the window.
const firstScreenHeight = (figure) =>
  clamped(innerHeight - (figure.offsetTop - figure.closest("section").offsetTop) - 200, 320, 520);

// Why a chart is empty. A chart of counts that are not there is left out without a word.
function whyEmpty(view, measure) {
  if (view.data.measures[measure].is_count || !(view.main.detail || measure === "tfr")) return undefined;
  return measure === "cohort_tfr" ? "No cohort is seen at every age in these years." : "No year has every age.";
}

function drawMeasure(view, measure, isLeading) {
  const figure = view.part(measure),
    words = view.data.measures[measure];
  const lines = view.chosen.flatMap((one) => measureLines(view, one, measure));
  if (!lines.length) return showNothing(figure, words.title, whyEmpty(view, measure));
  const isAlone = view.chosen.length === 1,
    hasLabels = figure.matches(".wide") || !isAlone;
  lineChart(figure, hasLabels ? lines : lines.map((line) => ({ ...line, label: undefined })), {
    ...words,
    ...textsOf(view, subjectOf(view)),
    ...yearsShown(view, view.chosen, measure),
    assumedFrom: (isAlone && words.across === "Year" && view.main.assumed_from[view.model]) || undefined,
    height: isLeading && firstScreenHeight(figure),
    keys: isAlone ? [] : [...pastAndForecastKeys(view), ...sourceKeys(view, measure)],
  });
}

// Births stand beside the controls if a chosen population has any. The TFR then leads the other charts.
function placeLeadingChart(view) {
  const hasBirths = view.chosen.some((one) => forecastOf(one, modelOf(view, one), "births"));
  const [leading, second] = hasBirths ? ["births", "tfr"] : ["tfr", "births"];
  if (view.part(leading).parentElement !== view.part("explorer")) {
    view.part("explorer").prepend(view.part(leading));
    view.part("further-charts").prepend(view.part(second));
  }
  return leading;
}

function drawForecast(view) {
  const leading = placeLeadingChart(view);
  for (const [measure, { across }] of Object.entries(view.data.measures))
    if (across !== "Age") drawMeasure(view, measure, measure === leading);
}
