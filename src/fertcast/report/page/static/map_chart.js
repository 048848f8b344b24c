// A cell for each year and age.

// `about` is the chart's texts with `years`, `ages`, `valueAt(year, age)`, `wordsAt(year, age)`, `columns`,
// `cellsAt(year, age)` for the data, plotly's `colours`, and perhaps `origin` and `keys`.
function mapChart(figure, about) {
  const years = range(...about.years),
    ages = range(...about.ages);
  const everyCell = (ofCell) => ages.map((age) => years.map((year) => ofCell(year, age)));
  const heading = (year, age) => `${year}, age ${age} (born ${year - age})`;

  const plot = (width) => ({
    keys: about.keys ?? [],
    traces: [
      {
        type: "heatmap",
        x: years,
        y: ages,
        z: everyCell(about.valueAt),
        hoverinfo: "text",
        showlegend: false,
        text: everyCell((year, age) => `<b>${heading(year, age)}</b><br>${about.wordsAt(year, age)}`),
        colorbar: { thickness: 10, outlinewidth: 0, xpad: 6, ypad: 0, nticks: 6 },
        ...about.colours,
      },
    ],
    layout: baseLayout(width, clamped(width * 0.6, 240, 320), {
      hovermode: "closest",
      margin: { r: about.keys ? 14 : 56 },
      xaxis: { title: axisTitle("Year"), showgrid: false, tickformat: "d", tickangle: 0, nticks: 6 },
      yaxis: { title: axisTitle("Age"), showgrid: false, tickformat: "d", nticks: 7 },
      shapes: about.origin
        ? [
            {
              type: "line",
              yref: "paper",
              x0: about.origin + 0.5,
              x1: about.origin + 0.5,
              y0: 0,
              y1: 1,
              line: { color: "#fff", width: 1.5, dash: "dot" },
            },
          ]
        : [],
    }),
  });

  showChart(figure, {
    ...about,
    plot,
    rows: () => [
      ["year", "age", ...about.columns],
      ...years.flatMap((year) => ages.map((age) => [year, age, ...about.cellsAt(year, age)])),
    ],
    step: ([year, age] = [about.origin ?? years.at(-1), 30], across, up) => [
      clamped(year + across, ...about.years),
      clamped(age + (across ? 0 : up), ...about.ages),
    ],
    pointAt: ([year, age]) => ({ xval: year, yval: age }),
    describe: ([year, age]) => `${heading(year, age)}: ${about.wordsAt(year, age)}`,
  });
}
