// The backtest. A model's scores of a measure are [error, its ratio to freeze's, coverage at each level].

const COVERAGE_SHORTFALL = 5;

function verdictSentence(subject, backtest, levels) {
  const { best, held } = backtest, scores = backtest.models[best], ratio = scores.rate[1];
  const gain = Math.round(Math.abs(1 - ratio) * 100);
  const comparison = best === "freeze" ? ": no model beat keeping the last rates" : ratio === null ? ""
    : `: its error of rates was ${gain ? `${gain}% ${ratio < 1 ? "below" : "above"}` : "about equal to"} that of keeping the last rates`;
  const coverages = levels.map((level, rank) => `the ${level}% intervals covered ${number(scores.rate[2 + rank], 1)}% of rates`
    + (scores.tfr ? ` and ${number(scores.tfr[2 + rank], 1)}% of TFRs` : ""));
  return html("p", {}, `${subject}, `, html("b", {}, best), ` did best, judged on ${counted(scores.forecasts, "past forecast")}${comparison}. `,
    held !== null && ["Its intervals ", html("b", {}, held ? "held" : "were too narrow"), `: ${coverages.join("; ")}.`]);
}

function scoreTable(backtest, levels) {
  const cells = (scores = [], decimals) => [number(scores[0], decimals), number(scores[1], 2), ...levels.map((level, rank) => {
    const short = scores[2 + rank] < level - COVERAGE_SHORTFALL;
    return html("td", { class: short ? "short" : "" }, short && "▾ ", number(scores[2 + rank], 1));
  })];
  const shared = ["relative to freeze", ...levels.map((level) => `inside ${level}% interval, %`)];
  const rows = Object.entries(backtest.models).sort(([, a], [, b]) => a.rate[1] - b.rate[1]).map(([model, scores]) =>
    tableRow([model, number(scores.forecasts, 0), ...cells(scores.rate, DECIMALS.rate), ...cells(scores.tfr, DECIMALS.tfr)],
      model === backtest.best));
  return groupedTable([["Model"], ["Forecasts"], ["Rates", ["error per 1,000", ...shared]], ["TFR", ["error per woman", ...shared]]], rows);
}

function drawErrors(view, curves, measure, unit) {
  const figure = view.part(`${measure}-error`);
  const lines = Object.entries(curves ?? {}).filter(([, curve]) => curve[measure]).map(([model, curve]) => ({
    name: model, colour: modelColour(model), first: 1, point: curve[measure].map((scores) => scores?.[0] ?? null),
    thin: model !== baseModel(view.model), dashed: model === "freeze" }));
  if (!lines.length) return showNothing(figure);
  lineChart(figure, lines, { labels: { x: "Years ahead", y: unit }, decimals: DECIMALS[measure], zero: true });
}

function drawBacktest(view) {
  const { data, outline, part } = view, many = data.count > 1, own = outline.backtest;
  const none = (text) => html("p", { class: "quiet" }, text);
  part("backtest").hidden = !data.backtest;
  if (!data.backtest) return put(part("verdict"), none("There is no backtest: it is turned off, or no past origin could be used."));
  put(part("verdict"),
    verdictSentence(many ? "Over all populations" : "On these data", data.backtest, data.levels),
    many && (own ? verdictSentence(`For ${nameOf(outline)}`, own, data.levels) : none(`${nameOf(outline)} has no backtest.`)));
  const overall = part("scope").value === "all", shown = overall ? data.backtest : own;
  const caption = html("caption", { class: "text quiet" }, overall ? "All populations" : nameOf(outline));
  const table = shown && scoreTable(shown, data.levels);
  if (many) table?.prepend(caption);
  put(part("scores"), table);
  const curves = overall ? data.backtest.curves : view.detail?.curves;
  drawErrors(view, curves, "rate", "Births per 1,000 women");
  drawErrors(view, curves, "tfr", "Births per woman");
}
