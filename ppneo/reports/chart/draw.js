// Draws the rows that are in sight, and the time axis. Sizes are in pixels, and times in seconds.

const ROW_HEIGHT = 24;
const LABEL_WIDTH = Math.min(280, innerWidth / 2.5);
const [LEFT_MARGIN, RIGHT_MARGIN] = [40, 130];
const [HOUR, DAY] = [3600, 86400];
const FIRST_MONDAY = 4 * DAY; // Time 0 is a Thursday.
const TICK_PIXELS = 125;
const NARROWEST_TIME_OFF = 8;
const [FIRST_TIME, LAST_TIME] = extent();

/** What the reader has chosen. controls.js changes it, and then calls draw(). */
const view = { rows: [], selected: null, chain: new Set(), pixelsPerSecond: 0 };
const byId = (id) => document.getElementById(id);
const chart = byId("chart");

/** Users' words enter the page only through here, as text nodes. */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** Right-to-left text in a name does not reorder the words around it. */
const isolated = (words) => element("bdi", "", words);
const formatted = (time) => new Date(time * 1000).toISOString().slice(0, 16).replace("T", " ");
const xOf = (time) => LABEL_WIDTH + LEFT_MARGIN + (time - FIRST_TIME) * view.pixelsPerSecond;
const timeAt = (x) => FIRST_TIME + (x - LABEL_WIDTH - LEFT_MARGIN) / view.pixelsPerSecond;
const visibleTimes = () => [timeAt(chart.scrollLeft + LABEL_WIDTH), timeAt(chart.scrollLeft + chart.clientWidth)];

/** Put an element at a time on the axis, and stretch it to `stop` if that is given. */
function placed(made, start, stop) {
  made.style.left = `${xOf(start)}px`;
  if (stop !== undefined) made.style.width = `${xOf(stop) - xOf(start)}px`;
  return made;
}

/** An element for each [start, stop] that is in sight. */
function shapes(className, spans) {
  const [from, until] = visibleTimes();
  return spans
    .filter(([start, stop]) => stop >= from && start <= until)
    .map(([start, stop]) => placed(element("i", className), start, stop));
}

/** Join spans that have no pixel between them, so that a busy role's row is only a few shapes. */
function joined(spans) {
  const found = [];
  for (const [start, stop] of spans) {
    const last = found.at(-1);
    if (last && xOf(start) - xOf(last[1]) < 1) last[1] = Math.max(last[1], stop);
    else found.push([start, stop]);
  }
  return found;
}

/** The words after a job's bar. */
function notes(job) {
  if (job.finish === undefined) return job.problem ? "problem" : job.unsynced ? "not scheduled yet" : "done";
  return [job.critical && "critical", job.late && `${job.late} late`].filter(Boolean).join(", ");
}

/** All that is drawn in a job's row, from the back to the front. */
function marks(job) {
  const closed = (job.calendars ?? []).flatMap((calendar) => timeOff.get(calendar) ?? []);
  return [
    ...shapes("off", closed.filter(([start, stop]) => xOf(stop) - xOf(start) >= NARROWEST_TIME_OFF)),
    ...shapes("pause", pairs(job.segments?.slice(1, -1) ?? [])),
    ...shapes("bar", stretches(job)),
    ...(job.deadline === undefined ? [] : [placed(element("span", "deadline", "\u25BC"), job.deadline)]),
    placed(element("span", "note", notes(job)), job.finish ?? schedule.now),
  ];
}

function drawRow({ job, heading, busy, depth }, index) {
  const label = element("div", "label", isolated(job?.name ?? heading));
  label.style.paddingLeft = `${4 + 14 * Math.min(depth, 8)}px`;
  const row = element("div", "row", label, ...(job ? marks(job) : shapes("bar", joined(busy))));
  const { is_activity, critical, late, problem } = job ?? {};
  const classes = { group: !is_activity, critical, late, problem, "on-chain": view.chain.has(job?.id) };
  row.classList.add(...Object.keys(classes).filter((name) => classes[name]));
  row.style.top = `${ROW_HEIGHT * (index + 1)}px`;
  row.dataset.index = index;
  return Object.assign(row, {
    id: `row-${index}`,
    role: job ? "option" : "presentation",
    ariaSelected: job ? job === view.selected : null,
  });
}

/** The labels of the axis, at the finest step that leaves them room. Weeks begin on Monday. */
function ticks() {
  const [from, until] = visibleTimes();
  const least = TICK_PIXELS / view.pixelsPerSecond;
  const step = [HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY].find((step) => step >= least)
    ?? Math.ceil(least / (7 * DAY)) * 7 * DAY;
  const first = FIRST_MONDAY + Math.floor((from - FIRST_MONDAY) / step) * step;
  return Array.from({ length: Math.ceil((until - first) / step) }, (_, at) => first + at * step)
    .map((time) => placed(element("span", "", formatted(time).slice(0, step < DAY ? 16 : 10)), time));
}

/** Only what is in sight is in the page, so its size does not depend on the plan's. */
function draw() {
  byId("sheet").style.width = `${xOf(LAST_TIME) + RIGHT_MARGIN}px`;
  byId("sheet").style.height = `${ROW_HEIGHT * (view.rows.length + 1)}px`;
  const first = Math.floor(chart.scrollTop / ROW_HEIGHT);
  const inSight = view.rows.slice(first, first + Math.ceil(chart.clientHeight / ROW_HEIGHT));
  byId("rows").replaceChildren(...inSight.map((row, at) => drawRow(row, first + at)));
  byId("axis").replaceChildren(...ticks());
  placed(byId("now"), schedule.now);
  chart.classList.toggle("has-chain", view.chain.size > 0);
  chart.setAttribute("aria-activedescendant", chart.querySelector("[aria-selected=true]")?.id ?? "");
}
