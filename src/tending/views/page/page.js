// The filters, the lists that follow them, and the chart's controls.
"use strict";

const PAGE_OF_ROWS = 200;
const NEXT = element("machines").querySelector("h2").textContent;
const [find, tip] = ["find", "tip"].map(element);
const titles = plan.titles.map((title) => title.toLowerCase());
function rowOf([cells, order, lanes, start, end, late]) {
  return { cells, order, lanes, start, end, late };
}
// The list of the orders, if there is one, and then a list for each lane.
const lists = [...document.querySelectorAll("[data-lane]")].map((node, index) => {
  return { node, lane: Number(node.dataset.lane), rows: plan.lists[index].map(rowOf) };
});

const chosen = (id) => (element(id).value === "" ? null : Number(element(id).value));
let picked = plan.followed; // The index of the clicked order. Its name might match others too.

// An order, with all orders before and after it on its route. Each of `betweenOrders` is a pair of
// lists, the earlier orders and the later ones, so there is one search from each side.
function alongRoute(order) {
  const reached = [0, 1].flatMap((side) => {
    const leaving = titles.map(() => []);
    for (const pair of plan.betweenOrders) for (const x of pair[side]) leaving[x].push(pair);
    const [orders, visited] = [new Set([order]), new Set()];
    for (const each of orders) {
      for (const pair of leaving[each].filter((x) => !visited.has(x))) {
        visited.add(pair);
        for (const next of pair[1 - side]) orders.add(next);
      }
    }
    return [...orders];
  });
  return new Set(reached);
}

// For each order, whether it has all the words that were typed. Null if none were.
function foundOrders() {
  const words = find.value.toLowerCase().split(/\s+/).filter(Boolean);
  const route = picked === null ? null : alongRoute(picked);
  if (route) return titles.map((_, order) => route.has(order));
  return words.length ? titles.map((title) => words.every((x) => title.includes(x))) : null;
}

function tableRow({ cells, order, late }, isOfOrder) {
  const row = document.createElement("tr");
  for (const text of cells) row.insertCell().textContent = text;
  row.classList.toggle("late", late);
  if (isOfOrder && byOrder) {
    row.style.setProperty("--tint", tintOf(byOrder.orders[order].job));
    row.onclick = () => getSelection().isCollapsed && pick(order);
  }
  return row;
}

function drawList(list) {
  const { node, matching, shown } = list;
  const isOfOrder = list.lane < machines;
  const rows = view.printing ? matching : matching.slice(0, shown);
  const body = document.createElement("tbody");
  for (const row of rows) body.append(tableRow(row, isOfOrder));
  node.querySelector("tbody").replaceWith(body);
  const [note, more] = ["p", "button"].map((tag) => node.querySelector(tag));
  const rest = matching.length - rows.length;
  note.textContent = list.rows.length ? "Nothing matches." : "Nothing to do.";
  note.hidden = matching.length > 0;
  more.textContent = `Show ${Math.min(rest, PAGE_OF_ROWS)} more`;
  if (rest > PAGE_OF_ROWS) more.textContent += ` of ${rest.toLocaleString("en")}`;
  more.hidden = rest === 0;
  more.onclick = () => drawList(Object.assign(list, { shown: shown + PAGE_OF_ROWS }));
}

function applyFilters() {
  const [machine, operator, day] = ["machine", "operator", "day"].map(chosen);
  const server = operator === null ? null : machines + operator;
  const [from, to] = plan.days[day] ?? [-Infinity, Infinity];
  const found = foundOrders();
  const isWanted = (lane) => [null, lane].includes(lane < machines ? machine : server);
  const matches = ({ order, lanes, start, end }) => {
    if (end <= from || start >= to) return false;
    if (order < 0) return !found && machine === null;
    if (found && !found[order]) return false;
    return [machine, server].every((lane) => lane === null || lanes.includes(lane));
  };
  for (const list of lists) {
    const isSingledOut = [machine, server].includes(list.lane);
    list.matching = list.rows.filter(matches);
    list.shown = isSingledOut || day !== null ? PAGE_OF_ROWS / 4 : Number(list.node.dataset.shown);
    list.node.hidden = list.lane >= 0 && !(isWanted(list.lane) && (!found || list.matching.length));
    drawList(list);
  }
  const isPartial = found || day !== null || server !== null;
  element("machines").querySelector("h2").textContent = isPartial ? "On each machine" : NEXT;
  view.found = found;
  view.lanes = [...plan.lanes.keys()].filter(isWanted);
  view.orders = byOrder ? lists[0].matching.map((row) => row.order) : [];
  drawChart();
}

function pick(order) {
  picked = picked === order ? null : order;
  find.value = picked === null ? "" : plan.titles[order];
  applyFilters();
}

