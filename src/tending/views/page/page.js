// Draws the plan's Gantt chart with Plotly.
//
// Plotly's bar trace makes a DOM node for each bar, which is too slow for thousands of jobs. So
// each layer is one filled path, and after every zoom only what is near the view is redrawn.
"use strict";

const plan = JSON.parse(document.getElementById("plan").textContent);
const chart = document.getElementById("chart");
const { lanes, colours, machines } = plan;

const FONT = { family: "system-ui, sans-serif", size: 12, color: "#222" };
const PRINT_WIDTH = 680; // pixels; fits A4 and Letter upright, and a narrower screen scrolls
const HOVER_STEP = 8; // pixels between the invisible points that carry the tooltips
const COLUMN = 6; // pixels; the width of a column of shares
const KEY_WIDTH = 48; // pixels that a key of the legend takes beside its text
const HALF_BAR = 0.35; // of a lane's height

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${FONT.size}px ${FONT.family}`;
const widest = (texts) =>
  texts.reduce((most, text) => Math.max(most, ruler.measureText(text).width), 0);

const MARGIN = { l: Math.max(72, widest(lanes.title) + 16), r: 16, b: 46, autoexpand: false };
const plotHeight = Math.min(38 * lanes.name.length, Math.max(480, Math.min(16 * machines, 680)));
const home = { x: plan.range, y: [lanes.centre.at(-1) + 0.6 * lanes.height.at(-1), -0.6] };
let view = { ...home };
let printing = false;

// Plotly reads tags, entities and $formulas$ in any text that it shows.
const asTyped = (text) => text.replace(/[&<>$]/g, (character) => `&#${character.charCodeAt(0)};`);

// What the shop's clock shows at a time, in milliseconds, and back. The browser's zone has no say.
const { clock } = plan;
const zeroWhere = (begun) => (clock.zeros.findLast(begun) ?? clock.zeros[0])[1];
const toWall = (time) => zeroWhere(([since]) => since <= time) + time * clock.unit;
const fromWall = (wall) =>
  (wall - zeroWhere(([since, zero]) => zero + since * clock.unit <= wall)) / clock.unit;

// Such as ["Tue", "3 Mar", "14:30"].
function dateParts(wall) {
  const text = new Date(Math.round(wall / 1000) * 1000).toUTCString();
  const [weekday, day, month, , hours] = text.split(/,? /);
  return [weekday, `${Number(day)} ${month}`, hours.replace(/:00$/, "")];
}

// Every point in time that a tooltip has.
const moment = (time) => (clock ? dateParts(toWall(time)).join(" ") : `${time}`);

