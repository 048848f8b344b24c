// Building blocks. Text reaches the page only as text nodes, so no label can become markup.

// SHARED comes from Python (page/shared.py), which decides the colours and words that the figures use too.
const { colours: COLOURS, words: WORDS, model_descriptions: MODEL_DESCRIPTIONS } = SHARED;
const { black: INK, grey: GREY, blue: BLUE, orange: ORANGE } = COLOURS;

const modelColour = (model) => COLOURS.models[model] ?? GREY;
// A variant or a scenario belongs to a model, and has a label of its own.
const baseModel = (view, model) => view.data.alternatives[model]?.base ?? model;
const labelOf = (view, model) => {
  const alternative = view.data.alternatives[model];
  return alternative?.base === baseModel(view, view.model) ? alternative.label : model;
};
const isSum = (data, one) => Boolean(one.group) || one.name === data.total;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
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
const withKeys = (text) => text.split(/`([^`]+)`/).map((piece, place) => (place % 2 ? html("var", {}, piece) : piece));
const withoutBackticks = (text) => text.replace(/`([^`]+)`/g, "$1");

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
