// The latest months against those of earlier years, and what the news did to the forecast.

function drawMonthsChart(view) {
  const { main, part } = view,
    months = main.detail?.months;
  if (!months) return showNothing(part("months"));
  const line = ([year, series]) => {
    const yearsAgo = months.latest - year;
    return { series, name: year, colour: [ORANGE, BLUE][yearsAgo] ?? GREY, width: [3, 2][yearsAgo] ?? 1 };
  };
  const used = Object.entries(months.used).map((entry) => ({ ...line(entry), label: entry[0] }));
  const leftOut = Object.entries(months.left_out).map((entry) => ({
    ...line(entry),
    unlisted: entry[0] in months.used,
    dash: "dot",
    hollow: range(1, months.names.length),
    hollowMeans: "not used",
  }));
  lineChart(part("months"), [...leftOut, ...used.reverse()], {
    title: `Births by ${months.period.toLowerCase()}`,
    across: months.period,
    unit: `Births in the ${months.period.toLowerCase()}`,
    ...textsOf(view, shortName(main), []),
    decimals: 0,
    placeNames: months.names,
    keys: leftOut.length ? [{ name: "○ Not used" }] : [],
  });
}

function drawNewsChart(view) {
  const { main, part, data } = view;
  const [measure, effect] = Object.entries(main.detail?.news[view.model] ?? {})[0] ?? [];
  if (!effect) return showNothing(part("news"));
  const observed = pastOf(main, "observed", measure),
    origin = effect.without.first - 1;
  const anchor = valueAt(observed, origin) === null ? undefined : [origin, valueAt(observed, origin)];
  const lines = present([
    observed && { series: observed, name: data.past, colour: INK },
    { series: effect.with, name: "With the news", colour: BLUE, width: 2.6, anchor },
    { series: effect.without, name: "Without it", colour: GREY, dash: "dash", anchor },
  ]);
  lineChart(part("news"), lines, {
    ...data.measures[measure],
    title: `${data.measures[measure].title}, with and without the news`,
    ...textsOf(view, subjectOf(view, [main]), [main]),
    from: origin - 10,
    origin,
  });
}

function drawMonths(view) {
  const { main, data } = view;
  const findings = main.notes.filter(
    (note) => ["months", "news"].includes(note.kind) && ["", view.model].includes(note.model),
  );
  put(
    view.part("months-said"),
    data.count > 1 && html("p", {}, html("b", {}, shortName(main))),
    !main.has_months && html("p", {}, "No births by month were given for this population."),
    findings.map(({ tone, message }) =>
      tone === "warning" ? callout({ tone, text: message }) : html("p", {}, withKeys(message)),
    ),
    (main.news[view.model] ?? []).map((text) => html("p", {}, text)),
  );
  drawMonthsChart(view);
  drawNewsChart(view);
}
