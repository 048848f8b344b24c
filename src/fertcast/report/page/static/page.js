// Connects each dataset's controls to its charts.
//
// A `view` is what is chosen now. It has the dataset's `data` and the `outlines` of all its populations; the `chosen`
// ones, each with its `detail` if the page had room for it; the `main` one, which is the first of these; the main
// one's `model` ("" if none gave a forecast); the rest of the selection; and `part`, which finds an element by name.

function viewOf(data, outlines, selection, part) {
  const named = (names) => present([...new Set(names)].map((name) => outlines.find((one) => one.name === name)));
  const chosen = [named(selection.population), named(data.first), outlines.slice(0, 1)].find((some) => some.length),
    [main] = chosen;
  const view = {
    data,
    outlines,
    part,
    chosen,
    main,
    wantedModel: selection.model.find((model) => data.models.includes(model)) ?? data.models[0],
    alsoModels: selection.also,
    hiddenSources: selection.hide,
    wantedYear: selection.year[0],
    wantedLevel: selection.level[0],
    allYears: selection.years.includes("all"),
    relative: selection.relative.includes("yes"),
    ownScores: data.count > 1 && selection.scope.includes("one"),
  };
  return { ...view, model: modelOf(view, main) };
}

// A tick box that stands for one value in the selection.
const TICKS = { "all-years": ["years", "all"], relative: ["relative", "yes"], "own-scores": ["scope", "one"] };

function showSelection(view, selection, section) {
  offer(
    view.part("model"),
    view.data.models.filter((model) => model in view.main.forecasts),
    view.model,
  );
  view.part("model").disabled = !view.model;
  for (const [name, [key, value]] of Object.entries(TICKS))
    if (view.part(name)) view.part(name).checked = selection[key].includes(value);
  for (const box of section.querySelectorAll("input[name=also]")) {
    box.disabled = box.value === view.model;
    box.checked = box.disabled || selection.also.includes(box.value);
  }
  for (const [place, box] of section.querySelectorAll("input[name=source]").entries())
    box.checked = !selection.hide.includes(view.data.sources[place]);
}

// What a control's change makes of the selection.
function changeBy(control, selection, data) {
  const [key, value] =
    TICKS[control.dataset.part] ??
    { also: ["also", control.value], source: ["hide", data.sources[control.value]] }[control.name] ??
    [];
  if (key) return { [key]: toggled(selection[key], value) };
  return ["model", "year", "level"].includes(control.dataset.part) ? { [control.dataset.part]: [control.value] } : null;
}

async function connect(section, _, sections) {
  const data = JSON.parse(section.querySelector(":scope > script").textContent);
  const outlines = (await Promise.all(data.outlines.map(unpacked)))
    .flat()
    .map((one, place) => ({ ...one, name: data.populations[place], packedDetail: data.details[place] }));
  const parts = new Map([...section.querySelectorAll("[data-part]")].map((node) => [node.dataset.part, node]));
  const part = (name) => parts.get(name),
    prefix = sections.length > 1 ? `${data.name}.` : "";
  let selection = readSelection(prefix);

  function change(changes) {
    selection = { ...selection, ...changes };
    writeSelection(prefix, selection);
    return draw();
  }
  const select = (chosen) => change({ population: chosen.map((one) => one.name) });
  const lists =
    data.count === 1
      ? []
      : [
          populationPicker(outlines, part, select),
          populationTables(data, outlines, part, (one) => {
            select([one]);
            section.scrollIntoView();
            part("search").focus({ preventScroll: true });
          }),
        ];

  async function draw() {
    const wanted = selection,
      view = viewOf(data, outlines, selection, part);
    section.setAttribute("aria-busy", "true");
    for (const one of view.chosen) one.detail ??= one.packedDetail && (await unpacked(one.packedDetail));
    if (wanted !== selection) return;
    showSelection(view, selection, section);
    for (const drawPart of present([
      drawOutcome,
      drawHeadline,
      drawCautions,
      drawMethod,
      drawForecast,
      drawNumbers,
      drawScenarios,
      part("months") && drawMonths,
      drawAges,
      part("courses") && drawRegions,
      lists,
      drawBacktest,
      part("revision") && drawRevision,
      drawNotes,
    ])) {
      drawPart(view);
    }
    section.removeAttribute("aria-busy");
  }

  section.addEventListener("change", ({ target }) => {
    const changes = changeBy(target, selection, data);
    if (changes) change(changes);
  });
  await draw();
}

[...document.querySelectorAll("section.dataset")].forEach(connect);

let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll("details.printed:not([open])")];
  for (const details of openedForPrint) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of openedForPrint) details.open = false;
});

for (const button of document.querySelectorAll(".zoom")) {
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") === "false");
    button.scrollIntoView({ block: "nearest" });
  });
}
