// All populations in one chart, and for a dataset with a total, its regions against it.

function dividedBy(series, whole) {
  const point = series.point.map((value, place) => {
    const divisor = whole(series.first + place);
    return value === null || !divisor ? null : Math.round((value / divisor) * 1000) / 1000;
  });
  return { first: series.first, point };
}

function drawCourses(view, total) {
  const { outlines, part } = view,
    isRelative = Boolean(total) && view.relative;
  const wholeAt = (isAhead) => (year) =>
    isAhead ? valueAt(forecastOf(total, modelOf(view, total), "tfr"), year) : knownAt(total, "tfr", year);
  // A group is drawn only if it is chosen.
  const drawn = outlines.filter((one) => !one.group || one === total || view.chosen.includes(one));
  const regions = outlines.filter((one) => !isSum(view.data, one));
  const lines = drawn.flatMap((one, place) => {
    const rank = view.chosen.indexOf(one),
      isShown = one === total || rank >= 0;
    const style = isShown
      ? { colour: one === total ? INK : populationColour(rank), width: one === total ? 3 : 2 }
      : { colour: GREY, crowd: place + 1 };
    const [past, ahead] = [one.observed.tfr, one.forecasts[modelOf(view, one)]?.tfr].map((series, isAhead) =>
      series && isRelative ? dividedBy(series, wholeAt(isAhead)) : series,
    );
    const start = ahead && valueAt(past, ahead.first - 1);
    return present([
      past && { ...style, series: past, name: one.name, unlisted: Boolean(ahead) },
      ahead && {
        ...style,
        series: ahead,
        name: `${one.name}, forecast`,
        label: one.name,
        dash: "6px,3px",
        keyDash: "solid",
        anchor: start === null ? undefined : [ahead.first - 1, start],
      },
    ]);
  });
  if (!lines.length) return showNothing(part("courses"));
  const shown = total ? [total] : view.chosen;
  lineChart(part("courses"), lines, {
    ...view.data.measures.tfr,
    ...yearsShown(view, shown, "tfr"),
    height: 460,
    title: total ? `All regions against ${shortName(total)}` : "Total fertility rate of all populations",
    ...(isRelative && { unit: `Total fertility rate as a multiple of that of ${shortName(total)}` }),
    ...textsOf(
      view,
      `${counted(regions.length, total ? "region" : "population")}; ${forecastBy(view, outlines, view.wantedModel)}`,
      shown,
    ),
    keys: [
      ...pastAndForecastKeys(view),
      { name: total ? "Other regions" : "Other populations", colour: CROWD_COLOUR, dash: "solid" },
    ],
  });
}

function drawRanks(view, total, measure) {
  const figure = view.part(`${measure}-ranks`),
    whole = total.forecasts[view.wantedModel]?.[measure];
  const rows = view.outlines
    .filter((one) => !isSum(view.data, one) && one.forecasts[view.wantedModel]?.[measure])
    .map((one) => ({
      name: one.name,
      series: one.forecasts[view.wantedModel][measure],
      now: knownAt(one, measure, one.origin),
      marked: view.chosen.includes(one),
    }));
  if (!rows.length || !whole) return showNothing(figure);
  const last = whole.point.at(-1),
    { title, unit, decimals, is_count: isCount } = view.data.measures[measure];
  rankChart(figure, rows, {
    title: `${title} by region in ${lastX(whole)}`,
    unit,
    ...textsOf(view, `${shortName(total)}: ${number(last, decimals)}; ${forecastBy(view, [total], view.wantedModel)}`, [
      total,
    ]),
    decimals,
    bars: isCount,
    reference: !isCount && { name: shortName(total), value: last },
    nowName: `${total.origin > lastX(total.observed.tfr ?? whole) ? PROJECTED : view.data.past}, ${total.origin}`,
  });
}

function drawRegions(view) {
  const total = view.data.total === null ? undefined : view.outlines[0];
  drawCourses(view, total);
  if (total) for (const measure of ["births", "tfr"]) drawRanks(view, total, measure);
}
