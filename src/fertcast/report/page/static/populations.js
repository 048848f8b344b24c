// The table of all populations, which can be searched and sorted.

const MOST_LISTED = 250;

// Returns a function that draws the table for a view.
function populationTable(data, outlines, part, choose) {
  const [level] = data.levels,
    collator = new Intl.Collator("en", { numeric: true }),
    find = finder(outlines);
  const tfr = (value) => number(value, DECIMALS.tfr),
    asIs = (value) => String(value ?? "–");
  let view,
    sorted = null,
    direction = 1;
  const ahead = (one) => one.forecasts[view.wantedModel]?.tfr;
  // Heading, the value to sort by, and how it is shown.
  const columns = present([
    {
      name: "Population",
      value: nameOf,
      text: (name, one) => html("button", { class: "link", type: "button", click: () => choose(one) }, name),
    },
    { name: "Last TFR", value: (one) => knownAt(one, "tfr", one.origin), text: tfr },
    {
      name: "Forecast TFR",
      value: (one) => ahead(one)?.point.at(-1),
      text: (value) => (value === undefined ? "none" : tfr(value)),
    },
    level && {
      name: `${level}% interval`,
      value: (one) => ahead(one)?.limits[0].at(-1),
      text: (_, one) => (ahead(one) ? interval(ahead(one), lastX(ahead(one)), 0, DECIMALS.tfr) : "–"),
    },
    data.sources.map((source) => ({
      name: source,
      text: tfr,
      value: (one) =>
        ahead(one) &&
        valueAt(
          one.others.find((series) => series.source === source),
          lastX(ahead(one)),
        ),
    })),
    { name: "From", value: (one) => one.origin, text: asIs },
    { name: "To", value: (one) => ahead(one) && lastX(ahead(one)), text: asIs },
    data.backtest && {
      name: "Best in the past",
      value: (one) => one.backtest && (one.backtest.best ?? "unclear"),
      text: asIs,
    },
    {
      name: "Cautions",
      text: asIs,
      value: (one) =>
        ["assumption", "warning"].filter((kind) => notesOn(one, view.wantedModel, kind).length).join(", ") || null,
    },
  ]);
  const compare = (a, b) => {
    if ((a ?? null) === null || (b ?? null) === null) return ((a ?? null) === null) - ((b ?? null) === null);
    return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
  };
  put(
    part("populations"),
    table(
      "The last year of data, and the last of the forecast",
      columns.map(({ name }, column) =>
        html(
          "button",
          {
            class: "link",
            type: "button",
            click: () => {
              [sorted, direction] = [column, column === sorted ? -direction : 1];
              draw();
            },
          },
          name,
        ),
      ),
      [],
    ),
  );
  const putRows = arrowKeyList(part("populations").querySelector("tbody"));

  function draw() {
    const found = find(part("filter").value),
      keys = new Map(found.map((one) => [one, columns[sorted]?.value(one)]));
    found.sort((a, b) => compare(keys.get(a), keys.get(b)));
    part("populations")
      .querySelectorAll("thead th")
      .forEach((heading, column) =>
        heading.setAttribute("aria-sort", column !== sorted ? "none" : direction > 0 ? "ascending" : "descending"),
      );
    putRows(
      found.slice(0, MOST_LISTED).map((one) =>
        tableRow(
          columns.map(({ value, text }) => text(value(one), one)),
          view.chosen.includes(one),
        ),
      ),
    );
    put(
      part("found"),
      `${counted(found.length, "population")}, forecast by ${view.wantedModel}.`,
      found.length > MOST_LISTED && ` The first ${MOST_LISTED} are listed; search or sort to see others.`,
    );
  }
  part("filter").addEventListener("input", draw);
  return (shown) => {
    view = shown;
    draw();
  };
}