// Marks at round times on the shop's clock, labelled as in the other pictures.
function dateMarks(most) {
  const [week, monday] = [7 * 86400, 4 * 86400e3];
  const [first, last] = view.x.map(toWall);
  const least = (last - first) / 1000 / most;
  const step = 1000 * (clock.steps.find((each) => each >= least) ?? Math.ceil(least / week) * week);
  const walls = [];
  for (let k = Math.ceil((first - monday) / step); monday + k * step <= last; k++) {
    walls.push(monday + k * step);
  }
  const shown = walls.filter((wall) => Math.abs(toWall(fromWall(wall)) - wall) < 1);
  const label = ([weekday, day, hours]) => `${weekday} ${hours === "00:00" ? day : hours}`;
  return { tickvals: shown.map(fromWall), ticktext: shown.map(dateParts).map(label) };
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const barsOf = ({ lane, start, end, job }) =>
  job.map((_, bar) => ({ lane: lane[bar], start: start[bar], end: end[bar], job: job[bar] }));

// Bars by layer: what the machines hold, what the servers do, and what is laid over the machines.
const [held, served, marks] = [plan.held, plan.served, plan.marks].map((group) =>
  mapValues(group, barsOf),
);
const processing = plan.families.flatMap((family) => held[family] ?? []);
const operations = Object.entries(served).flatMap(([layer, bars]) =>
  layer === "travel" ? [] : bars,
);

// Each job's phases in time order, and one bar over them all.
const phasesOf = plan.names.map(() => []);
for (const [layer, bars] of Object.entries(held)) {
  const phase = plan.families.includes(layer) ? "processing" : layer;
  for (const bar of bars) phasesOf[bar.job].push({ ...bar, phase });
}
const jobs = phasesOf.map((phases) => ({ ...phases[0], end: phases.at(-1).end }));

function describe({ job, lane, start, end }) {
  const unit = plan.unit ? ` ${asTyped(plan.unit)}` : "";
  const span = (from, to) => `${moment(from)} to ${moment(to)}${clock ? "" : unit}`;
  if (job < 0) return `<b>${asTyped(lanes.name[lane])}</b> is down<br>${span(start, end)}`;
  const lines = [`<b>${asTyped(plan.names[job])}</b> on ${asTyped(lanes.name[jobs[job].lane])}`];
  if (plan.family) lines.push(`family ${asTyped(plan.family[job])}`);
  lines.push(...phasesOf[job].map((bar) => `${bar.phase} ${span(bar.start, bar.end)}`));
  if (plan.lateBy?.[job]) lines.push(`<b>late by ${plan.lateBy[job]}${unit}</b>`);
  return lines.join("<br>");
}

// The parts of the bars that lie between two times.
function cut(bars, from, to) {
  return bars
    .filter((bar) => bar.end > from && bar.start < to)
    .map((bar) => ({ ...bar, start: Math.max(bar.start, from), end: Math.min(bar.end, to) }));
}

// A trace of boxes, each [left, right, top, bottom], as one path.
function boxes(name, corners) {
  const x = [];
  const y = [];
  for (const [left, right, top, bottom] of corners) {
    x.push(left, right, right, left, left, null);
    y.push(top, top, bottom, bottom, top, null);
  }
  return { name: asTyped(name), x, y, mode: "none", fill: "toself", fillcolor: colours[name] };
}

// The y at which a lane is filled to a share of its height. The axis points down.
const level = (lane, share) => lanes.centre[lane] + HALF_BAR * lanes.height[lane] * (1 - 2 * share);

function corners(bars, layer) {
  const [top, bottom] = plan.extents[layer] ?? [0, 1];
  return bars.map(({ lane, start, end }) => {
    return [start, end, level(lane, 1 - top), level(lane, 1 - bottom)];
  });
}

// Whether some lane has so many bars that their colours would mix to one that is in no legend.
function crowded(phases, left, right, pixels) {
  const counts = new Uint32Array(lanes.name.length);
  for (const bars of Object.values(phases)) {
    for (const bar of bars) counts[bar.lane] += bar.end > left && bar.start < right;
  }
  return counts.some((count) => count > pixels / 1.5);
}

// By phase, boxes that stack in each column the shares of its time that the phases take.
function shares(phases, from, to, step) {
  const columns = Math.ceil((to - from) / step);
  const below = new Float64Array(lanes.name.length * columns);
  const stacked = {};
  for (const [phase, bars] of Object.entries(phases)) {
    const covered = new Float64Array(below.length);
    for (const { lane, start, end } of cut(bars, from, to)) {
      const [first, last] = [(start - from) / step, Math.min((end - from) / step, columns)];
      for (let column = Math.floor(first); column < last; column++) {
        covered[lane * columns + column] += Math.min(last, column + 1) - Math.max(first, column);
      }
    }
    stacked[phase] = [];
    covered.forEach((share, cell) => {
      if (share === 0) return;
      const [lane, left] = [Math.floor(cell / columns), from + (cell % columns) * step];
      const bottom = level(lane, below[cell]);
      below[cell] = Math.min(below[cell] + share, 1);
      stacked[phase].push([left, left + step, level(lane, below[cell]), bottom]);
    });
  }
  return stacked;
}

function outlines(bars, color) {
  const line = { width: 0.6, color, simplify: false };
  const { x, y } = boxes("outline", corners(bars));
  return { x, y, line, mode: "lines", showlegend: false };
}

function labels(bars, scale) {
  const takenUntil = []; // only the bars of an infeasible schedule overlap
  const fitting = bars
    .filter(({ start, end }) => (end - start) * scale > 8)
    .sort((a, b) => a.start - b.start)
    .filter(({ job, lane, start, end }) => {
      const fits = ruler.measureText(plan.names[job]).width + 4 <= (end - start) * scale;
      if (!fits || start < takenUntil[lane]) return false;
      takenUntil[lane] = end;
      return true;
    });
  return {
    mode: "text",
    x: fitting.map((bar) => (bar.start + bar.end) / 2),
    y: fitting.map((bar) => lanes.centre[bar.lane]),
    text: fitting.map((bar) => asTyped(plan.names[bar.job])),
    // The halo keeps the bound's line from striking a name through.
    textfont: { shadow: "0 0 2px white, 0 0 2px white" },
    showlegend: false,
  };
}

// Tooltip points along each bar and just inside its ends, so that the nearest is in the right bar.
function hoverPoints(bars, scale) {
  const points = { x: [], y: [], text: [] };
  const taken = new Set(); // of the bars within one pixel, one is enough
  for (const { job, lane, start, end } of bars) {
    const pixel = `${lane} ${Math.floor(start * scale)} ${Math.floor(end * scale)}`;
    if (taken.has(pixel)) continue;
    taken.add(pixel);
    const text = describe({ job, lane, start, end });
    const steps = Math.floor(((end - start) * scale + HOVER_STEP - 2) / HOVER_STEP);
    for (let step = 0; step <= steps; step++) {
      const share = steps ? 0.001 + (0.998 * step) / steps : 0.5;
      points.x.push(start + (end - start) * share);
      points.y.push(lanes.centre[lane]);
      points.text.push(text);
    }
  }
  return { ...points, mode: "none", hoverinfo: "text", showlegend: false };
}

// Every server, and as many machines as have room for their names.
function namedLanes(lanePixels) {
  const steps = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, Infinity];
  const step = steps.find((count) => count * lanePixels >= 14);
  const clear = (lane) => (lanes.centre[machines] - lane) * lanePixels >= 14;
  return [...lanes.name.keys()].filter(
    (lane) => lane >= machines || ((lane + 1) % step === 0 && clear(lane)),
  );
}

