// The table of all populations, which can be searched and sorted.

const MOST_LISTED = 100;

const searchable = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// Returns a function that draws the table for a model and the place of the chosen population.
function populationTable(data, part, choose) {
  const names = data.outlines.map((outline) => searchable(nameOf(outline)));
  const [level] = data.levels, collator = new Intl.Collator("en", { numeric: true });
  const tfr = (value) => number(value, DECIMALS.tfr), plain = (value) => String(value ?? "–");
  let model, chosen, sorted = 0, direction = 1;
  const ahead = (outline) => outline.forecasts[model];
  // Heading, the value to sort by, and how it is shown.
  const columns = present([
    { name: "Population", value: nameOf, text: (name, _, place) =>
      html("button", { class: "link", type: "button", click: () => choose(place) }, name) },
    { name: "Origin", value: (outline) => outline.origin, text: plain },
    { name: "TFR", value: (outline) => valueAt(outline.tfr, outline.origin), text: tfr },
    { name: "Forecast for", value: (outline) => ahead(outline) && lastX(ahead(outline)), text: plain },
    { name: "Forecast TFR", value: (outline) => ahead(outline)?.point.at(-1), text: (value) => (value === undefined ? "none" : tfr(value)) },
    level && { name: `${level}% interval`, value: (outline) => ahead(outline)?.limits[0].at(-1),
      text: (_, outline) => (ahead(outline) ? interval(ahead(outline), lastX(ahead(outline)), 0, DECIMALS.tfr) : "–") },
    { name: "Best in the past", value: (outline) => outline.backtest?.best, text: plain },
    { name: "Notes", value: (outline) => outline.notes.length, text: plain },
  ]);
  const compare = (a, b) => {
    if ((a ?? null) === null || (b ?? null) === null) return ((a ?? null) === null) - ((b ?? null) === null);
    return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
  };
  const headings = columns.map(({ name }, column) => html("th", { class: column ? "" : "text" },
    html("button", { class: "link", type: "button", click: () => {
      [sorted, direction] = [column, column === sorted ? -direction : 1];
      draw();
    } }, name)));
  const body = html("tbody");
  put(part("populations"), html("table", {}, html("thead", {}, html("tr", {}, headings)), body));

  function draw() {
    const wanted = searchable(part("search").value.trim()), keys = data.outlines.map(columns[sorted].value);
    const found = [...names.keys()].filter((place) => names[place].includes(wanted)).sort((a, b) => compare(keys[a], keys[b]));
    headings.forEach((heading, column) =>
      heading.setAttribute("aria-sort", column !== sorted ? "none" : direction > 0 ? "ascending" : "descending"));
    put(body, found.slice(0, MOST_LISTED).map((place) => {
      const outline = data.outlines[place];
      return tableRow(columns.map(({ value, text }) => text(value(outline), outline, place)), place === chosen);
    }));
    put(part("found"), `${counted(found.length, "population")}, forecast by ${model}.`,
      found.length > MOST_LISTED && ` The first ${MOST_LISTED} are listed; search or sort to see others.`);
  }
  part("search").addEventListener("input", draw);
  return (wantedModel, place) => {
    [model, chosen] = [wantedModel, place];
    draw();
  };
}
