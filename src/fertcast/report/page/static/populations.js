// The tables of the groups and of the smallest populations, which can be searched and sorted.

const MOST_LISTED = 250;

const isMissing = (value) => value === null || value === undefined;

// Each column has a `name`, the `value` of a population to sort by, and the `cell` that shows it.
function populationColumns(view, listed, choose) {
  const { data } = view,
    forecast = listed.filter((one) => one.origin);
  const ahead = (one, measure) => one.forecasts[view.wantedModel]?.[measure];
  const asText = (value) => String(value ?? "–");
  // A year that all populations share stands in the heading. Otherwise it stands in each cell.
  const sharedYear = (yearOf) => {
    const years = new Set(present(forecast.map(yearOf)));
    return years.size === 1 ? [...years][0] : null;
  };

  function measureColumns(measure) {
    const { name, decimals } = data.measures[measure],
      lastYear = (one) => ahead(one, measure) && lastX(ahead(one, measure));
    const column = (heading, yearOf, value, cell = (one) => number(value(one), decimals)) => ({
      name: sharedYear(yearOf) ? `${heading} ${sharedYear(yearOf)}` : heading,
      value,
      cell: (one) => [
        cell(one),
        !sharedYear(yearOf) && !isMissing(value(one)) && html("small", {}, `in ${yearOf(one)}`),
      ],
    });
    const start = (one) => knownAt(one, measure, one.origin);
    const bySource = (source) => (one) =>
      valueAt(
        one.others[measure]?.find((series) => series.source === source),
        lastYear(one),
      );
    const columns = [
      column(capitalised(name), (one) => one.origin, start),
      column(
        `Forecast ${name}`,
        lastYear,
        (one) => ahead(one, measure)?.point.at(-1),
        (one) => withInterval(ahead(one, measure), lastYear(one), 0, decimals),
      ),
      ...data.sources.map((source) => ({
        name: `${capitalised(name)} by ${source}`,
        value: bySource(source),
        cell: (one) => number(bySource(source)(one), decimals),
      })),
    ];
    return columns.filter(({ value }) => listed.some((one) => !isMissing(value(one))));
  }

  const best = (one) => one.backtest && (one.backtest.best ?? "unclear");
  const cautions = (one) => {
    if (!ahead(one, "tfr")) return "no forecast";
    return [...new Set(cautionsOn(one, view.wantedModel).map((note) => note.tone))].join(", ") || null;
  };
  const link = (one) =>
    html("button", { class: "link", type: "button", click: () => choose(one) }, shortened(nameOf(one), 80));
  return present([
    { name: "Population", value: nameOf, cell: link },
    ["births", "tfr"].filter((measure) => measure in data.measures).map(measureColumns),
    data.backtest && { name: "Best in the past", value: best, cell: (one) => asText(best(one)) },
    { name: "Cautions", value: cautions, cell: (one) => html("td", { class: "words" }, asText(cautions(one))) },
  ]);
}

// Returns a function that draws a table of the `listed` populations for a view. A total stays in its first row.
function populationTable(container, title, listed, part, choose) {
  const collator = new Intl.Collator("en", { numeric: true }),
    find = finder(listed);
  let view, columns, putRows;
  let sortedBy = null,
    direction = 1;

  function compare(a, b) {
    if (isMissing(a) || isMissing(b)) return isMissing(a) - isMissing(b);
    return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
  }

  function sortBy(name) {
    direction = name === sortedBy ? -direction : 1;
    sortedBy = name;
    drawRows();
  }

  function drawRows() {
    const matches = find(part("filter").value),
      isTotal = (one) => one.name === view.data.total;
    const sortColumn = columns.find(({ name }) => name === sortedBy),
      keys = new Map(matches.map((one) => [one, sortColumn?.value(one)]));
    matches.sort((a, b) => isTotal(b) - isTotal(a) || compare(keys.get(a), keys.get(b)));
    for (const [place, heading] of container.querySelectorAll("thead th").entries()) {
      const order = direction > 0 ? "ascending" : "descending";
      heading.setAttribute("aria-sort", columns[place] === sortColumn ? order : "none");
    }
    const row = (one) =>
      tableRow(
        columns.map(({ cell }) => cell(one)),
        view.chosen.includes(one),
      );
    putRows(matches.slice(0, MOST_LISTED).map(row));
    put(
      container.lastElementChild,
      !matches.length && "No name matches.",
      matches.length > MOST_LISTED &&
        `The first ${MOST_LISTED} of ${number(matches.length, 0)} are listed. Search or sort to see others.`,
    );
  }

  part("filter").addEventListener("input", drawRows);
  return (shown) => {
    const needsColumns = shown.wantedModel !== view?.wantedModel;
    view = shown;
    if (needsColumns) {
      columns = populationColumns(view, listed, choose);
      const [level] = view.data.levels;
      const heading = ({ name }) => html("button", { class: "link", type: "button", click: () => sortBy(name) }, name);
      put(
        container,
        table(
          `${title}; model ${view.wantedModel}${level ? `, with ${level}% intervals` : ""}`,
          columns.map(heading),
          [],
        ),
        html("p", { class: "quiet small", "aria-live": "polite" }),
      );
      putRows = arrowKeyList(container.querySelector("tbody"));
    }
    drawRows();
  };
}

// Groups have a table of their own, with the total, so that they are never ranked among their members.
function populationTables(data, outlines, part, choose) {
  const sums = part("groups") ? outlines.filter((one) => isSum(data, one)) : [];
  const others = outlines.filter((one) => !sums.includes(one));
  return present([
    sums.length > 0 && populationTable(part("groups"), "Groups, each the sum of its members", sums, part, choose),
    populationTable(part("populations"), data.total === null ? "Populations" : "Regions", others, part, choose),
  ]);
}
