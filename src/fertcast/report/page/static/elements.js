// Building blocks. Text reaches the page only as text nodes, so no label can become markup.

const INK = "#1f2933", GREY = "#7b8794", BLUE = "#0072B2", ORANGE = "#D55E00", SKY = "#56B4E9";
const DECIMALS = { tfr: 3, mean_age: 2, cohort_tfr: 3, births: 0, rate: 2 };
const MODELS = {
  pooled: [BLUE, "learns from many countries how schedules move"],
  gamma: [ORANGE, "forecasts the level, mean and spread of a gamma curve (Thompson et al. 1989)"],
  components: ["#009E73", "forecasts the TFR and principal components of the schedule (Bozik and Bell 1987)"],
  regression: ["#CC79A7", "regresses each age's rate on period, cohort and age effects (Das Gupta 1989)"],
  "lee-carter": [SKY, "continues the long-run drift of each age's log rate (Lee and Carter 1992)"],
  trend: ["#E69F00", "continues each age's recent slope for five years, then freezes it"],
  freeze: [INK, "keeps the last rates"],
};

const baseModel = (model) => model.replace(/-(low|high)$/, "");
const modelColour = (model) => MODELS[baseModel(model)]?.[0] ?? GREY;
const nameOf = (outline) => (outline.latin ? `${outline.name} (${outline.latin})` : outline.name);
const lastX = (series) => series.first + series.point.length - 1;
const valueAt = (series, x) => series?.point[x - series.first] ?? null;
const counted = (count, noun) => `${number(count, 0)} ${noun}${count === 1 ? "" : "s"}`;

const formats = [];
function number(value, decimals) {
  if (value === null || value === undefined) return "–";
  formats[decimals] ??= new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  return formats[decimals].format(value + 0).replace("-", "−");
}

const signed = (value, decimals) => (value > 0 ? "+" : "") + number(value, decimals);

function interval(series, x, rank, decimals) {
  const [low, high] = [0, 1].map((side) => series.limits[2 * rank + side][x - series.first]);
  return `${number(low, decimals)} to ${number(high, decimals)}`;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  for (const child of present(children)) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const put = (node, ...children) => node.replaceChildren(...present(children));

// Fill a <select> with [value, text] pairs, and keep the wanted value if it is among them.
function offer(select, choices, wanted, otherwise = choices[0]?.[0]) {
  select.replaceChildren();
  for (const [value, text] of choices) select.append(html("option", { value }, text));
  select.value = choices.some(([value]) => value === wanted) ? wanted : otherwise;
  return select.value;
}

// `groups` are [heading, subheadings]; a group without subheadings is one column.
function groupedTable(groups, rows) {
  const top = groups.map(([name, subs], place) =>
    html("th", subs ? { colspan: subs.length, class: "pair" } : { rowspan: 2, class: place ? "" : "text" }, name));
  const below = groups.flatMap(([, subs]) => subs ?? []).map((name) => html("th", { class: "sub" }, name));
  return html("table", {}, html("thead", {}, html("tr", {}, top), html("tr", {}, below)), html("tbody", {}, rows));
}

function tableRow(cells, marked = false) {
  const cell = (content, place) =>
    content instanceof HTMLTableCellElement ? content : html("td", { class: place ? "" : "text" }, content);
  return html("tr", { class: marked ? "marked" : "" }, cells.map(cell));
}
