// What a new release changed in the chosen population.

const CHANGE_COLOURS = { unchanged: "#eceff2", revised: ORANGE, added: SKY, removed: GREY };
const MOVE_DECIMALS = 4;
// Unchanged years shown before the first change.
const YEARS_BEFORE = 10;

function changeSentence({ changes, largest }) {
  const parts = Object.entries(changes).map(
    ([change, { count, years }]) => `${counted(count, "rate")} ${count === 1 ? "was" : "were"} ${change} (${years})`,
  );
  return (
    (parts.length ? `${parts.join("; ")}.` : "No rate changed.") +
    (largest
      ? ` The largest revision, at age ${largest.age} in ${largest.year}, is from ${largest.previous} to ${largest.current} per 1,000.`
      : "")
  );
}

function moveSentence(model, moves) {
  const last = (key) => moves[key].point.at(-1),
    year = lastX(moves.current);
  const split =
    last("due_to_revisions") === null
      ? "."
      : `: ${signed(last("due_to_revisions"), MOVE_DECIMALS)} is due to ` +
        `revised values and ${signed(last("due_to_new_years"), MOVE_DECIMALS)} to new years.`;
  return [
    `The TFR that ${model} forecasts for ${year} moved by `,
    html("b", {}, signed(last("difference"), MOVE_DECIMALS)),
    `, from ${number(last("previous"), MOVE_DECIMALS)} to ${number(last("current"), MOVE_DECIMALS)}${split}`,
  ];
}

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
    ...textsOf(view, view.data.count > 1 ? main.name : view.data.subject, []),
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

function drawRevision(view) {
  const { main, part } = view,
    { revision } = main,
    moves = revision?.moves[view.model];
  const subject = view.data.count > 1 && html("b", {}, `${nameOf(main)}: `);
  put(
    part("revision"),
    html(
      "p",
      {},
      subject,
      revision?.new ? "This population is only in the current release." : changeSentence(revision ?? { changes: {} }),
    ),
    html("p", {}, moves ? moveSentence(view.model, moves) : "There are no two forecasts to compare."),
  );
  drawChangedCells(view);
  if (!moves) return showNothing(part("moved"));
  const point = moves.due_to_revisions.point.map((move, place) =>
    move === null ? null : Number((moves.previous.point[place] + move).toFixed(MOVE_DECIMALS)),
  );
  lineChart(
    part("moved"),
    [
      { name: "Previous", colour: INK, dash: "dash", width: 1.5, series: moves.previous },
      { name: "Current", colour: BLUE, series: moves.current },
      {
        name: "Revised values, no new years",
        colour: ORANGE,
        width: 1.5,
        series: { first: moves.current.first, point },
      },
    ],
    {
      ...MEASURES.tfr,
      title: "TFR forecast from each release",
      ...textsOf(view, subjectOf(view, [main]), [main]),
      decimals: MOVE_DECIMALS,
    },
  );
}
