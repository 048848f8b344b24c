// The latest months against those of earlier years, and what the news did to the forecast.

function drawMonthsChart(view) {
  const { main, part } = view,
    months = main.detail?.months;
  if (!months) return showNothing(part("months"));
  const latest = months.years.at(-1).year;
  const lines = months.years.map(({ year, series, left_out }) => ({
    series,
    name: String(year),
    label: String(year),
    colour: year === latest ? ORANGE : year === latest - 1 ? BLUE : GREY,
    width: year === latest ? 3 : year === latest - 1 ? 2 : 1,
    hollow: left_out,
    hollowMeans: "not used",
  }));
  const someLeftOut = months.years.some(({ left_out }) => left_out.length);
  lineChart(part("months"), lines.reverse(), {
    title: `Births by ${months.period.toLowerCase()}`,
    across: months.period,
    unit: `Births in the ${months.period.toLowerCase()}`,
    ...textsOf(view, shortName(main), []),
    decimals: 0,
    placeNames: months.names,
    keys: someLeftOut ? [{ name: "○ Not used" }] : [],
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
  const { main, data } = view,
    subject = data.count > 1 && html("b", {}, `${shortName(main)}: `);
  const findings = main.notes.filter((note) => note.kind === "months" && ["", view.model].includes(note.model));
  put(
    view.part("months-said"),
    html("p", {}, subject, main.months ?? "No births by month were given for it."),
    findings.map(({ tone, message }) =>
      tone === "info" ? html("p", {}, withKeys(message)) : callout({ tone, text: message }),
    ),
    (main.news[view.model] ?? []).map((text) => html("p", {}, text)),
  );
  drawMonthsChart(view);
  drawNewsChart(view);
}
