// Draws the Gantt chart as SVG.
//
// A node for each bar would be too slow for thousands of jobs. So the bars of one colour are one
// path, and after every zoom only what is in view is drawn.
"use strict";

const chart = element("chart");
const { colours, jobs, byOrder, machines } = plan;

const FONT = "12px system-ui, sans-serif";
const PRINT_WIDTH = 680; // Fits A4 and Letter upright. All lengths are in pixels.
const [CHARACTER, COLUMN, ORDER_ROW, AXIS] = [7, 6, 22, 36];
const NARROW = 500;
const [MOST_ORDER_ROWS, MOST_DUE_MARKS, MOST_ARROWS] = [12, 60, 200];

const textMeasurer = document.createElement("canvas").getContext("2d");
textMeasurer.font = FONT;
const widthOf = (text) => textMeasurer.measureText(text).width;

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const barsOf = ({ lane, start, end, job }) =>
  job.map((_, bar) => ({ lane: lane[bar], start: start[bar], end: end[bar], job: job[bar] }));

// The bars of the machines and of the servers, by layer.
const machineBars = mapValues(plan.machineBars, barsOf);
const serverBars = mapValues(plan.serverBars, barsOf);
const lateJobs = barsOf(plan.late);
const [runs, labelRoom, standstills] = ["runs", "labelRoom", "standstills"].map((key) =>
  byOrder ? barsOf(byOrder[key]) : [],
);
const phasesOf = jobs.name.map(() => []);
for (const [phase, bars] of Object.entries(machineBars)) {
  for (const bar of bars) phasesOf[bar.job].push({ ...bar, phase });
}
for (const phases of phasesOf) phases.sort((a, b) => a.start - b.start);
const jobBars = phasesOf.map((phases) => ({ ...phases[0], end: phases.at(-1).end }));
const tintOf = (job) => plan.tints[jobs.tint[job]];

// What is to be shown. `found` says which orders are highlighted, or is null if none are.
const view = { range: [...plan.range], lanes: [], orders: [], found: null, printing: false };
let frame; // The geometry of the last drawing.

