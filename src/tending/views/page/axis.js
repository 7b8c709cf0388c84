// The time axis: the shop's clock, the folds, and the marks along it.
"use strict";

const element = (id) => document.getElementById(id);
const plan = JSON.parse(element("plan").textContent);
const { clock } = plan;

// From a time to the reading of the shop's clock in milliseconds, and back. The browser's own time
// zone is not used. See `wall_clock` in dates.py.
const zeroWhere = (begun) => (clock.zeros.findLast(begun) ?? clock.zeros[0])[1];
const toWall = (time) => zeroWhere(([since]) => since <= time) + time * clock.unit;
const fromWall = (wall) =>
  (wall - zeroWhere(([since, zero]) => zero + since * clock.unit <= wall)) / clock.unit;

// Such as ["Tue 3 Mar", "14:30"].
function dateParts(time) {
  const text = new Date(Math.round(toWall(time) / 1000) * 1000).toUTCString();
  const [weekday, day, month, , hours] = text.split(/,? /);
  return [`${weekday} ${Number(day)} ${month}`, hours.replace(/:00$/, "")];
}

function spanText(start, end) {
  if (!clock) return `${start} to ${end} ${plan.unit}`.trim();
  const [from, to] = [start, end].map(dateParts);
  return `${from.join(" ")} to ${to.slice(from[0] === to[0] ? 1 : 0).join(" ")}`;
}

// A place is a position on the axis, where each folded span takes only the room of `folds.width`.
const foldedSpans = () => (element("fold").checked ? plan.folds.spans : []);
let knots = []; // Pairs of a time and its place, at both edges of each fold.

function refold() {
  let saved = 0;
  knots = foldedSpans().flatMap(([begin, end]) => {
    const place = begin - saved;
    saved += end - begin - plan.folds.width;
    return [[begin, place], [end, place + plan.folds.width]];
  });
}

// Linear interpolation between the knots. `from` and `to` are 0 for times and 1 for places.
function interpolate(value, from, to) {
  let [low, high] = [0, knots.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (knots[middle][from] <= value) low = middle + 1;
    else high = middle;
  }
  if (low === 0) return value;
  const [before, after] = [knots[low - 1], knots[low]];
  const slope = after ? (after[to] - before[to]) / (after[from] - before[from]) : 1;
  return before[to] + (value - before[from]) * slope;
}
const placeOf = (time) => interpolate(time, 0, 1);
const timeAt = (place) => interpolate(place, 1, 0);
const afterFold = (time) => foldedSpans().find(([a, b]) => a < time && time < b)?.[1] ?? time;

function multiples(step, first, last, offset = 0) {
  const from = Math.ceil((first - offset) / step);
  const length = Math.floor((last - offset) / step) - from + 1;
  return Array.from({ length }, (_, k) => offset + (from + k) * step);
}

// Round times at least `least` apart, as pairs of time and label. The result is two lists: the
// days, and the marks in the row below the days.
function axisMarks(left, right, least) {
  const isOpen = (time) => afterFold(time) === time;
  if (!clock) {
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
    const times = multiples(step, left, right).map((time) => Number(time.toPrecision(13)));
    return [[], times.filter(isOpen).map((time) => [time, `${time}`])];
  }
  const [day, week, monday] = [86400, 7 * 86400, 4 * 86400e3];
  const seconds = (least * clock.unit) / 1000;
  const step = clock.steps.find((each) => each >= seconds) ?? Math.ceil(seconds / week) * week;
  const walls = [left, right].map(toWall);
  const every = (length) => multiples(1000 * length, ...walls, monday).map(fromWall);
  const midnights = new Set([left, ...every(step > 2 * day ? step : day)].map(afterFold));
  const hours = step < day ? every(step).filter(isOpen) : [];
  return [[...midnights], hours].map((times, part) => times.map((x) => [x, dateParts(x)[part]]));
}
