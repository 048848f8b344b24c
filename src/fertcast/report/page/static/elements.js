// Building blocks. Text reaches the page only as text nodes, so no label can become markup.

const INK = "#1f2933",
  GREY = "#7b8794",
  BLUE = "#0072B2",
  ORANGE = "#D55E00",
  SKY = "#56B4E9";
const GREEN = "#008a65",
  PINK = "#b8578d",
  AMBER = "#b87d00";
const DECIMALS = { tfr: 3, mean_age: 2, cohort_tfr: 3, births: 0, rate: 2, women: 0 };
const MODELS = {
  pooled: [BLUE, "learns from many countries how fertility moves"],
  gamma: [ORANGE, "forecasts the level, mean and spread of a gamma curve (Thompson et al. 1989)"],
  components: [GREEN, "forecasts the TFR and principal components of the schedule (Bozik and Bell 1987)"],
  regression: [PINK, "regresses each age's rate on period, cohort and age effects (Das Gupta 1989)"],
  "lee-carter": ["#6d3e91", "continues the long-run drift of each age's log rate (Lee and Carter 1992)"],
  trend: [AMBER, "continues each age's recent slope for five years, then freezes it"],
  freeze: ["#596573", "keeps the last rates"],
};

const baseModel = (model) => model.replace(/-(low|high)$/, "");
const modelColour = (model) => MODELS[baseModel(model)]?.[0] ?? GREY;
const nameOf = (outline) => (outline.latin ? `${outline.name} (${outline.latin})` : outline.name);
const counted = (count, noun) => `${number(count, 0)} ${noun}${count === 1 ? "" : "s"}`;
const shortened = (text, most) => {
  const letters = [...text],
    half = Math.floor(most / 2);
  return letters.length <= most ? text : `${letters.slice(0, half).join("")}…${letters.slice(1 - half).join("")}`;
};

const range = (first, last) => Array.from({ length: Math.max(last - first + 1, 0) }, (_, place) => first + place);
const lastX = (series) => series.first + series.point.length - 1;
const valueAt = (series, x) => series?.point[x - series.first] ?? null;
const limitsAt = (series, x, rank) => [0, 1].map((side) => series.limits[2 * rank + side][x - series.first] ?? null);

const formats = [];
function number(value, decimals) {
  if (value === null || value === undefined) return "–";
  formats[decimals] ??= new Intl.NumberFormat("en", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return formats[decimals].format(value + 0).replace("-", "−");
}

const signed = (value, decimals) => (value > 0 ? "+" : "") + number(value, decimals);

function interval(series, x, rank, decimals) {
  const [low, high] = limitsAt(series, x, rank);
  return low === null ? "–" : `${number(low, decimals)} to ${number(high, decimals)}`;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);
const put = (node, ...children) => node.replaceChildren(...present(children));

function html(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  put(node, children);
  return node;
}

// A note writes a config key between backticks.
const withKeys = (text) => text.split(/`([\w.]+)`/).map((piece, place) => (place % 2 ? html("var", {}, piece) : piece));

// Fill a <select> with texts, and keep the wanted one if it is among them.
function offer(select, choices, wanted, otherwise = choices[0] ?? "") {
  put(
    select,
    choices.map((choice) => html("option", { value: choice }, choice)),
  );
  select.value = choices.includes(wanted) ? wanted : otherwise;
  return select.value;
}

function tableRow([first, ...others], marked = false) {
  const cell = (content) => (content instanceof HTMLTableCellElement ? content : html("td", {}, content));
  return html(
    "tr",
    { class: marked && "marked" },
    html("th", { scope: "row", class: "text" }, first),
    others.map(cell),
  );
}

const table = (caption, headings, rows) =>
  html(
    "div",
    { class: "scroll", tabindex: 0, role: "region", "aria-label": caption },
    html(
      "table",
      {},
      html("caption", {}, caption),
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          headings.map((name, place) => html("th", { scope: "col", class: !place && "text" }, name)),
        ),
      ),
      html("tbody", {}, rows),
    ),
  );

// The inverse of `packed` in embedding.py.
function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}
