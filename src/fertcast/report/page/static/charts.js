// Line charts and maps of years by ages. Each is read with the pointer or the arrow keys.

const MARGIN = { top: 26, right: 16, bottom: 40 };
const PRINTED_WIDTH = { wide: 680, half: 325 };
const VIRIDIS = [[68, 1, 84], [71, 45, 123], [59, 82, 139], [44, 114, 142], [33, 145, 140], [40, 174, 128],
  [94, 201, 98], [173, 220, 48], [253, 231, 37]];
let printing = false;

function ticks(low, high, most, smallest = 0) {
  const rough = Math.max((high - low) / most, smallest), power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= rough) * power, values = [];
  for (let count = Math.ceil(low / step); count * step <= high + step * 1e-9; count++) values.push(count * step);
  return { values, decimals: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

function extent(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

// The axes of a chart, sized to its figure, with the scales `x` and `y`.
function frame(figure, [x0, x1], [y0, y1], labels) {
  figure.hidden = false;
  const wide = figure.classList.contains("wide");
  const width = printing ? PRINTED_WIDTH[wide ? "wide" : "half"] : Math.max(figure.clientWidth, 260);
  const height = printing ? 215 : wide && width > 600 ? 350 : 280;
  const up = ticks(y0, y1, 7), upLabels = up.values.map((value) => number(value, up.decimals));
  const left = 14 + 7 * Math.max(3, ...upLabels.map((label) => label.length));
  const right = width - MARGIN.right, top = MARGIN.top, bottom = height - MARGIN.bottom;
  const x = (value) => left + ((value - x0) / (x1 - x0)) * (right - left);
  const y = (value) => bottom - ((value - y0) / (y1 - y0)) * (bottom - top);
  const title = figure.querySelector("h4").firstChild.textContent.trim();
  const root = svg("svg", { viewBox: `0 0 ${width} ${height}`, tabindex: 0, role: "img",
    "aria-label": `${title}. The arrow keys read its values.` },
    svg("text", { x: 0, y: 15 }, labels.y),
    svg("text", { x: (left + right) / 2, y: height - 5, "text-anchor": "middle" }, labels.x),
    up.values.map((value, place) => [
      svg("path", { d: `M${left} ${y(value)}H${right}`, stroke: "#e9ecef" }),
      svg("text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, upLabels[place])]),
    ticks(x0, x1, Math.max((right - left) / 55, 4), 1).values.map((value) => [
      svg("path", { d: `M${x(value)} ${bottom}v5`, stroke: GREY }),
      svg("text", { x: x(value), y: bottom + 18, "text-anchor": "middle" }, String(value))]),
    svg("path", { d: `M${left} ${bottom}H${right}`, stroke: GREY }));
  const pointed = (event) => {
    const box = root.getBoundingClientRect(), scale = width / box.width;
    return [x0 + (((event.clientX - box.left) * scale - left) / (right - left)) * (x1 - x0),
      y0 + ((bottom - (event.clientY - box.top) * scale) / (bottom - top)) * (y1 - y0)];
  };
  return { root, x, y, left, right, top, bottom, pointed };
}

// Show a chart with a cursor. `ranges` bound the cursor along x, and along y if it moves that way too.
function show(figure, plot, legend, ranges, start, describe) {
  const readout = html("p", { class: "readout", "aria-live": "polite" });
  const cursor = svg("path", { class: "cursor", stroke: ranges[1] ? "#fff" : GREY, fill: "none" });
  let place = start;
  const move = (to) => {
    place = ranges.map(([low, high], axis) => Math.min(Math.max(Math.round(to[axis]), low), high));
    const across = ranges[1] ? `M${plot.left} ${plot.y(place[1])}H${plot.right}` : "";
    cursor.setAttribute("d", `M${plot.x(place[0])} ${plot.top}V${plot.bottom}${across}`);
    put(readout, describe(...place));
  };
  const leave = () => { cursor.removeAttribute("d"); put(readout); };
  const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], Home: [-Infinity, 0], End: [Infinity, 0],
    ...(ranges[1] && { ArrowUp: [0, 1], ArrowDown: [0, -1] }) };
  filled(plot.root, {
    pointermove: (event) => move(plot.pointed(event)),
    pointerdown: (event) => move(plot.pointed(event)),
    pointerleave: () => document.activeElement === plot.root || leave(),
    focus: () => move(place),
    blur: leave,
    keydown: (event) => {
      if (!steps[event.key]) return;
      event.preventDefault();
      move(place.map((value, axis) => value + steps[event.key][axis]));
    },
  }, [cursor]);
  put(figure.lastElementChild, html("div", { class: "legend" }, legend), plot.root, readout);
}

function showNothing(figure, reason) {
  figure.hidden = !reason;
  put(figure.lastElementChild, reason && html("p", { class: "empty" }, reason));
}

const swatch = (background, name) => html("span", {}, html("i", { class: "swatch", style: `background:${background}` }), name);

// Paler for wider intervals.
const bandColour = (rank, count) => `hsl(202 62% ${79 + (12 * rank) / Math.max(count - 1, 1)}%)`;

// The stretches of [x, place] in which a line has values, from `from` on.
function stretches(line, from) {
  const found = [[]];
  line.point.forEach((value, place) => {
    if (value === null || line.first + place < from) found.push([]);
    else found.at(-1).push([line.first + place, place]);
  });
  return found.filter((stretch) => stretch.length);
}

// A line is a series with a name and a colour. It may have `levels` for its limits, be `dashed` or `thin`,
// start from the point `anchor`, and mark the x values in `hollow`.
function lineChart(figure, lines, { labels, decimals, from = -Infinity, origin, zero = false }) {
  const parts = lines.map((line) => stretches(line, from));
  const shown = lines.flatMap((line, index) => parts[index].flat().map(([x, place]) =>
    [x, [line.point, ...(line.levels ? line.limits : [])].map((values) => values[place])]));
  const [x0, x1] = extent(shown.map(([x]) => x)), [low, high] = extent(shown.flatMap(([, values]) => values));
  const pad = Math.max((high - low) * 0.06, 5 * 10 ** -decimals);
  const plot = frame(figure, [x0 - 0.5, x1 + 0.5], [zero ? 0 : Math.max(low - pad, 0), high + pad], labels);
  const path = (points) => "M" + points.map(([x, y]) => `${plot.x(x).toFixed(1)} ${plot.y(y).toFixed(1)}`).join("L");
  const bands = [], strokes = [], legend = [];
  lines.forEach((line, index) => {
    const trace = (stretch, values) => [...(line.anchor && stretch[0][1] === 0 ? [line.anchor] : []),
      ...stretch.map(([x, place]) => [x, values[place]])];
    const dot = (x, fill) => svg("circle", { cx: plot.x(x), cy: plot.y(valueAt(line, x)), r: 2.8, fill, stroke: line.colour });
    const border = `border-top:2px ${line.dashed ? "dashed" : "solid"} ${line.colour}`;
    legend.push(html("span", {}, html("i", { style: border }), line.name));
    for (const stretch of parts[index]) {
      strokes.unshift(svg("path", { d: path(trace(stretch, line.point)), fill: "none", stroke: line.colour,
        "stroke-width": line.thin ? 1.4 : 2.2, "stroke-linejoin": "round", "stroke-dasharray": line.dashed ? "5 4" : undefined }));
      if (stretch.length === 1) strokes.push(dot(stretch[0][0], line.colour));
    }
    (line.levels ?? []).forEach((level, rank) => {
      const colour = bandColour(rank, line.levels.length);
      legend.push(swatch(colour, `${level}% interval`));
      for (const stretch of parts[index]) {
        const edge = [...trace(stretch, line.limits[2 * rank]), ...trace(stretch, line.limits[2 * rank + 1]).reverse()];
        bands.unshift(svg("path", { class: "band", d: path(edge), fill: colour, stroke: colour, "stroke-width": edge.length > 2 ? 0 : 8 }));
      }
    });
    const hollow = (line.hollow ?? []).filter((x) => x >= from && valueAt(line, x) !== null);
    strokes.push(hollow.map((x) => dot(x, "#fff")));
    if (hollow.length) legend.push(html("span", {}, "○ some rates filled in"));
  });
  const divider = origin >= x0 && svg("path", { d: `M${plot.x(origin)} ${plot.top}V${plot.bottom}`, stroke: "#c3c9d0", "stroke-dasharray": "2 3" });
  filled(plot.root, {}, [bands, divider, strokes]);
  show(figure, plot, legend, [[x0, x1]], [origin ?? x0], (x) => [
    html("b", {}, `${labels.x} ${x}: `),
    lines.filter((line) => valueAt(line, x) !== null).map((line) => {
      const limits = (line.levels ?? []).map((level, rank) => `${level}%: ${interval(line, x, rank, decimals)}`);
      return `${line.name} ${number(valueAt(line, x), decimals)}${limits.length ? ` (${limits.join("; ")})` : ""}`;
    }).join(" · ") || "no value"]);
}

function viridis(share) {
  const position = share * (VIRIDIS.length - 1), below = Math.min(Math.floor(position), VIRIDIS.length - 2);
  const mixed = VIRIDIS[below].map((value, channel) => value + (VIRIDIS[below + 1][channel] - value) * (position - below));
  return `rgb(${mixed.map(Math.round)})`;
}

// A cell for each year and age. With an `origin`, the map also gets its line and the cohorts' diagonals.
function mapChart(figure, years, ages, { colourAt, describe, legend, origin }) {
  const plot = frame(figure, [years[0] - 0.5, years[1] + 0.5], [ages[0] - 0.5, ages[1] + 0.5], { x: "Year", y: "Age" });
  // Several pixels a cell keep the edges sharp in print.
  const size = 6, canvas = html("canvas", { width: (years[1] - years[0] + 1) * size, height: (ages[1] - ages[0] + 1) * size });
  const pen = canvas.getContext("2d");
  for (let year = years[0]; year <= years[1]; year++) {
    for (let age = ages[0]; age <= ages[1]; age++) {
      pen.fillStyle = colourAt(year, age);
      pen.fillRect((year - years[0]) * size, (ages[1] - age) * size, size, size);
    }
  }
  plot.root.append(svg("image", { href: canvas.toDataURL(), x: plot.left, y: plot.top, width: plot.right - plot.left,
    height: plot.bottom - plot.top, preserveAspectRatio: "none" }));
  if (origin) {
    for (let born = Math.ceil((years[0] - ages[1]) / 10) * 10; born <= years[1] - ages[0]; born += 10) {
      const ends = [Math.max(years[0], born + ages[0]) - 0.5, Math.min(years[1], born + ages[1]) + 0.5];
      const d = "M" + ends.map((year) => `${plot.x(year)} ${plot.y(year - born)}`).join("L");
      plot.root.append(svg("path", { d, stroke: "#fff", opacity: 0.2 }));
    }
    const edge = plot.x(origin + 0.5);
    plot.root.append(svg("path", { d: `M${edge} ${plot.top}V${plot.bottom}`, stroke: "#fff", "stroke-width": 1.5, "stroke-dasharray": "4 3" }),
      svg("text", { x: Math.min(edge, plot.right - 50), y: plot.top - 6 }, "forecast →"));
  }
  show(figure, plot, legend, [years, ages], [origin ?? years[1], (ages[0] + ages[1]) / 2],
    (year, age) => [html("b", {}, `${year}, age ${age} (born ${year - age}): `), describe(year, age)]);
}