// Shows the time between two places on the axis, moved if need be to lie within the plan.
function show(from, to) {
  const [first, last] = plan.range.map(placeOf);
  const length = Math.min(Math.max(to - from, (last - first) * 1e-7), last - first);
  const left = Math.min(Math.max(from, first), last - length);
  view.range = length < last - first ? [left, left + length].map(timeAt) : [...plan.range];
  drawChart();
}

// Moves the view's edges by shares of its width.
function move(leftBy, rightBy) {
  const [left, right] = view.range.map(placeOf);
  show(left + leftBy * (right - left), right + rightBy * (right - left));
}

function showDay() {
  const [from, to] = plan.days[chosen("day")] ?? plan.range;
  view.range = [Math.max(from, plan.range[0]), Math.min(to, plan.range[1])];
}

function savePicture() {
  const picture = new Image();
  picture.onload = () => {
    const size = { width: 2 * picture.width, height: 2 * picture.height };
    const pen = Object.assign(document.createElement("canvas"), size).getContext("2d");
    pen.fillStyle = "white";
    pen.fillRect(0, 0, size.width, size.height);
    pen.drawImage(picture, 0, 0, size.width, size.height);
    const link = { href: pen.canvas.toDataURL(), download: "schedule.png" };
    Object.assign(document.createElement("a"), link).click();
  };
  const svg = new XMLSerializer().serializeToString(chart);
  picture.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

const TOOLS = {
  earlier: () => move(-0.5, -0.5),
  later: () => move(0.5, 0.5),
  "zoom out": () => move(-0.5, 0.5),
  "zoom in": () => move(0.25, -0.25),
  "show all": () => show(-Infinity, Infinity),
  save: savePicture,
};

function pointOf(event) {
  const { left, top } = chart.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function showTip(event) {
  const bar = barAt(...pointOf(event));
  tip.hidden = !bar;
  if (!bar) return;
  tip.textContent = describe(bar).join("\n");
  const isLow = event.clientY + tip.offsetHeight + 24 > innerHeight;
  tip.style.left = `${Math.max(Math.min(event.clientX, innerWidth - tip.offsetWidth - 24), 4)}px`;
  tip.style.top = `${event.clientY + (isLow ? -tip.offsetHeight - 16 : 20)}px`;
}

// A mouse drags over the time to zoom to, and a finger drags the chart along.
let drag = null;
chart.onpointerdown = (event) => {
  if (event.button > 0) return;
  drag = { x: pointOf(event)[0], range: view.range.map(placeOf), band: null, moved: false };
  chart.setPointerCapture(event.pointerId);
};
chart.onpointermove = (event) => {
  if (!drag) return showTip(event);
  const [x] = pointOf(event);
  drag.moved ||= Math.abs(x - drag.x) > 5;
  if (!drag.moved) return;
  tip.hidden = true;
  const shift = (drag.x - x) / frame.scale;
  if (event.pointerType === "touch") return show(...drag.range.map((edge) => edge + shift));
  drag.band?.remove();
  drag.band = add("path", { d: box(drag.x, x, AXIS, frame.bottom), fill: "#0072b233" });
};
chart.onpointerup = (event) => {
  const [x, y] = pointOf(event);
  const edges = [drag?.x, x].sort((a, b) => a - b).map((pixel) => placeOf(frame.time(pixel)));
  if (drag?.band) show(...edges);
  else if (drag && !drag.moved && event.pointerType === "touch") showTip(event);
  else if (drag && !drag.moved && barAt(x, y)?.job >= 0) highlight(barAt(x, y).job);
  drag = null;
};
chart.onpointercancel = () => (drag = null);
chart.onpointerleave = (event) => (tip.hidden ||= event.pointerType !== "touch");

// The lists above the chart change their height, so scroll to keep it under the pointer.
function highlight(job) {
  const top = () => chart.getBoundingClientRect().top + frame.top;
  const before = top();
  pick(jobs.order[job]);
  scrollBy(0, top() - before);
}

function setPrinting(isPrinting) {
  view.printing = isPrinting;
  lists.forEach(drawList);
  drawChart();
}

const filters = element("filters");
filters.onsubmit = (event) => event.preventDefault();
filters.oninput = ({ target }) => {
  if (target === find) picked = null;
  if (target.id === "day") showDay();
  applyFilters();
  // On a phone, the list that was asked for may be far below.
  const asked = target.value && element({ machine: "machines", operator: "servers" }[target.id]);
  if (asked) asked.scrollIntoView({ block: "nearest" });
};
filters.onreset = () => {
  [picked, view.range] = [null, [...plan.range]];
  setTimeout(applyFilters); // The form is emptied only after this event.
};
for (const button of element("tools").querySelectorAll("button")) {
  button.onclick = TOOLS[button.getAttribute("aria-label")];
}
element("fold").onchange = drawChart;
addEventListener("scroll", () => (tip.hidden = true));
addEventListener("resize", drawChart);
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));

filters.hidden = element("gantt").hidden = false;
if (picked !== null) find.value = plan.titles[picked];
showDay();
applyFilters();
