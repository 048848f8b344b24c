// What a new release changed in the chosen population.

const CHANGE_COLOURS = { unchanged: "#eceff2", ...COLOURS.changes };
// Unchanged years shown before the first change.
const YEARS_BEFORE = 10;

function drawChangedCells(view) {
  const { main, part } = view,
    changed = Object.entries(main.detail?.changed ?? {});
  if (!changed.length) return showNothing(part("changed"));
  const kinds = new Map(changed.flatMap(([change, cells]) => cells.map((cell) => [String(cell), change])));
  const kindAt = (year, age) => kinds.get(`${year},${age}`) ?? "unchanged",
    names = Object.keys(CHANGE_COLOURS);
  const [years, ages] = [0, 1].map((side) => [
    ...new Set(changed.flatMap(([, cells]) => cells.map((cell) => cell[side]))),
  ]);
  const { grid } = main.detail,
    first = Math.min(...years),
    allAges = [...ages, ...gridAges(grid)];
  mapChart(part("changed"), {
    title: "Rates that changed",
    unit: "By year and age",
    ...textsOf(view, view.data.count > 1 ? shortName(main) : view.data.subject, []),
    years: [Math.min(first, Math.max(first - YEARS_BEFORE, grid.year)), Math.max(...years, gridYears(grid)[1])],
    ages: [Math.min(...allAges), Math.max(...allAges)],
    keys: changed.map(([change]) => ({ name: change, colour: CHANGE_COLOURS[change], filled: true })),
    colours: {
      colorscale: names.map((name, place) => [place / (names.length - 1), CHANGE_COLOURS[name]]),
      zmin: 0,
      zmax: names.length - 1,
      showscale: false,
    },
    valueAt: (year, age) => names.indexOf(kindAt(year, age)),
    wordsAt: kindAt,
    columns: ["change"],
    cellsAt: (year, age) => [kindAt(year, age)],
  });
}

function drawMovedForecast(view) {
  const { main, part, data } = view;
  const [measure, moved] = Object.entries(main.detail?.moved[view.model] ?? {})[0] ?? [];
  if (!moved) return showNothing(part("moved"));
  const lines = [
    { name: "Previous", colour: INK, dash: "dash", width: 1.5, series: moved.previous },
    { name: "Current", colour: BLUE, series: moved.current },
    moved.revised && { name: "Revised values, no new years", colour: ORANGE, width: 1.5, series: moved.revised },
  ];
  lineChart(part("moved"), present(lines), {
    ...data.measures[measure],
    title: `${capitalised(data.measures[measure].name)} forecast from each release`,
    ...textsOf(view, subjectOf(view, [main]), [main]),
    decimals: moved.decimals,
  });
}

// First how the previous forecast did, then how far the new one moved, and last what changed in the rates.
function drawRevision(view) {
  const { main, part } = view,
    { outcomes = [], moves = [] } = main.revision?.models[view.model] ?? {};
  const paragraph = (text) => html("p", {}, text);
  put(
    part("revision"),
    view.data.count > 1 && paragraph(html("b", {}, shortName(main))),
    outcomes.map(paragraph),
    moves.length ? moves.map(paragraph) : paragraph("There are no two forecasts to compare."),
    main.revision && paragraph(main.revision.account),
  );
  drawMovedForecast(view);
  drawChangedCells(view);
}
