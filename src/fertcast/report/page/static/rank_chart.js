// A row for each population, with its last forecast value, from the highest to the lowest.

const MOST_ROWS = 60,
  ROW_HEIGHT = 19;

// A `row` has a `name`, a `series`, and perhaps `now` and `marked`. `about` is the chart's texts with `decimals`,
// `nowName`, and perhaps `bars` and a `reference` with a name and a value.
function rankChart(figure, allRows, about) {
  const last = (row) => row.series.point.at(-1),
    ranked = [...allRows].sort((a, b) => last(b) - last(a));
  const spaced = new Set(
    range(0, MOST_ROWS - 1).map((place) => Math.round((place * (ranked.length - 1)) / (MOST_ROWS - 1))),
  );
  const rows = ranked.filter((row, place) => row.marked || spaced.has(place)),
    places = range(0, rows.length - 1);
  const [level] = rows[0].series.levels,
    limits = (row) => (level ? limitsAt(row.series, lastX(row.series), 0) : []);
  const facts = (row) =>
    present([
      `${lastX(row.series)}: ${number(last(row), about.decimals)}`,
      level && `${level}%: ${interval(row.series, lastX(row.series), 0, about.decimals)}`,
      row.now !== null && `${about.nowName}: ${number(row.now, about.decimals)}`,
    ]);

  function plot(width) {
    const names = rows.map((row) => shortened(row.name, width < NARROWEST_WITH_LABELS ? 16 : 26));
    const colours = rows.map((row) => (row.marked ? ORANGE : BLUE)),
      hasNow = rows.some((row) => row.now !== null);
    const band = about.bars ? { color: INK, width: 1.2 } : { color: translucent(BLUE, 0.25), width: 7 };
    const traces = present([
      about.bars && {
        type: "bar",
        orientation: "h",
        x: rows.map(last),
        y: places,
        marker: { color: colours, opacity: 0.65 },
      },
      level && {
        x: rows.flatMap((row) => [...limits(row), null]),
        y: places.flatMap((place) => [place, place, null]),
        mode: "lines",
        line: band,
      },
      hasNow && {
        x: rows.map((row) => row.now),
        y: places,
        mode: "markers",
        marker: { symbol: "diamond-open", color: INK, size: 7 },
      },
      !about.bars && { x: rows.map(last), y: places, mode: "markers", marker: { color: colours, size: 8 } },
    ]).map((trace) => ({ ...trace, hoverinfo: "skip", showlegend: false }));
    const texts = rows.map((row) =>
      [`<b>${plain(shortened(row.name, 30))}</b>`, ...facts(row).map(plain)].join("<br>"),
    );
    return {
      traces: [tooltipTrace(rows.map(last), places, texts), ...traces],
      keys: present([
        level && { name: `${level}% interval`, colour: band.color, dash: "solid", filled: !about.bars },
        about.reference && { name: about.reference.name, colour: INK, dash: "dot" },
        hasNow && { name: `◇ ${about.nowName}` },
      ]),
      layout: baseLayout(width, 60 + ROW_HEIGHT * Math.max(rows.length, 4), {
        hovermode: "y",
        hoverdistance: -1,
        margin: { l: 12 + widest(names) },
        xaxis: {
          title: axisTitle(about.unit),
          nticks: 6,
          tickangle: 0,
          tickformat: about.bars && last(rows[0]) > 5000 ? "~s" : undefined,
        },
        yaxis: {
          range: [rows.length - 0.4, -0.6],
          tickvals: places,
          ticktext: names.map(plain),
          showgrid: !about.bars,
          gridcolor: "#f0f2f5",
        },
        shapes: about.reference
          ? [
              {
                type: "line",
                yref: "paper",
                x0: about.reference.value,
                x1: about.reference.value,
                y0: 0,
                y1: 1,
                line: { color: INK, width: 1.2, dash: "dot" },
              },
            ]
          : [],
      }),
    };
  }

  showChart(figure, {
    ...about,
    plot,
    subject:
      about.subject +
      (rows.length < ranked.length ? `; ${rows.length} of ${number(ranked.length, 0)}, evenly spaced in rank` : ""),
    rows: () => [
      ["population", "year", "value", ...(level ? [`lo${level}`, `hi${level}`] : [])],
      ...ranked.map((row) => [row.name, lastX(row.series), last(row), ...limits(row)]),
    ],
    step: (cursor, across, up) => clamped((cursor ?? 0) + (up ? -up : across), 0, rows.length - 1),
    pointAt: (cursor) => ({ yval: cursor }),
    describe: (cursor) => `${rows[cursor].name}, ${facts(rows[cursor]).join(", ")}`,
  });
}
