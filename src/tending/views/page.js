// Draws the plan's Gantt chart with Plotly.
//
// Plotly's bar trace makes a DOM node for each bar, which is too slow for thousands of jobs. So
// each phase is one filled outline, and after every zoom only what is near the view is redrawn.
"use strict";

const plan = JSON.parse(document.getElementById("plan").textContent);
const chart = document.getElementById("chart");
const { lanes, colours } = plan;

const FONT = { family: "system-ui, sans-serif", size: 12, color: "#222" };
const MARGIN = { l: 72, r: 16, t: 56, b: 46, autoexpand: false };
const PRINT_WIDTH = 680; // pixels; fits A4 and Letter upright
const HOVER_STEP = 8; // pixels between the unseen points that answer the pointer
const HALF_BAR = 0.35; // of a lane's height

const machines = plan.serverLane.load;
const plotHeight = Math.min(38 * lanes.name.length, Math.max(480, Math.min(16 * machines, 680)));
const home = { x: plan.range, y: [lanes.centre.at(-1) + 0.6 * lanes.height.at(-1), -0.6] };
let view = { ...home };
let printing = false;

// Plotly reads tags and entities in any text that it shows.
const asTyped = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const spans = {
  job: [plan.start, plan.completion],
  load: [plan.start, plan.loaded],
  processing: [plan.loaded, plan.unloadStart],
  unload: [plan.unloadStart, plan.completion],
};

function barsOf(phase, laneOf) {
  const [start, end] = spans[phase];
  return plan.names
    .map((_, job) => ({ job, lane: laneOf(job), start: start[job], end: end[job] }))
    .filter((bar) => bar.end > bar.start);
}

const onMachines = (phase) => barsOf(phase, (job) => plan.lane[job]);
const onServer = (phase) => barsOf(phase, () => plan.serverLane[phase]);
const jobs = onMachines("job");
const processing = onMachines("processing");
const served = { load: onServer("load"), unload: onServer("unload") };
const loads = onMachines("load").concat(served.load);
const unloads = onMachines("unload").concat(served.unload);

const descriptions = plan.names.map((name, job) => {
  const unit = plan.unit ? ` ${asTyped(plan.unit)}` : "";
  const times = ["load", "processing", "unload"]
    .map((phase) => [phase, spans[phase][0][job], spans[phase][1][job]])
    .filter(([, start, end]) => end > start)
    .map(([phase, start, end]) => `${phase} ${start} to ${end}${unit}`);
  return [`<b>${asTyped(name)}</b> on ${lanes.name[plan.lane[job]]}`, ...times].join("<br>");
});

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${FONT.size}px ${FONT.family}`;

// The parts of the bars that lie between two times.
function cut(bars, from, to) {
  return bars
    .filter((bar) => bar.end > from && bar.start < to)
    .map((bar) => ({ ...bar, start: Math.max(bar.start, from), end: Math.min(bar.end, to) }));
}

// One line round all the bars. It returns along the way it came, so only the bars are filled.
function filled(name, bars) {
  const x = [];
  const y = [];
  for (const { lane, start, end } of bars) {
    const top = lanes.centre[lane] - HALF_BAR * lanes.height[lane];
    const bottom = lanes.centre[lane] + HALF_BAR * lanes.height[lane];
    x.push(start, end, end, start, start, null);
    y.push(top, top, bottom, bottom, top, null);
  }
  const line = { width: 0, simplify: false };
  return { name, x, y, line, mode: "lines", fill: "toself", fillcolor: colours[name] };
}

function outlines(bars) {
  const line = { width: 0.6, color: "#767676", simplify: false };
  return { ...filled("outline", bars), line, fill: "none", showlegend: false };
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
    showlegend: false,
  };
}

// Points all along each bar and just inside both ends: the nearest is then in the bar pointed at.
function hoverPoints(bars, scale) {
  const points = { x: [], y: [], text: [] };
  for (const { job, lane, start, end } of bars) {
    const steps = Math.floor(((end - start) * scale + HOVER_STEP - 2) / HOVER_STEP);
    for (let step = 0; step <= steps; step++) {
      const share = steps ? 0.001 + (0.998 * step) / steps : 0.5;
      points.x.push(start + (end - start) * share);
      points.y.push(lanes.centre[lane]);
      points.text.push(descriptions[job]);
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

function band(x0, x1, y0, y1, style) {
  return { type: "rect", x0, x1, y0, y1, yref: "paper", line: { width: 0 }, ...style };
}

function draw() {
  const width = printing ? PRINT_WIDTH : chart.clientWidth;
  const [left, right] = view.x;
  const span = right - left;
  const scale = (width - MARGIN.l - MARGIN.r) / span;
  const lanePixels = plotHeight / (view.y[0] - view.y[1]);
  const near = (bars) => cut(bars, left - span, right + span); // so that panning has a margin
  const inView = (bars) => cut(bars, left, right);
  const roomy = 2 * HALF_BAR * lanePixels >= FONT.size - 1;
  const nearJobs = near(jobs);

  // The whole job lies under its operations, so bars thinner than a pixel leave no white seams.
  const traces = [
    { ...filled("processing", nearJobs), legendrank: 2 },
    { ...filled("load", near(loads)), legendrank: 1 },
    { ...filled("unload", near(unloads)), legendrank: 3 },
    outlines(roomy ? nearJobs.filter((bar) => (bar.end - bar.start) * scale > 8) : []),
    labels(roomy ? inView(processing) : [], scale),
    hoverPoints(inView(jobs.concat(served.load, served.unload)), scale),
  ].map((trace) => ({ type: "scatter", hoverinfo: "skip", ...trace }));

  const shapes = plan.breaks
    .filter(([start, end]) => end > left - span && start < right + span)
    .map(([start, end], index) =>
      band(start, end, 0, 1, {
        fillcolor: colours.break,
        layer: "below",
        name: "break",
        showlegend: index === 0,
      }),
    );
  shapes.push(
    band(plan.bound.time, plan.bound.time, 0, 1, {
      type: "line",
      line: { color: colours.bound, width: 2, dash: "6px,4px" },
      name: asTyped(plan.bound.label),
      showlegend: true,
    }),
  );

  const named = namedLanes(lanePixels);
  const layout = {
    width,
    height: plotHeight + MARGIN.t + MARGIN.b,
    margin: MARGIN,
    font: FONT,
    shapes,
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
      exponentformat: "none",
      separatethousands: false,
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
      ticktext: named.map((lane) => `${lanes.name[lane]} `),
      zeroline: false,
      showgrid: false,
    },
  };
  return Plotly.react(chart, traces, layout, config);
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
  for (const element of document.querySelectorAll("#chart, .hint")) element.hidden = true;
} else {
  draw().then(() => {
    chart.on("plotly_relayout", follow);
    chart.on("plotly_doubleclick", goHome);
    window.addEventListener("resize", () => printing || draw());
    window.addEventListener("beforeprint", () => setPrinting(true));
    window.addEventListener("afterprint", () => setPrinting(false));
  });
}
