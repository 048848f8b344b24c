// What is said around the charts: the headline, the subjects, and the assumptions and warnings.
// Python wrote the sentences and chose the notes. This file picks those of the chosen populations and models.

const MOST_CAUTIONS = 6,
  MOST_HEADLINES = 6,
  LONGEST_NAME = 60;

const shortName = (one) => shortened(one.name, LONGEST_NAME);
const cautionsOn = (one, model) => (one.cautions[model] ?? []).map((place) => one.notes[place]);
const callout = ({ tone, text }) => html("p", { class: `callout ${tone}` }, withKeys(text));

// Why a population has no forecast at all, or none by the wanted model.
const refusalsOf = (view, one) =>
  one.notes.filter((note) => note.tone === "refusal" && (!modelOf(view, one) || note.model === view.wantedModel));

// Each message once, with its `tone` and the further `model` that it is about, if it is not about the chosen one.
function cautionsOf(view, populations = view.chosen) {
  const byMessage = new Map();
  for (const one of populations) {
    const [chosenModel = "", ...furtherModels] = modelsOf(view, one);
    const notes = [
      ...refusalsOf(view, one),
      ...[chosenModel, ...furtherModels].flatMap((model) => cautionsOn(one, model)),
    ];
    for (const { message, tone, model } of notes) {
      if (!byMessage.has(message))
        byMessage.set(message, { tone, model: model !== chosenModel && model, names: new Set() });
      byMessage.get(message).names.add(shortName(one));
    }
  }
  const cautions = [...byMessage].map(([message, { tone, model, names }]) => {
    const whose = present([names.size < populations.length && [...names].join(" · "), model && labelOf(view, model)]);
    return { tone, model, text: whose.length ? `${whose.join(", ")}: ${message}` : message };
  });
  const ofDataset = populations.length ? view.data.cautions : [];
  return [...cautions, ...ofDataset.map(({ tone, message }) => ({ tone, text: message }))];
}

// The assumption that defines a variant or a scenario stands beside their table.
const definesAlternative = (view, caution) => caution.tone === "assumption" && caution.model in view.data.alternatives;

// What every chart says of itself.
const textsOf = (view, subject, populations = view.chosen) => ({
  subject,
  source: view.data.source,
  cautions: cautionsOf(view, populations).map(({ text }) => text),
});
const subjectOf = (view, populations = view.chosen) =>
  present([
    view.data.count > 1 ? populations.map(shortName).join(" · ") : shortened(view.data.subject, 2 * LONGEST_NAME),
    view.model && forecastBy(view, populations, view.model),
  ]).join("; ");

const sentence = ([before, figure, after]) => [before, html("b", {}, figure), after, " "];
const headlineOf = (view, one) => (one.headlines[modelOf(view, one)] ?? []).map(sentence);

// One population gets all its sentences. Each of several gets its first.
function drawHeadline(view) {
  const { chosen, main, part } = view;
  if (part("chosen")) put(part("chosen"), shortened(chosen.map(nameOf).join(" · "), 80));
  part("headline").classList.toggle("several", chosen.length > 1);
  if (chosen.length === 1) {
    const sentences = headlineOf(view, main);
    return put(
      part("headline"),
      html("p", {}, sentences.length ? sentences : WORDS.no_forecast),
      main.group && html("p", { class: "quiet small" }, main.group),
    );
  }
  const line = (one) =>
    html(
      "p",
      {},
      html("strong", {}, shortName(one)),
      one.group && " (group)",
      ": ",
      headlineOf(view, one)[0] ?? WORDS.no_forecast,
    );
  put(
    part("headline"),
    chosen.slice(0, MOST_HEADLINES).map(line),
    chosen.length > MOST_HEADLINES &&
      html("p", { class: "quiet" }, `The table of all populations has the other ${chosen.length - MOST_HEADLINES}.`),
  );
}

// After a revision, the page first says how the previous forecast did.
function drawOutcome(view) {
  const lines = view.chosen.slice(0, MOST_HEADLINES).map((one) => {
    const [first, ...others] = one.revision?.models[modelOf(view, one)]?.opening ?? [];
    const isAlone = view.chosen.length === 1;
    return first && html("p", {}, isAlone ? [html("strong", {}, first), " ", others] : `${shortName(one)}, ${first}`);
  });
  put(view.part("outcome"), lines);
}

// The weightiest caution stands above the chart. More would push the chart off the first screen, so they follow it.
function drawCautions(view) {
  const cautions = cautionsOf(view).filter((caution) => !definesAlternative(view, caution));
  const first = cautions.find((caution) => !caution.model || caution.tone === "refusal");
  const others = cautions.filter((caution) => caution !== first).map(callout);
  const folded = others.slice(MOST_CAUTIONS);
  put(view.part("caution"), first && callout(first));
  put(
    view.part("cautions"),
    others.slice(0, MOST_CAUTIONS),
    folded.length > 0 &&
      html(
        "details",
        { class: "printed" },
        html("summary", {}, `${folded.length} more assumptions and warnings`),
        folded,
      ),
  );
}

function drawMethod(view) {
  const { main, model, data } = view,
    base = baseModel(view, model),
    alternative = data.alternatives[model];
  put(
    view.part("method"),
    base in MODEL_DESCRIPTIONS && ["The model ", html("b", {}, base), ` ${MODEL_DESCRIPTIONS[base]}.`],
    alternative &&
      (alternative.is_variant
        ? ` This is its ${alternative.label.toLowerCase()}.`
        : ` This is the scenario ${alternative.label}.`),
    // These say what the intervals of births and people leave out.
    main.notes
      .filter((note) => note.kind === "people" && note.tone === "info" && ["", model].includes(note.model))
      .map((note) => [" ", withKeys(note.message)]),
    !main.detail &&
      ` The page has room only for the TFR and births of ${shortName(main)}. Its other measures are in forecasts.csv.`,
  );
}

// The chosen population's notes. Mere information is folded away.
function drawNotes({ data, main, part }) {
  const item = (note) =>
    html(
      "li",
      {},
      html("span", { class: `tag ${note.tone}` }, present([note.stage, note.model]).join(": ")),
      " ",
      withKeys(note.message),
    );
  const information = main.notes.filter((note) => note.tone === "info"),
    cautions = main.notes.filter((note) => note.tone !== "info");
  const subject = data.count > 1 ? shortened(nameOf(main), LONGEST_NAME) : "this forecast";
  put(
    part("notes"),
    cautions.length > 0 && [
      data.count > 1 && html("p", {}, html("b", {}, subject)),
      html("ul", { class: "notes" }, cautions.map(item)),
    ],
    !cautions.length && !data.cautions.length && html("p", { class: "quiet" }, `There is no warning about ${subject}.`),
    information.length > 0 &&
      html(
        "details",
        { class: "printed" },
        html("summary", {}, `Information about ${subject} (${information.length})`),
        html("ul", { class: "notes" }, information.map(item)),
      ),
  );
}