function breakShades(from, to) {
  const near = plan.breaks.filter(([start, end]) => end > from && start < to);
  const shades = near.map(([start, end]) => [Math.max(start, from), Math.min(end, to), ...view.y]);
  return { ...boxes("break", shades), legendrank: 1001 };
}

function boundLine() {
  const { time, label } = plan.bound;
  const line = { color: colours.bound, width: 2, dash: "6px,4px" };
  return { name: asTyped(label), x: [time, time], y: view.y, mode: "lines", line, legendrank: 1002 };
}

function nowLine() {
  const line = { color: colours.now, width: 1 };
  return { name: "now", x: [plan.now, plan.now], y: view.y, mode: "lines", line, legendrank: 1002 };
}

function draw() {
  const width = printing ? PRINT_WIDTH : Math.max(chart.clientWidth, PRINT_WIDTH);
  const pixels = width - MARGIN.l - MARGIN.r;
  const [left, right] = view.x;
  const scale = pixels / (right - left);
  const lanePixels = plotHeight / (view.y[0] - view.y[1]);
  // Half a view more is drawn on either side, so that panning does not start into a blank.
  const [from, to] = [left - (right - left) / 2, right + (right - left) / 2];
  const roomy = 2 * HALF_BAR * lanePixels >= FONT.size - 1;
  const wide = (bars) => cut(bars, from, to).filter((bar) => (bar.end - bar.start) * scale > 5);
  const oneByOne = (layers) =>
    mapValues(layers, (bars, name) => corners(cut(bars, from, to), name));

  const groups = [held, served].map((phases) => {
    if (crowded(phases, left, right, pixels)) {
      return { dense: true, ...shares(phases, from, Math.min(to, plan.end), COLUMN / scale) };
    }
    return oneByOne(phases);
  });
  groups.push(oneByOne(marks));
  const traces = [
    breakShades(from, to),
    ...plan.layers.map((layer) => boxes(layer, groups.flatMap((group) => group[layer] ?? []))),
    outlines(roomy && !groups[0].dense ? wide(jobs) : [], "#767676"),
    outlines(groups[1].dense ? [] : wide(operations), "white"),
    ...(plan.now === null ? [] : [nowLine()]),
    boundLine(),
    labels(roomy && !groups[0].dense ? cut(processing, left, right) : [], scale),
    hoverPoints(cut(jobs.concat(operations, marks.downtime ?? []), left, right), scale),
  ].map((trace) => ({ type: "scatter", hoverinfo: "skip", ...trace }));
  const dense = groups.some((group) => group.dense);
  document.getElementById("crowded").style.visibility = dense ? "visible" : "hidden";

  return Plotly.react(chart, traces, layout(width, lanePixels), config);
}

