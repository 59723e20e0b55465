// Answers the mouse and the keys, and starts the page.

const WIDEST_SHEET = 8e6; // Browsers limit how many pixels wide an element can be.
const layouts = { project: rowsByProject(), role: rowsByRole() };

/** Show the rows of the chosen grouping that pass the search and the "only the chain" box. */
function chooseRows() {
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

function scrollToSelected() {
  const top = ROW_HEIGHT * Math.max(selectedIndex(), 0);
  chart.scrollTop = clamped(chart.scrollTop, top + 2 * ROW_HEIGHT - chart.clientHeight, top);
  const [from, until] = visibleTimes();
  const { start, finish } = view.selected ?? {};
  if (finish < from || start > until) chart.scrollLeft = xOf(start) - LABEL_WIDTH - LEFT_MARGIN;
  draw();
}

/** Choose a job, and undo any search or grouping that would hide it. */
function jumpTo(job) {
  byId("search").value = "";
  if (!job.is_activity) byId("grouping").value = "project";
  select(job);
  chooseRows();
  scrollToSelected();
  chart.focus();
}

/** Choose the job that is this many rows further down, or the nearest that there is. */
function move(steps) {
  const choices = view.rows.filter((row) => row.job).map((row) => row.job);
  select(choices[clamped(choices.indexOf(view.selected) + steps, 0, choices.length - 1)] ?? null);
  scrollToSelected();
}

/** Stretch time by a factor, around the time at `x` in the window. It never gets smaller than what fits. */
function zoom(factor, x = (LABEL_WIDTH + chart.clientWidth) / 2) {
  const anchor = view.pixelsPerSecond ? timeAt(chart.scrollLeft + x) : FIRST_TIME;
  const fitting = Math.max(chart.clientWidth - LABEL_WIDTH - LEFT_MARGIN - RIGHT_MARGIN, 50) / (LAST_TIME - FIRST_TIME);
  const closest = Math.min(WIDEST_SHEET / (LAST_TIME - FIRST_TIME), (2 * TICK_PIXELS) / HOUR);
  view.pixelsPerSecond = clamped(view.pixelsPerSecond * factor, fitting, closest);
  draw();
  chart.scrollLeft = xOf(anchor) - x;
  draw();
}

const zoomToFit = () => zoom(0);

function clearSelection() {
  select(null);
  chooseRows();
}

function applyFilters() {
  chooseRows();
  scrollToSelected();
}

const rowsPerPage = () => Math.floor(chart.clientHeight / ROW_HEIGHT) - 1;
const KEYS = {
  ArrowDown: () => move(1),
  ArrowUp: () => move(-1),
  PageDown: () => move(rowsPerPage()),
  PageUp: () => move(-rowsPerPage()),
  Home: () => move(-Infinity),
  End: () => move(Infinity),
  Escape: clearSelection,
  "+": () => zoom(2),
  "=": () => zoom(2),
  "-": () => zoom(0.5),
  0: zoomToFit,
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
for (const id of ["search", "grouping", "only-chain"]) byId(id).oninput = applyFilters;
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("fit").onclick = zoomToFit;

chart.style.setProperty("--row", `${ROW_HEIGHT}px`);
chart.style.setProperty("--labels", `${LABEL_WIDTH}px`);
zoomToFit();
chooseRows();
zoomToFit(); // The rows may have brought a scroll bar, which leaves less room.
drawDetails();
chart.focus();
