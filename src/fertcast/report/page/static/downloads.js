// A chart's data as CSV, and its picture as PNG.

const PICTURE = { width: 960, plotHeight: 440, lettersInLine: 140, lineHeight: 16 };

// A spreadsheet would run a text that starts like a formula, so it gets an apostrophe, as in the result tables.
function csvCell(cell) {
  if (typeof cell !== "string") return cell ?? "";
  const safe = /^'*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",\n\r]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function save(chart, suffix, address) {
  const name = `${chart.title} ${chart.subject}`
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 80)
    .replace(/-$/, "");
  html("a", { href: address, download: `${name}.${suffix}` }).click();
}

function saveData(chart) {
  const text = chart
    .rows()
    .map((row) => `${row.map(csvCell).join(",")}\n`)
    .join("");
  const address = URL.createObjectURL(new Blob([text], { type: "text/csv;charset=utf-8" }));
  save(chart, "csv", address);
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

const wrapped = (text) => text.match(new RegExp(`\\S.{0,${PICTURE.lettersInLine}}(?=\\s|$)|\\S+`, "g")) ?? [];

// The picture stands alone, so it has the title, the legend, the assumptions and warnings, and the source.
async function savePicture(chart) {
  const { traces, layout, keys } = chart.plot(PICTURE.width);
  const footer = [...chart.cautions, chart.source].map(withoutBackticks).flatMap(wrapped).map(plain);
  const [top, bottom] = [80 + 20 * Math.ceil(keys.length / 4), 60 + PICTURE.lineHeight * footer.length];
  const height = Math.max(PICTURE.plotHeight, layout.height) + top + bottom,
    left = layout.margin.l + 16;
  const entries = keys.map(({ name, colour, dash, filled }) => ({
    x: [null],
    y: [null],
    name: plain(shortened(name, 44)),
    showlegend: true,
    mode: filled ? "markers" : "lines",
    line: { color: colour ?? "#fff", dash },
    marker: { color: colour, symbol: "square", size: 13 },
  }));
  save(
    chart,
    "png",
    await Plotly.toImage(
      {
        data: [...traces, ...entries],
        layout: {
          ...layout,
          height,
          margin: { ...layout.margin, l: left, t: top, b: bottom, autoexpand: false },
          showlegend: true,
          title: {
            text: `<b>${plain(chart.title)}</b>`,
            font: { size: 20, color: INK },
            x: 0.017,
            y: 1 - 30 / height,
            yanchor: "bottom",
            subtitle: { text: plain(shortened(subtitleOf(chart), 130)), font: { size: 13, color: GREY } },
          },
          legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" },
          annotations: [
            ...layout.annotations,
            {
              text: footer.join("<br>"),
              xref: "paper",
              yref: "paper",
              x: 0,
              y: 0,
              xshift: 16 - left,
              yshift: -48,
              xanchor: "left",
              yanchor: "top",
              align: "left",
              showarrow: false,
              font: { size: 12 },
            },
          ],
        },
      },
      { format: "png", width: PICTURE.width, height, scale: 2 },
    ),
  );
}