// Plotly gives the keys of a legend that needs several rows the width of the widest.
function legendRows(pixels) {
  const keys = [...plan.layers, ...(plan.breaks.length ? ["break"] : []), plan.bound.label];
  if (plan.now !== null) keys.push("now");
  const total = keys.reduce((sum, key) => sum + widest([key]) + KEY_WIDTH, 0);
  if (total <= pixels) return 1;
  return Math.ceil(keys.length / Math.max(Math.floor(pixels / (widest(keys) + KEY_WIDTH)), 1));
}

function layout(width, lanePixels) {
  const named = namedLanes(lanePixels);
  const top = 36 + 20 * legendRows(width - MARGIN.l - MARGIN.r);
  return {
    width,
    height: plotHeight + top + MARGIN.b,
    margin: { ...MARGIN, t: top },
    font: FONT,
    separators: ".",
    showlegend: true,
    dragmode: chart.layout?.dragmode ?? "zoom",
    hovermode: "closest",
    hoverdistance: Math.max(HALF_BAR * lanePixels * lanes.height.at(-1), 4) + 2,
    hoverlabel: { bgcolor: "white", bordercolor: "#767676", font: FONT, align: "left" },
    legend: {
      orientation: "h",
      traceorder: "normal",
      x: 0,
      y: 1,
      yanchor: "bottom",
      itemclick: false,
      itemdoubleclick: false,
    },
    xaxis: {
      range: [...view.x],
      title: { text: asTyped(plan.timeTitle) },
      ...(clock ? dateMarks(Math.min((width - MARGIN.l - MARGIN.r) / 90, 12)) : {}),
      exponentformat: "none",
      tickangle: 0,
      ticks: "outside",
      zeroline: false,
      showline: true,
      gridcolor: "#ececec",
    },
    yaxis: {
      range: [...view.y],
      fixedrange: machines <= 30,
      tickvals: named.map((lane) => lanes.centre[lane]),
      ticktext: named.map((lane) => `${asTyped(lanes.title[lane])} `),
      zeroline: false,
      showgrid: false,
    },
  };
}

function goHome() {
  view = { ...home };
  draw();
}

// Plotly's own reset would fit the axes to the few bars that are drawn at that moment.
const config = {
  displaylogo: false,
  displayModeBar: true,
  doubleClick: false,
  showTips: false,
  typesetMath: false,
  toImageButtonOptions: { filename: "schedule", scale: 2 },
  modeBarButtons: [
    ["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"],
    [{ name: "home", title: "Show all", icon: Plotly.Icons.home, click: goHome }, "toImage"],
  ],
};

function follow() {
  view = { x: [...chart.layout.xaxis.range], y: [...chart.layout.yaxis.range] };
  draw();
}

function setPrinting(value) {
  printing = value;
  draw();
}

if (plan.names.length === 0) {
  for (const element of document.querySelectorAll("#chart, .hint, #crowded")) element.hidden = true;
} else {
  draw().then(() => {
    chart.on("plotly_relayout", follow);
    chart.on("plotly_doubleclick", goHome);
    window.addEventListener("resize", () => printing || draw());
    window.addEventListener("beforeprint", () => setPrinting(true));
    window.addEventListener("afterprint", () => setPrinting(false));
  });
}
