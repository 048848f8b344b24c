// Finding populations by name, and ticking what to compare.

const MOST_OFFERED = 250;

const searchable = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

// Returns a function from typed text to the populations that match: by name or code first, then by how they begin.
function finder(outlines) {
  const names = outlines.map((one) => searchable(nameOf(one)));
  return (text) => {
    const wanted = searchable(text),
      closeness = (one, place) =>
        !wanted
          ? 0
          : [searchable(one.name), one.code?.toLowerCase()].includes(wanted)
            ? 0
            : names[place].startsWith(wanted)
              ? 1
              : names[place].includes(wanted)
                ? 2
                : null;
    return outlines
      .map((one, place) => [one, closeness(one, place)])
      .filter(([, rank]) => rank !== null)
      .sort(([, a], [, b]) => a - b)
      .map(([one]) => one);
  };
}

// A long list is one stop for the Tab key, and the arrow keys move within it. Returns a function that fills it.
function arrowKeyList(list) {
  const controls = (row) => [...(row?.querySelectorAll("input, button") ?? [])];
  const reach = (row) =>
    [...list.children].forEach((other) =>
      controls(other).forEach((control) => (control.tabIndex = other === row ? 0 : -1)),
    );
  const rowOf = (control) => [...list.children].find((row) => row.contains(control));
  list.addEventListener("focusin", ({ target }) => reach(rowOf(target)));
  list.addEventListener("keydown", (event) => {
    const row = rowOf(event.target),
      next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    controls(next)[controls(row).indexOf(event.target)].focus();
  });
  return (rows) => {
    const focused = rowOf(document.activeElement),
      column = controls(focused).indexOf(document.activeElement);
    put(list, rows);
    reach(rows[0]);
    controls(rows.find((row) => focused && row.dataset.name === focused.dataset.name))[column]?.focus({
      preventScroll: true,
    });
  };
}

const toggled = (list, item) => (list.includes(item) ? list.filter((other) => other !== item) : [...list, item]);

function tickBox(text, checked, change, colour) {
  return html(
    "label",
    {},
    html("input", { type: "checkbox", checked: checked && "", change, style: colour && `accent-color:${colour}` }),
    html("span", {}, text),
  );
}

// Returns a function that lists the populations for a view, the chosen ones first.
function populationPicker(outlines, part, select) {
  const find = finder(outlines),
    putRows = arrowKeyList(part("offered"));
  let chosen = [];

  function draw() {
    const text = part("search").value,
      found = text.trim() ? find(text) : [...chosen, ...outlines.filter((one) => !chosen.includes(one))];
    putRows(
      found.slice(0, MOST_OFFERED).map((one) =>
        html(
          "li",
          { "data-name": one.name },
          tickBox(
            shortened(nameOf(one), 80) +
              (one.group ? " (group)" : "") +
              (Object.keys(one.forecasts).length ? "" : " (no forecast)"),
            chosen.includes(one),
            () => select(chosen.length === 1 && chosen[0] === one ? chosen : toggled(chosen, one)),
            chosen.includes(one) && populationColour(chosen.indexOf(one)),
          ),
          html(
            "button",
            { type: "button", class: "link", "aria-label": `Show only ${one.name}`, click: () => select([one]) },
            "only",
          ),
        ),
      ),
    );
    put(
      part("matches"),
      !found.length
        ? "No name matches."
        : found.length > MOST_OFFERED && `Type to find any of ${number(found.length, 0)}.`,
    );
  }
  part("search").addEventListener("input", draw);
  part("search").addEventListener("keydown", ({ key, target }) => {
    const [first] = key === "Enter" && target.value.trim() ? find(target.value) : [];
    if (!first) return;
    target.value = "";
    select([first]);
  });
  return (view) => {
    chosen = view.chosen;
    draw();
  };
}
