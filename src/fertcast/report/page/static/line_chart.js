// Lines along years or ages, with bands for their intervals.
//
// A `line` has a `series`, a `name` and a `colour`. It may have:
//   dash, width   as plotly takes them, and `keyDash` for the legend
//   bands         how many of its intervals to fill; or `edges`, for the narrowest as two thin lines
//   label         stands at its end in place of a key in the legend, where there is room
//   unlisted      it has no key in the legend
//   anchor        the point that it leaves from
//   hollow        the places that are drawn as hollow points, and `hollowMeans` says why
//   joined        its gaps are bridged
//   crowd         its number among many, which are drawn in grey

const LABEL_HEIGHT = 15,
  NARROWEST_WITH_LABELS = 480,
  MOST_IN_CROWD = 300,
  MOST_WITH_ALL_LIMITS = 3,
  MOST_WITH_LIMITS = 7;
const CROWD_COLOUR = "#b4bcc6",
  ASSUMED_COLOUR = COLOURS.assumed_years;

const placesOf = ({ series }, [from, to]) => range(Math.max(series.first, from), Math.min(lastX(series), to));
const givenPlaces = (line, span) => placesOf(line, span).filter((x) => valueAt(line.series, x) !== null);
const bandOpacity = (line) => (line.bands > 1 ? 0.15 : 0.13);
const shade = (x0, x1, fillcolor) => ({
  type: "rect",
  layer: "below",
  yref: "paper",
  x0,
  x1,
  y0: 0,
  y1: 1,
  fillcolor,
  line: { width: 0 },
});

function bandTraces(line, span) {
  return range(0, (line.bands ?? 0) - 1).map((rank) => {
    const places = givenPlaces(line, span).filter((x) => limitsAt(line.series, x, rank)[0] !== null);
    let edge = places.map((x) => [x, ...limitsAt(line.series, x, rank)]);
    if (line.anchor) edge.unshift([...line.anchor, line.anchor[1]]);
    if (edge.length === 1) edge = [-0.4, 0.4].map((shift) => [edge[0][0] + shift, ...edge[0].slice(1)]);
    const back = [...edge].reverse();
    return {
      x: [...edge, ...back].map(([x]) => x),
      y: [...edge.map(([, low]) => low), ...back.map(([, , high]) => high)],
      mode: "none",
      fill: "toself",
      fillcolor: translucent(line.colour, bandOpacity(line)),
    };
  });
}

// A year with none beside it, such as that of a survey, is a point.
function lineTrace(line, span) {
  const { series, colour, anchor } = line,
    places = placesOf(line, span);
  const isAlone = (x) => !anchor && valueAt(series, x - 1) === null && valueAt(series, x + 1) === null;
  const isHollow = (x) => line.hollow?.includes(x);
  const points = [...(anchor ? [anchor] : []), ...places.map((x) => [x, valueAt(series, x)])];
  const sizes = points.map(([x, y]) => (y !== null && (isAlone(x) || isHollow(x)) ? 6 : 0));
  return {
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    connectgaps: Boolean(line.joined),
    mode: sizes.some(Boolean) ? "lines+markers" : "lines",
    line: { color: colour, width: line.width ?? 2.2, dash: line.dash ?? "solid", simplify: false },
    marker: {
      size: sizes,
      opacity: 1,
      color: points.map(([x]) => (isHollow(x) ? "#fff" : colour)),
      line: { color: colour, width: 1.2 },
    },
  };
}

const edgeLines = (line) =>
  (line.edges ? line.series.limits.slice(0, 2) : []).map((point) => ({
    ...line,
    series: { first: line.series.first, point },
    colour: translucent(line.colour, 0.45),
    width: 1,
    dash: "solid",
  }));

function crowdTrace(crowd, span) {
  const drawn = crowd.map((line) => lineTrace(line, span));
  return {
    x: drawn.flatMap(({ x }) => [...x, null]),
    y: drawn.flatMap(({ y }) => [...y, null]),
    mode: "lines",
    line: { color: CROWD_COLOUR, width: 0.8 },
  };
}

