// What all charts share: the frame around plotly's drawing, the keyboard and the downloads.
//
// A `chart` has a `title`, a `subject`, a `unit`, a `source` and `cautions`, all as plain text, and these functions:
//   plot(width)   plotly's `traces` and `layout`, and the `keys` of the legend. The first trace carries the tooltips
//   rows()        its data, under a row of headings
//   step(cursor, across, up)   the cursor after an arrow key, from none at first
//   pointAt(cursor)            the place of that tooltip, as plotly wants it
//   describe(cursor)           the tooltip's words, for a screen reader

const PRINT_WIDTH = 680,
  PRINT_GAP = 30;
const QUIET = "#596573",
  GRID = "#e4e7eb";
const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
  PageUp: [10, 10],
  PageDown: [-10, -10],
  Home: [-1e6, 0],
  End: [1e6, 0],
};
// By figure: its `chart`, the `width` at which it is drawn (null while it waits) and the keyboard's `cursor`.
const shownCharts = new Map();
let printing = false;

// Plotly reads tags and entities in every text that it draws, so every label passes through here.
const plain = (text) =>
  text.replace(/[&<>]/g, (sign) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[sign]).replace(/\s+/g, " ");
const clamped = (value, low, high) => Math.min(Math.max(value, low), high);
const subtitleOf = (chart) => `${chart.subject}. ${chart.unit}.`;
const translucent = (colour, opacity) =>
  `rgba(${[1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))},${opacity})`;

const ruler = document.createElement("canvas").getContext("2d"),
  TYPEFACE = getComputedStyle(document.body).fontFamily;
ruler.font = `12px ${TYPEFACE}`;
const widest = (texts) => Math.max(0, ...texts.map((text) => ruler.measureText(text).width));

function baseLayout(width, height, { xaxis, yaxis, margin, ...others }) {
  const axis = { fixedrange: true, zeroline: false, gridcolor: GRID, type: "linear" };
  return {
    width,
    height,
    showlegend: false,
    dragmode: false,
    annotations: [],
    font: { family: TYPEFACE, size: 12, color: QUIET },
    hoverlabel: {
      bgcolor: "#fff",
      bordercolor: "#98a3af",
      align: "left",
      font: { family: TYPEFACE, size: 12, color: INK },
    },
    margin: { l: 44, r: 14, t: 8, b: 42, pad: 3, ...margin },
    xaxis: { ...axis, ...xaxis },
    yaxis: { ...axis, ...yaxis },
    ...others,
  };
}

const axisTitle = (text) => ({ text, standoff: 6, font: { size: 12 } });

// Marks that nobody sees, which carry one tooltip for all that lies at their place.
const tooltipTrace = (x, y, texts) => ({
  x,
  y,
  hovertext: texts,
  hoverinfo: "text",
  mode: "markers",
  marker: { opacity: 0 },
  showlegend: false,
});

function plotWidth(figure) {
  if (!printing) return Math.max(figure.querySelector(".plot").clientWidth, 240);
  return figure.matches(".wide") ? PRINT_WIDTH : (PRINT_WIDTH - PRINT_GAP) / 2;
}

function legendKey({ name, colour, dash, filled }) {
  const style = filled
    ? `height:.7rem;background:${colour}`
    : `border-top:2px ${{ dot: "dotted", solid: "solid" }[dash] ?? "dashed"} ${colour}`;
  return html("span", {}, colour && html("i", { style }), name);
}

function render(figure) {
  const shown = shownCharts.get(figure),
    plot = figure.querySelector(".plot");
  shown.width = plotWidth(figure);
  const { traces, layout, keys } = shown.chart.plot(shown.width);
  put(figure.querySelector(".legend"), keys.map(legendKey));
  plot.style.height = `${layout.height}px`;
  return Plotly.react(plot, traces, layout, { displayModeBar: false, doubleClick: false, showTips: false });
}

// One chart at a time, from the top, so that the first is there at once and the page stays quick to the touch.
let drawing = false;
async function renderWaiting() {
  if (drawing) return;
  drawing = true;
  document.body.setAttribute("aria-busy", "true");
  for (
    let next;
    (next = [...document.querySelectorAll(".chart")].find((figure) => shownCharts.get(figure)?.width === null));
  ) {
    await render(next);
    await new Promise((resume) => setTimeout(resume));
  }
  drawing = false;
  document.body.removeAttribute("aria-busy");
}

function showChart(figure, chart) {
  figure.hidden = false;
  figure.classList.remove("empty");
  put(figure.querySelector(".title"), chart.title);
  put(figure.querySelector(".subtitle"), subtitleOf(chart));
  put(figure.querySelector(".readout"));
  figure
    .querySelector(".plot")
    .setAttribute("aria-label", `${chart.title}. ${subtitleOf(chart)} The arrow keys read its values.`);
  shownCharts.set(figure, { chart, width: null });
  queueMicrotask(renderWaiting);
}

// A reason in place of the chart, or else no chart at all.
function showNothing(figure, title, reason) {
  shownCharts.delete(figure);
  Plotly.purge(figure.querySelector(".plot"));
  figure.hidden = !reason;
  figure.classList.add("empty");
  put(figure.querySelector(".title"), title);
  put(figure.querySelector(".subtitle"), reason);
}

function moveCursor(figure, across, up) {
  const shown = shownCharts.get(figure);
  if (shown.width === null) render(figure);
  shown.cursor = shown.chart.step(shown.cursor, across, up);
  Plotly.Fx.hover(figure.querySelector(".plot"), shown.chart.pointAt(shown.cursor));
  put(figure.querySelector(".readout"), shown.chart.describe(shown.cursor));
}

for (const figure of document.querySelectorAll(".chart")) {
  const plot = figure.querySelector(".plot");
  plot.addEventListener("focus", () => plot.matches(":focus-visible") && moveCursor(figure, 0, 0));
  plot.addEventListener("blur", () => shownCharts.has(figure) && Plotly.Fx.unhover(plot));
  plot.addEventListener("keydown", (event) => {
    if (event.key === "Escape") Plotly.Fx.unhover(plot);
    if (!(event.key in ARROWS) || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    moveCursor(figure, ...ARROWS[event.key]);
  });
  figure.querySelector("[data-save=data]").addEventListener("click", () => saveData(shownCharts.get(figure).chart));
  figure
    .querySelector("[data-save=picture]")
    .addEventListener("click", () => savePicture(shownCharts.get(figure).chart));
}

new ResizeObserver(() => {
  for (const [figure, shown] of shownCharts) if (shown.width !== plotWidth(figure)) shown.width = null;
  renderWaiting();
}).observe(document.querySelector("main"));

for (const [event, isPrinting] of [
  ["beforeprint", true],
  ["afterprint", false],
]) {
  addEventListener(event, () => {
    printing = isPrinting;
    for (const figure of shownCharts.keys()) render(figure);
  });
}
