// What a new release changed in the chosen population.

const CHANGE_COLOURS = { revised: ORANGE, added: SKY, removed: GREY };
const MOVE_DECIMALS = 4;
// Unchanged years shown before the first change.
const YEARS_BEFORE = 10;

function changeSentence({ changes, largest }) {
  const parts = Object.entries(changes).map(([change, { count, years }]) =>
    `${counted(count, "rate")} ${count === 1 ? "was" : "were"} ${change} (${years})`);
  return (parts.length ? `${parts.join("; ")}.` : "No rate changed.") + (largest
    ? ` The largest revision, at age ${largest.age} in ${largest.year}, is from ${largest.previous} to ${largest.current} per 1,000.` : "");
}

function moveSentence(model, moves) {
  const last = (key) => moves[key].at(-1), year = moves.first + moves.current.length - 1;
  const split = last("due_to_revisions") === null ? "." : `: ${signed(last("due_to_revisions"), MOVE_DECIMALS)} is due to `
    + `revised values and ${signed(last("due_to_new_years"), MOVE_DECIMALS)} to new years.`;
  return [`The TFR that ${model} forecasts for ${year} moved by `, html("b", {}, signed(last("difference"), MOVE_DECIMALS)),
    `, from ${number(last("previous"), MOVE_DECIMALS)} to ${number(last("current"), MOVE_DECIMALS)}${split}`];
}

function drawChangedCells(view) {
  const changed = Object.entries(view.detail?.changed ?? {});
  if (!changed.length) return showNothing(view.part("changed"));
  const kinds = new Map(changed.flatMap(([change, cells]) => cells.map((cell) => [String(cell), change])));
  const cells = changed.flatMap(([, found]) => found), { grid } = view.detail;
  const [first, last] = extent(cells.map(([year]) => year));
  const years = [Math.min(first, Math.max(first - YEARS_BEFORE, grid.year)), Math.max(last, gridYears(grid)[1])];
  mapChart(view.part("changed"), years, extent([...gridAges(grid), ...cells.map(([, age]) => age)]), {
    legend: changed.map(([change]) => swatch(CHANGE_COLOURS[change], change)),
    colourAt: (year, age) => CHANGE_COLOURS[kinds.get(`${year},${age}`)] ?? "#eceff2",
    describe: (year, age) => kinds.get(`${year},${age}`) ?? "unchanged",
  });
}

function drawRevision(view) {
  const { outline, part } = view, { revision } = outline, moves = revision?.moves[view.model];
  const subject = view.data.count > 1 && html("b", {}, `${nameOf(outline)}: `);
  put(part("revision"),
    html("p", {}, subject, revision?.new ? "This population is only in the current release." : changeSentence(revision ?? { changes: {} })),
    html("p", {}, moves ? moveSentence(view.model, moves) : "There are no two forecasts to compare."));
  drawChangedCells(view);
  if (!moves) return showNothing(part("moved"));
  const { first } = moves;
  const revised = moves.due_to_revisions.map((move, place) => (move === null ? null : moves.previous[place] + move));
  lineChart(part("moved"), [
    { name: "Previous", colour: INK, dashed: true, thin: true, first, point: moves.previous },
    { name: "Current", colour: BLUE, first, point: moves.current },
    { name: "Revised values, no new years", colour: ORANGE, thin: true, first, point: revised },
  ], { labels: MEASURES.tfr, decimals: MOVE_DECIMALS });
}