// What is known at one place: [line, its value, its intervals] from the highest down, with the crowd's two ends.
function readings(lines, x, decimals) {
  const here = lines
    .filter((line) => valueAt(line.series, x) !== null)
    .sort((a, b) => valueAt(b.series, x) - valueAt(a.series, x));
  const crowd = here.filter((line) => line.crowd),
    shown = here.filter((line) => !line.crowd || line === crowd[0] || line === crowd.at(-1));
  return shown.map((line) => [
    line,
    number(valueAt(line.series, x), decimals) + (line.hollow?.includes(x) ? ` (${line.hollowMeans})` : ""),
    (line.series.levels ?? [])
      .slice(
        0,
        line.bands > 1 || shown.length <= MOST_WITH_ALL_LIMITS ? undefined : Number(shown.length <= MOST_WITH_LIMITS),
      )
      .map((level, rank) => `${level}%: ${interval(line.series, x, rank, decimals)}`)
      .filter((text) => !text.endsWith("–")),
  ]);
}

function tooltip(heading, found, width) {
  const isNarrow = width < NARROWEST_WITH_LABELS,
    quiet = (text) => `<span style="color:${QUIET}">${text}</span>`;
  return [
    `<b>${heading}</b>`,
    ...found.map(
      ([line, value, limits]) =>
        `<span style="color:${line.colour}">■</span> ${plain(shortened(line.name, isNarrow ? 22 : 44))} <b>${value}</b>` +
        limits
          .map((text) => (isNarrow || limits.length > 1 ? `<br>${quiet(`\u2003${text}`)}` : ` ${quiet(text)}`))
          .join(""),
    ),
  ].join("<br>");
}

// Labels at the lines' ends, moved apart where they would overlap.
function endLabels(lines, span, [low, high], height) {
  const labels = lines
    .map((line) => ({
      line,
      y: ((valueAt(line.series, givenPlaces(line, span).at(-1)) - low) / (high - low)) * height,
    }))
    .sort((a, b) => a.y - b.y);
  for (let round = 0; round < 60; round++) {
    for (const [place, upper] of labels.entries()) {
      const lower = labels[place - 1],
        overlap = lower ? LABEL_HEIGHT - (upper.y - lower.y) : 0;
      if (overlap > 0) [lower.y, upper.y] = [lower.y - overlap / 2, upper.y + overlap / 2];
      upper.y = clamped(upper.y, 0, height);
    }
  }
  return labels.map(({ line, y }) => ({
    text: plain(shortened(line.label, 30)),
    xref: "paper",
    yref: "paper",
    x: 1,
    y: y / height,
    xanchor: "left",
    yanchor: "middle",
    xshift: 4,
    showarrow: false,
    font: { color: line.colour, size: 12 },
  }));
}

function valueRange(traces, zero) {
  let [low, high] = [zero ? 0 : Infinity, -Infinity];
  for (const { y } of traces)
    for (const value of y) if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const margin = (high - low || Math.abs(high) || 1) * 0.06;
  return [low < 0 ? low - margin : Math.max(low - margin, 0), high + margin];
}

function legendKeys(lines, labelled) {
  const listed = lines.filter((line) => !line.crowd && !line.unlisted && !labelled.includes(line));
  const banded = lines.filter((line) => line.bands);
  const bands = range(0, (banded[0]?.bands ?? 0) - 1).map((rank) => ({
    name: `${banded[0].series.levels[rank]}% interval`,
    filled: true,
    colour: translucent(
      banded.length > 1 ? GREY : banded[0].colour,
      1 - (1 - bandOpacity(banded[0])) ** (banded[0].bands - rank),
    ),
  }));
  const edges = lines
    .filter((line) => line.edges)
    .map((line) => ({
      name: `${line.name}: ${line.series.levels[0]}% limits`,
      colour: translucent(line.colour, 0.45),
      dash: "solid",
    }));
  return [
    ...listed.map((line) => ({
      name: shortened(line.label ?? line.name, LONGEST_NAME),
      colour: line.colour,
      dash: line.keyDash ?? line.dash ?? "solid",
    })),
    ...bands,
    ...edges,
  ];
}

function lineRows(lines, across) {
  const levels = [...new Set(lines.flatMap(({ series }) => series.levels ?? []))];
  const limits = (series, x) =>
    levels.flatMap((level) =>
      series.levels?.includes(level) ? limitsAt(series, x, series.levels.indexOf(level)) : [null, null],
    );
  return [
    ["series", across.toLowerCase(), "value", ...levels.flatMap((level) => [`lo${level}`, `hi${level}`])],
    ...lines.flatMap((line) =>
      givenPlaces(line, [-Infinity, Infinity]).map((x) => [
        line.name,
        x,
        valueAt(line.series, x),
        ...limits(line.series, x),
      ]),
    ),
  ];
}

