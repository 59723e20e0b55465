const WIDEST = 8e6;
const layouts = { project: rowsByProject(), role: rowsByRole() };

function arrange() {
  const text = byId("search").value.trim().toLowerCase();
  const onlyChain = byId("only-chain").checked && view.chain.size > 0;
  const wanted = (job) => matches(job, text) && (!onlyChain || view.chain.has(job.id));
  view.rows = layouts[byId("grouping").value].filter((row) => (row.work ?? [row.job]).some(wanted));
  const shown = view.rows.filter((row) => row.job).length;
  byId("summary").value = `${shown} of ${jobs.size} jobs, as of ${formatted(schedule.now)} ${schedule.zone}`;
  draw();
}

function select(job) {
  view.selected = job;
  view.chain = job ? chainOf(job) : new Set();
  drawDetails();
  draw();
}

const selectedIndex = () => view.rows.findIndex((row) => row.job && row.job === view.selected);
const clamped = (value, least, most) => Math.max(least, Math.min(value, most));

function reveal() {
  const top = ROW * Math.max(selectedIndex(), 0);
  chart.scrollTop = clamped(chart.scrollTop, top + 2 * ROW - chart.clientHeight, top);
  const [from, until] = visibleTimes();
  const { start, finish } = view.selected ?? {};
  if (finish < from || start > until) chart.scrollLeft = xOf(start) - LABELS - LEFT_MARGIN;
  draw();
}

function jumpTo(job) {
  byId("search").value = "";
  if (!job.is_activity) byId("grouping").value = "project";
  select(job);
  arrange();
  reveal();
  chart.focus();
}

function move(steps) {
  const choices = view.rows.filter((row) => row.job).map((row) => row.job);
  select(choices[clamped(choices.indexOf(view.selected) + steps, 0, choices.length - 1)] ?? null);
  reveal();
}

function zoom(factor, x = (LABELS + chart.clientWidth) / 2) {
  const anchor = view.pixelsPerSecond ? timeAt(chart.scrollLeft + x) : FIRST;
  const fitting = Math.max(chart.clientWidth - LABELS - LEFT_MARGIN - RIGHT_MARGIN, 50) / (LAST - FIRST);
  const closest = Math.min(WIDEST / (LAST - FIRST), (2 * TICK_PIXELS) / HOUR);
  view.pixelsPerSecond = clamped(view.pixelsPerSecond * factor, fitting, closest);
  draw();
  chart.scrollLeft = xOf(anchor) - x;
  draw();
}

const page = () => Math.floor(chart.clientHeight / ROW) - 1;
const KEYS = {
  ArrowDown: () => move(1),
  ArrowUp: () => move(-1),
  PageDown: () => move(page()),
  PageUp: () => move(-page()),
  Home: () => move(-Infinity),
  End: () => move(Infinity),
  Escape: () => (select(null), arrange()),
  "+": () => zoom(2),
  "=": () => zoom(2),
  "-": () => zoom(0.5),
  0: () => zoom(0),
  "/": () => byId("search").select(),
};

document.onkeydown = (event) => {
  const isTyping = event.target.matches("#search, select");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
};
byId("search").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  chart.focus();
  move(-Infinity);
};
chart.onclick = (event) => {
  const row = view.rows[event.target.closest(".row")?.dataset.index];
  select(row?.job ?? null);
};
chart.onwheel = (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoom(2 ** (-event.deltaY / 200), event.clientX);
};
chart.onscroll = draw;
window.onresize = () => zoom(1);
for (const id of ["search", "grouping", "only-chain"]) byId(id).oninput = () => (arrange(), reveal());
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("fit").onclick = KEYS[0];

chart.style.setProperty("--row", `${ROW}px`);
chart.style.setProperty("--labels", `${LABELS}px`);
zoom(0);
arrange();
zoom(0);
drawDetails();
chart.focus();