function add(name, attributes, text = "") {
  const node = document.createElementNS(chart.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  return chart.appendChild(node);
}
const write = (text, x, y, anchor = "start", more = {}) =>
  add("text", { x, y: y + 4, "text-anchor": anchor, ...more }, text);
const box = (...edges) => {
  const [left, right, top, bottom] = edges.map((edge) => edge.toFixed(2));
  return `M${left} ${top}H${right}V${bottom}H${left}z`;
};

function shortened(text, room) {
  const letters = [...text].slice(0, 80);
  if (widthOf(text) <= room) return text;
  while (letters.length && widthOf(`${letters.join("")}…`) > room) letters.pop();
  return `${letters.join("")}…`;
}

function measure() {
  const width = view.printing ? PRINT_WIDTH : Math.max(element("frame").clientWidth, 240);
  const rows = view.orders.slice(0, MOST_ORDER_ROWS).map((index) => byOrder.orders[index]);
  const names = [...view.lanes.map((lane) => plan.lanes[lane]), ...rows.map((row) => row.label)];
  const left = Math.min(Math.max(...names.map(widthOf)) + 10, 190, width / 4);
  const height = Math.min(Math.max(640 / view.lanes.length, 17), 38);
  const top = AXIS + ORDER_ROW * rows.length + (rows.length ? 10 : 0);
  const centre = new Map(view.lanes.map((lane, row) => [lane, top + height * (row + 0.5)]));
  const [first, last] = view.range.map(placeOf);
  const scale = (width - left - 8) / (last - first);
  const x = (time) => left + (Math.min(Math.max(placeOf(time), first), last) - first) * scale;
  const time = (pixel) => timeAt(first + (pixel - left) / scale);
  const bottom = top + height * view.lanes.length;
  return { width, left, right: width - 8, top, bottom, height, rows, centre, scale, x, time };
}

const inView = (bars) =>
  bars.filter((x) => x.end > view.range[0] && x.start < view.range[1] && frame.centre.has(x.lane));
const pixelsOf = (bar) => frame.x(bar.end) - frame.x(bar.start);
const isFound = (job) => !view.found || view.found[jobs.order[job]];
// Whether a job is too narrow to be named, and so is drawn only as part of its run's bar.
const isInRunBar = (job) => byOrder && byOrder.scaleNeeded[jobs.run[job]] > frame.scale / CHARACTER;
// The y at a given share of a bar's height: 0 is the bar's top, and 1 is its bottom.
const level = (lane, share) => frame.centre.get(lane) + 0.72 * frame.height * (share - 0.5);

function paint(bars, layer, style = {}) {
  const [top, bottom] = plan.extents[layer] ?? [0, 1];
  const paths = new Map();
  for (const { lane, start, end, job } of bars) {
    const fill = layer === "processing" ? tintOf(job) : (colours[layer] ?? "none");
    const key = `${fill} ${isFound(job) || layer === "standstill" ? 1 : 0.18}`;
    const path = box(frame.x(start), frame.x(end), level(lane, top), level(lane, bottom));
    paths.set(key, (paths.get(key) ?? "") + path);
  }
  for (const [key, d] of paths) {
    const [fill, opacity] = key.split(" ");
    add("path", { d, fill, opacity, class: layer, ...style });
  }
}

// Whether some lane has so many bars that their colours would mix to one that is in no legend.
function isCrowded(layers) {
  const counts = new Uint32Array(plan.lanes.length);
  for (const bars of Object.values(layers)) for (const bar of bars) counts[bar.lane]++;
  return counts.some((count) => count > (frame.right - frame.left) / 1.5);
}

// Stacks, in each column of a lane, the shares of its time that the layers take.
function paintShares(layers) {
  const columns = Math.ceil((frame.right - frame.left) / COLUMN);
  const below = new Float64Array(plan.lanes.length * columns);
  for (const [layer, bars] of Object.entries(layers)) {
    const covered = new Float64Array(below.length);
    for (const { lane, start, end } of bars) {
      const [first, last] = [start, end].map((time) => (frame.x(time) - frame.left) / COLUMN);
      for (let column = Math.floor(first); column < Math.min(last, columns); column++) {
        covered[lane * columns + column] += Math.min(last, column + 1) - Math.max(first, column);
      }
    }
    let d = "";
    covered.forEach((share, cell) => {
      if (share === 0) return;
      const [lane, left] = [Math.floor(cell / columns), frame.left + (cell % columns) * COLUMN];
      const bottom = level(lane, 1 - below[cell]);
      below[cell] = Math.min(below[cell] + share, 1);
      d += box(left, left + COLUMN, level(lane, 1 - below[cell]), bottom);
    });
    add("path", { d, fill: colours[layer], opacity: view.found ? 0.35 : 1 });
  }
}

// Writes on each bar the first of its texts that fits.
function label(bars, textsOf) {
  const takenUntil = []; // Only the bars of an infeasible schedule overlap.
  for (const bar of bars.filter((each) => pixelsOf(each) > 10)) {
    const text = textsOf(bar.job).find((each) => widthOf(each) + 4 <= pixelsOf(bar));
    if (!text || bar.start < takenUntil[bar.lane]) continue;
    takenUntil[bar.lane] = bar.end;
    const style = { class: "label", opacity: isFound(bar.job) ? 1 : 0.35 };
    const middle = frame.x(bar.start) + pixelsOf(bar) / 2;
    write(text, middle, frame.centre.get(bar.lane), "middle", style);
  }
}

// Shades each lane's calendar: what lies under the bars, or what lies on top of them.
function drawTimesOff(onTop) {
  for (const { kind, first, last, spans, isOnTop } of plan.timesOff) {
    const lanes = view.lanes.filter((lane) => first <= lane && lane <= last);
    if (isOnTop !== onTop || !lanes.length) continue;
    const half = frame.height * (onTop ? 0.36 : 0.5);
    const edges = [frame.centre.get(lanes[0]) - half, frame.centre.get(lanes.at(-1)) + half];
    const near = spans.filter(([start, end]) => end > view.range[0] && start < view.range[1]);
    const d = near.map((span) => box(...span.map(frame.x), ...edges)).join("");
    add("path", { d, fill: colours[kind], "data-kind": kind });
  }
}

// Arrows from each step of the orders that were found to the next, unless they would be too many.
function drawLinks() {
  const links = view.found ? plan.links.filter((link) => link.every(isFound)) : [];
  for (const [from, to] of links.length > MOST_ARROWS ? [] : links.map(endsOf)) {
    if (!frame.centre.has(from.lane) || !frame.centre.has(to.lane)) continue;
    if (to.time < view.range[0] || from.time > view.range[1]) continue;
    const down = Math.sign(to.lane - from.lane) / 2; // Arrows join the bars' nearest edges.
    const [x, y] = [frame.x(to.time), level(to.lane, 0.5 - down)];
    const [tailX, tailY] = [frame.x(from.time), level(from.lane, 0.5 + down)];
    const angle = Math.atan2(tailY - y, tailX - x);
    const barb = (turn) => `${x + 7 * Math.cos(angle + turn)} ${y + 7 * Math.sin(angle + turn)}`;
    const d = `M${tailX} ${tailY}L${x} ${y}M${barb(0.4)}L${x} ${y}L${barb(-0.4)}`;
    add("path", { d, fill: "none", stroke: "#222", "stroke-width": 1.2, class: "link" });
  }
}

function endsOf([earlier, later]) {
  const load = phasesOf[later].find((bar) => bar.phase !== "changeover");
  const { lane, end } = jobBars[earlier];
  return [{ lane, time: end }, { lane: load.lane, time: load.start }];
}

// Returns whether the machines' lanes are crowded.
function drawMachines() {
  const ofRuns = (bars) => inView(bars).filter((bar) => isInRunBar(bar.job));
  const ofPieces = (bars) => inView(bars).filter((bar) => !isInRunBar(bar.job));
  const { changeover, paused, ...phases } = mapValues(machineBars, ofPieces);
  const layers = {
    ...phases,
    processing: [...phases.processing, ...ofRuns(runs)],
    standstill: ofRuns(standstills).filter((bar) => pixelsOf(bar) >= 4),
    paused: inView(machineBars.paused),
    changeover: inView(machineBars.changeover),
  };
  const crowded = isCrowded(layers);
  const outlined = [...ofPieces(jobBars), ...ofRuns(runs)];
  if (crowded) paintShares(mapValues(machineBars, inView));
  else for (const [layer, bars] of Object.entries(layers)) paint(bars, layer);
  drawTimesOff(true);
  paint(inView(lateJobs), "late");
  if (!crowded) {
    const wide = outlined.filter((bar) => pixelsOf(bar) > 5);
    paint(wide, "edge", { stroke: "#767676", "stroke-width": 0.6 });
    label(phases.processing, (job) => [jobs.name[job]]);
    label(ofRuns(labelRoom), (job) => byOrder.labels[jobs.run[job]]);
  }
  const found = view.found ? outlined.filter((bar) => isFound(bar.job)) : [];
  paint(found, "found", { stroke: "#222", "stroke-width": 1.6 });
  return crowded;
}

// Returns whether the servers' lanes are crowded.
function drawServers() {
  const layers = mapValues(serverBars, inView);
  const crowded = isCrowded(layers);
  if (crowded) paintShares(layers);
  else {
    for (const [layer, bars] of Object.entries(layers)) paint(bars, layer);
    const wide = Object.values(layers).flatMap((bars) => bars.filter((bar) => pixelsOf(bar) > 5));
    paint(wide, "edge", { stroke: "white", "stroke-width": 0.6 });
  }
  return crowded;
}

const isShown = (time) => time !== null && view.range[0] <= time && time <= view.range[1];
function drawLine(time, style) {
  if (isShown(time)) add("path", { d: `M${frame.x(time)} ${AXIS}V${frame.bottom}`, ...style });
}

// A row for each of the first orders. The others have their due dates marked on their machines.
function drawOrders() {
  frame.rows.forEach((order, row) => {
    const y = AXIS + ORDER_ROW * (row + 0.5) + 3;
    const [from, to] = [order.start, order.end].map(frame.x);
    add("path", { d: box(from, to, y - 8, y + 8), fill: tintOf(order.job) });
    write(shortened(order.label, frame.left - 8), frame.left - 6, y, "end");
    // The words go in the bar, after it or before it: the first of these that has room.
    const needed = widthOf(order.line) + 8;
    let x = Math.max(from - needed, frame.left);
    if (frame.right - to >= needed) x = to;
    if (to - from >= needed) x = to - needed;
    const style = order.late ? { fill: colours.late } : {};
    if (frame.width > NARROW) write(order.line, x + 4, y, "start", style);
  });
  const dues = [];
  view.orders.forEach((index, row) => {
    const { due, job } = byOrder.orders[index];
    const y = row < frame.rows.length ? AXIS + ORDER_ROW * row + 9 : level(jobBars[job].lane, 0.1);
    if (isShown(due) && y) dues.push(`M${frame.x(due)} ${y}l4.5-8h-9z`);
    const isAlone = view.found && view.orders.length === 1;
    if (isAlone) drawLine(due, { stroke: "#222", "stroke-dasharray": 3 });
  });
  add("path", { d: dues.slice(0, MOST_DUE_MARKS).join(""), class: "due" });
}

function drawAxes() {
  const folds = foldedSpans().map((span) => box(...span.map(frame.x), AXIS, frame.bottom));
  drawTimesOff(false);
  add("path", { d: folds.join(""), fill: "#00000024", class: "fold" });
  const least = Math.max(clock ? 48 : 60, widthOf(`${view.range[1].toFixed()}00`)) / frame.scale;
  axisMarks(...view.range, least).forEach((ticks, row) => {
    const isDay = row === 0;
    let takenFrom = frame.width + 6; // From the right, so a short first day loses its label.
    for (const [time, full] of ticks.filter(([each]) => isShown(each)).reverse()) {
      const text = isDay && frame.width <= NARROW ? full.replace(/ \w+$/, "") : full; // No month.
      const left = frame.x(time) + (isDay ? 3 : -widthOf(text) / 2);
      if (left + widthOf(text) + 8 > takenFrom) continue;
      takenFrom = left;
      write(text, left, isDay ? 8 : 26, "start", isDay ? {} : { fill: "#555" });
      const d = `M${frame.x(time)} ${isDay ? 2 : AXIS - 3}V${isDay ? 17 : frame.bottom}`;
      add("path", { d, stroke: isDay ? "#767676" : "#0002" });
    }
  });
  if (!clock) write(plan.unit ? `Time (${plan.unit})` : "Time", frame.left, 8);
  for (const [lane, y] of frame.centre) {
    const name = shortened(plan.lanes[lane], frame.left - 8);
    write(name, frame.left - 6, y, "end", { class: "lane" });
  }
  const firstServer = frame.top + frame.height * view.lanes.findIndex((lane) => lane >= machines);
  const rules = [AXIS, frame.top, firstServer, frame.bottom];
  add("path", { d: rules.map((y) => `M0 ${y}H${frame.right}`).join(""), stroke: "#bbb" });
}

// Returns the y of its lower edge.
function drawLegend() {
  const signs = [
    ...(byOrder?.orders.some((order) => order.due !== null) ? [["due", "▼", "#222"]] : []),
    ...(plan.now === null ? [] : [["now", "│", "#222"]]),
    ...(plan.bound ? [[plan.bound.label, "╎", colours.bound]] : []),
  ];
  const folded = foldedSpans().length ? [["folded", "#c4c4c4"]] : [];
  const fills = [...plan.keys, ...folded].map(([text, colour]) => [text, "", colour]);
  let [x, y] = [0, frame.bottom + 16];
  for (const [text, sign, fill] of [...fills, ...signs]) {
    if (x && x + widthOf(text) + 20 > frame.width) [x, y] = [0, y + 18];
    if (sign) write(sign, x + 8, y, "middle", { fill });
    else add("path", { d: box(x + 1, x + 15, y - 5, y + 5), fill, stroke: "#0004" });
    write(text, x + 20, y, "start", { class: "key" });
    x += widthOf(text) + 34;
  }
  return y + 10;
}

function drawChart() {
  refold();
  frame = measure();
  chart.replaceChildren();
  drawAxes();
  element("crowded").hidden = ![drawMachines(), drawServers()].includes(true);
  drawLinks();
  drawOrders();
  drawLine(plan.now, { stroke: "#222" });
  if (plan.bound) drawLine(plan.bound.time, { stroke: colours.bound, "stroke-dasharray": "6 4" });
  const size = { width: frame.width, height: drawLegend(), fill: "#222" };
  for (const [key, value] of Object.entries(size)) chart.setAttribute(key, value);
  chart.style.font = FONT;
}

// The bar at a point of the chart, if there is one within a few pixels; or else the time off.
function barAt(x, y) {
  const lane = view.lanes[Math.floor((y - frame.top) / frame.height)];
  const bars = lane < machines ? jobBars : Object.values(serverBars).flat();
  const away = (bar) => Math.max(frame.x(bar.start) - x, x - frame.x(bar.end), 0);
  const near = inView(bars.filter((bar) => bar.lane === lane)).filter((bar) => away(bar) < 4);
  const off = plan.timesOff
    .filter(({ first, last }) => first <= lane && lane <= last)
    .flatMap(({ kind, spans }) => spans.map(([start, end]) => ({ lane, start, end, kind })))
    .findLast((span) => away(span) === 0);
  return x < frame.left ? undefined : (near.sort((a, b) => away(a) - away(b))[0] ?? off);
}

// The lines of a bar's tooltip.
function describe({ job, lane, start, end, kind }) {
  if (kind) return [`${plan.lanes[lane]}: ${kind}`, spanText(start, end)];
  const phases = phasesOf[job].map((bar) => `${bar.phase} ${spanText(bar.start, bar.end)}`);
  return [
    `${jobs.name[job]} on ${plan.lanes[jobBars[job].lane]}`,
    ...(jobs.family ? [`family ${jobs.family[job]}`] : []),
    ...phases,
    ...(byOrder ? [`The order is ${byOrder.orders[jobs.order[job]].line}.`] : []),
  ];
}
