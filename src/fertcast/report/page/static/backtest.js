// The backtest. A model's scores of a measure are [error, its ratio to freeze's, coverage at each level].

const SCORED = {
  rate: { name: "rates", unit: "Mean absolute error, in births per 1,000 women", error: "Error per 1,000" },
  tfr: { name: "the TFR", unit: "Mean absolute error, in births per woman", error: "Error" },
};

function scoreTable({ levels, measures, coverage_shortfall: shortfall }, backtest, measure, subject) {
  const place = (model) => (backtest.ranked.includes(model) ? backtest.ranked.indexOf(model) : backtest.ranked.length);
  const coverage = (scores, level, rank) => {
    const isShort = scores[2 + rank] !== null && scores[2 + rank] < level - shortfall;
    return html(
      "td",
      { class: isShort && "short" },
      isShort && "▾ ",
      number(scores[2 + rank], 0),
      scores[2 + rank] !== null && "%",
    );
  };
  const rows = Object.entries(backtest.models)
    .filter(([, scores]) => scores[measure])
    .sort(([a], [b]) => place(a) - place(b))
    .map(([model, { forecasts, [measure]: scores }]) =>
      tableRow(
        [
          model,
          number(scores[0], measures[measure].decimals),
          number(scores[1], 2),
          ...levels.map((level, rank) => coverage(scores, level, rank)),
          number(forecasts, 0),
        ],
        model === backtest.best,
      ),
    );
  return table(
    `Scores of ${SCORED[measure].name}: ${subject}`,
    ["Model", SCORED[measure].error, "Ratio to freeze", ...levels.map((level) => `Inside ${level}%`), "Runs"],
    rows,
  );
}

function drawErrors(view, curves, measure, subject) {
  const figure = view.part(`${measure}-error`),
    { name, unit } = SCORED[measure];
  const lines = Object.entries(curves ?? {})
    .filter(([, curve]) => curve[measure])
    .map(([model, curve]) => ({
      name: model,
      label: model,
      colour: modelColour(model),
      series: { first: 1, point: curve[measure] },
      width: model === baseModel(view, view.model) ? 2.6 : 1.4,
      dash: model === "freeze" ? "dash" : "solid",
    }));
  if (!lines.length) return showNothing(figure);
  lineChart(figure, lines, {
    title: `Past errors of ${name}`,
    across: "Years ahead",
    unit,
    ...textsOf(view, subject, []),
    decimals: view.data.measures[measure].decimals,
    zero: true,
  });
}

function drawBacktest(view) {
  const { data, main, part } = view,
    many = data.count > 1,
    own = main.backtest;
  const none = (text) => html("p", { class: "quiet" }, text);
  const model = baseModel(view, view.model),
    heldWords = (held) => (held ? "held" : "were too narrow");
  const said = (subject, { sentence, held }) =>
    html(
      "p",
      {},
      many && html("b", {}, `${subject}: `),
      sentence,
      typeof held[model] === "boolean" && ` The intervals of ${model} ${heldWords(held[model])}.`,
    );
  part("backtest").hidden = !data.backtest;
  if (!data.backtest) return put(part("verdict"), none(WORDS.no_backtest));
  put(
    part("verdict"),
    said("All populations", data.backtest),
    many && (own ? said(shortName(main), own) : none(`${shortName(main)} has no backtest.`)),
  );
  const shown = view.ownScores ? own : data.backtest,
    subject = view.ownScores ? shortName(main) : many ? "All populations" : data.subject;
  put(part("scores"), shown && Object.keys(SCORED).map((measure) => scoreTable(data, shown, measure, subject)));
  for (const measure of Object.keys(SCORED))
    drawErrors(view, view.ownScores ? main.detail?.curves : data.backtest.curves, measure, subject);
}