// `about` is the chart's texts with `across` and `decimals`. It may have `from`, `to`, `origin`, `zero`, `height`,
// `assumedFrom`, `keys`, and `placeNames` for the places 1, 2, ...
function lineChart(figure, allLines, about) {
  const asked = [about.from ?? -Infinity, about.to ?? Infinity],
    lines = allLines.filter((line) => givenPlaces(line, asked).length);
  const places = [...new Set(lines.flatMap((line) => givenPlaces(line, asked)))].sort((a, b) => a - b);
  const span = [places[0], places.at(-1)],
    own = lines.filter((line) => !line.crowd);
  const thinning = Math.ceil(new Set(present(lines.map((line) => line.crowd))).size / MOST_IN_CROWD);
  const isAssumed = about.assumedFrom <= span[1];
  const heading = (x) => about.placeNames?.[x - 1] ?? (about.across === "Year" ? String(x) : `${about.across} ${x}`);

  function plot(width) {
    const height = about.height ? clamped(width * 0.6, 320, about.height) : clamped(width * 0.6, 240, 320);
    const traces = [
      crowdTrace(
        lines.filter((line) => line.crowd % thinning === 0),
        span,
      ),
      ...own.flatMap((line) => bandTraces(line, span)),
      ...[...own, ...own.flatMap(edgeLines)].map((line) => lineTrace(line, span)).reverse(),
    ].map((trace) => ({ ...trace, hoverinfo: "skip", showlegend: false }));
    const values = valueRange(traces, about.zero),
      found = places.map((x) => readings(lines, x, about.decimals));
    const labelled = width < NARROWEST_WITH_LABELS ? [] : own.filter((line) => line.label),
      isLarge = values[1] > 5000;
    const padding = Math.max(0.5, (span[1] - span[0]) * 0.008);
    const layout = baseLayout(width, height, {
      hovermode: "x",
      hoverdistance: -1,
      margin: {
        r: 14 + widest(labelled.map((line) => shortened(line.label, 30))),
        l: values[1] - values[0] < 0.05 || isLarge ? 52 : 44,
      },
      xaxis: {
        title: axisTitle(about.across),
        range: [span[0] - padding, span[1] + padding],
        showgrid: false,
        ticks: "outside",
        tickcolor: GRID,
        tickformat: "d",
        tickangle: 0,
        nticks: clamped(Math.floor(width / 70), 5, 10),
        dtick: span[1] - span[0] < 6 ? 1 : undefined,
        ...(about.placeNames && {
          tickvals: places.filter((x) => width >= NARROWEST_WITH_LABELS || places.length <= 6 || x % 2),
          labelalias: Object.fromEntries(places.map((x) => [x, heading(x)])),
        }),
        showline: true,
        linecolor: "#98a3af",
        showspikes: true,
        spikemode: "across",
        spikethickness: 1,
        spikedash: "solid",
        spikecolor: GREY,
      },
      yaxis: { range: values, nticks: 7, griddash: "3px,3px", exponentformat: "B", separatethousands: true },
      annotations: endLabels(labelled, span, values, height - 50),
      shapes: present([
        about.origin >= span[0] &&
          about.origin < span[1] &&
          shade(about.origin, span[1] + padding, translucent(QUIET, 0.035)),
        isAssumed &&
          shade(
            Math.max(about.assumedFrom - 1, span[0] - padding),
            span[1] + padding,
            translucent(ASSUMED_COLOUR, 0.8),
          ),
      ]),
    });
    const middle = places.map(() => (values[0] + values[1]) / 2),
      texts = places.map((x, place) => tooltip(heading(x), found[place], width));
    return {
      traces: [tooltipTrace(places, middle, texts), ...traces],
      layout,
      keys: present([
        about.keys,
        legendKeys(lines, labelled),
        isAssumed && { name: WORDS.assumed_years, colour: ASSUMED_COLOUR, filled: true },
      ]),
    };
  }

  showChart(figure, {
    ...about,
    plot,
    subject: about.subject + (thinning > 1 ? `; one in ${thinning} is drawn` : ""),
    rows: () => lineRows(allLines, about.across),
    step: (cursor, across, up) => clamped((cursor ?? places.length - 1) + (across || up), 0, places.length - 1),
    pointAt: (cursor) => ({ xval: places[cursor] }),
    describe: (cursor) =>
      `${heading(places[cursor])}: ` +
      readings(lines, places[cursor], about.decimals)
        .map(([line, value, limits]) => `${line.name} ${value}${limits.length ? ` (${limits.join(", ")})` : ""}`)
        .join("; "),
  });
}
