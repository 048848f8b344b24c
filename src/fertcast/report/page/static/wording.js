// What is said around the charts: the headline, the subjects, and the assumptions and warnings.

const MOST_CAUTIONS = 3;

// The assumptions behind all that is drawn, the warnings about it, and why a forecast is missing.
function cautionsOf(view, populations = view.chosen) {
  const found = new Map();
  for (const one of populations) {
    const models = modelsOf(view, one),
      isRefused = (note) => !models.length || note.model === view.wantedModel;
    const notes = [
      ...["assumption", "warning"].flatMap((kind) => models.flatMap((model) => notesOn(one, model, kind))),
      ...one.notes.filter((note) => note.stage === "forecast" && note.kind === "refusal" && isRefused(note)),
    ];
    for (const { message, kind, model } of notes) {
      if (!found.has(message)) found.set(message, { kind, model: model !== models[0] && model, names: new Set() });
      found.get(message).names.add(one.name);
    }
  }
  return [...found].map(([message, { kind, model, names }]) => {
    const whose = present([names.size < populations.length && [...names].join(" · "), model]).join(", ");
    return { kind, text: (whose && `${whose}: `) + message };
  });
}

// What every chart says of itself.
const textsOf = (view, subject, populations = view.chosen) => ({
  subject,
  source: view.data.source,
  cautions: cautionsOf(view, populations).map(({ text }) => text),
});
const subjectOf = (view, populations = view.chosen) =>
  present([
    view.data.count > 1 ? populations.map((one) => one.name).join(" · ") : view.data.subject,
    view.model && forecastBy(view, populations, view.model),
  ]).join("; ");

function drawHeadline(view) {
  const { main, model, part } = view,
    [before, figure, after] = main.headlines[model] ?? ["There is no forecast."];
  if (part("chosen")) put(part("chosen"), shortened(view.chosen.map(nameOf).join(" · "), 80));
  put(part("headline"), view.chosen.length > 1 && `${main.name}: `, before, figure && html("b", {}, figure), after);
  // One stands above the chart, which more would push off the first screen.
  const [first, ...others] = cautionsOf(view).map(({ kind, text }) =>
      html("p", { class: `callout ${kind}` }, withKeys(text)),
    ),
    base = baseModel(model);
  const remarks = main.notes.filter(
    (note) => note.stage === "forecast" && note.kind === "note" && ["", base].includes(note.model),
  );
  others.push(
    ...remarks.map(({ message }) =>
      html("p", { class: "callout note" }, view.chosen.length > 1 && `${main.name}: `, withKeys(message)),
    ),
  );
  put(part("caution"), first);
  put(
    part("cautions"),
    others.slice(0, MOST_CAUTIONS),
    others.length > MOST_CAUTIONS &&
      html(
        "details",
        { class: "printed" },
        html("summary", {}, `${others.length - MOST_CAUTIONS} more`),
        others.slice(MOST_CAUTIONS),
      ),
  );
  put(
    part("method"),
    MODELS[base] && ["The model ", html("b", {}, base), ` ${MODELS[base][1]}.`],
    model !== base && ` This is its ${model.slice(base.length + 1)} variant.`,
    !main.detail && ` The page has room only for the TFR of ${main.name}. Its other measures are in forecasts.csv.`,
  );
}
