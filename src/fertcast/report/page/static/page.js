// Connects each dataset's controls to its charts.
//
// A `view` is what is chosen now: the dataset's `data`, the population's `outline` and its `detail` (if the
// page had room for it), the `model` ("" if none gave a forecast), and `part`, which finds an element by name.

function drawNotes({ data, outline, part }) {
  const items = outline.notes.map((note) => html("li", {},
    html("span", { class: note.refusal ? "tag refusal" : "tag" }, [note.stage, note.model].filter(Boolean).join(": ")),
    " ", note.message));
  const subject = data.count > 1 ? nameOf(outline) : "these forecasts";
  put(part("notes"), items.length
    ? [data.count > 1 && html("p", {}, html("b", {}, subject)), html("ul", { class: "notes" }, items)]
    : html("p", { class: "quiet" }, `The models gave no warning about ${subject}.`));
}

function connect(section) {
  const data = JSON.parse(section.querySelector(":scope > script").textContent);
  const parts = new Map([...section.querySelectorAll("[data-part]")].map((node) => [node.dataset.part, node]));
  const part = (name) => parts.get(name);
  let wantedModel = data.models[0], wantedYear;

  const drawTable = part("populations") && populationTable(data, part, (place) => {
    part("population").value = place;
    draw();
    section.scrollIntoView();
    part("population").focus({ preventScroll: true });
  });

  function draw() {
    const place = Number(part("population").value), outline = data.outlines[place];
    const models = data.models.filter((model) => model in outline.forecasts);
    const model = offer(part("model"), models.map((name) => [name, name]), wantedModel);
    part("model").disabled = !model;
    const view = { id: section.id, data, part, outline, detail: data.details[place], model, wantedModel, wantedYear,
      history: Number(part("history").value) || Infinity, compare: part("compare").checked };
    drawForecast(view);
    drawTable?.(wantedModel, place);
    drawBacktest(view);
    if (part("revision")) drawRevision(view);
    drawNotes(view);
  }

  const hasForecast = (outline) => Object.keys(outline.forecasts).length > 0;
  offer(part("population"),
    data.outlines.map((outline, place) => [String(place), nameOf(outline) + (hasForecast(outline) ? "" : " (no forecast)")]),
    String(data.outlines.findIndex(hasForecast)));
  section.addEventListener("change", ({ target }) => {
    if (target === part("model")) wantedModel = target.value;
    if (target === part("year")) wantedYear = target.value;
    if (target !== part("search")) draw();
  });
  draw();
  return draw;
}

const drawers = [...document.querySelectorAll("section.dataset")].map(connect);
const drawAll = () => drawers.forEach((draw) => draw());

// A phone fires `resize` when its address bar slides away, so only a new width redraws.
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) drawAll();
  drawnWidth = innerWidth;
});

let openedForPrint = [];
addEventListener("beforeprint", () => {
  printing = true;
  openedForPrint = [...document.querySelectorAll("details.printed:not([open])")];
  for (const details of openedForPrint) details.open = true;
  drawAll();
});
addEventListener("afterprint", () => {
  printing = false;
  for (const details of openedForPrint) details.open = false;
  drawAll();
});

for (const button of document.querySelectorAll(".zoom")) {
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") === "false");
    button.scrollIntoView({ block: "nearest" });
  });
}
