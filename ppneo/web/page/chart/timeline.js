// The outline and its bars and arrows, drawn by DHTMLX Gantt. No other file calls that library.
import { Gantt } from "../vendor/gantt.js";
import { html, render } from "../vendor/preact.js";
import { arrowsOf, arrowsOfChoice } from "./arrows.js";
import { SETTINGS, columnsFor, taskOf, templates } from "./look.js";
import { Above, Beneath, ROW_HEIGHT } from "./marks.js";
import { scaleFor, spanOf } from "./scale.js";

/** By the library's number for each. */
const LINK_TYPES = ["FS", "SS", "FF", "SF"];
const SCROLLBAR_PIXELS = 20;

export class Timeline {
  #gantt = Gantt.getGanttInstance();
  #element;
  #layers = { beneath: document.createElement("div"), above: document.createElement("div") };
  #resizes = new ResizeObserver(() => this.#element.clientWidth !== this.#width && this.#redraw());
  /** The ids of the folded rows. They outlast the rows, which every sync replaces. */
  #folded = new Set();
  #rowById = new Map();
  #farArrows = [];
  /** Which rows and arrows the library holds, as text. */
  #structure = "";
  #shown = null;
  #span = null;
  #chosen = { id: null, chain: null };
  #scale = { zoom: 1 };
  #width = 0;

  /** `on` is told when a row is clicked (`choose`) or double-clicked (`open`), and when an arrow is drawn (`link`). */
  constructor(element, on, { canLink }) {
    const gantt = this.#gantt;
    this.#element = element;
    Object.assign(gantt.config, SETTINGS, { drag_links: canLink, columns: columnsFor(element.clientWidth) });
    gantt.init(element);
    Object.assign(gantt.templates, templates(() => this.#chosen.chain));

    const rowOf = (number) => gantt.getTask(number).row;
    // Returning false keeps the library from acting itself: the plan changes only through the server.
    const instead = (event, act) => gantt.attachEvent(event, (...details) => (act(...details), false));
    gantt.attachEvent("onTaskClick", (number, event) => {
      if (event.target.closest(".gantt_open, .gantt_close")) return true;
      if (!rowOf(number).isHeading) on.choose(rowOf(number));
      return false;
    });
    instead("onTaskDblClick", (number) => number && !rowOf(number).isHeading && on.open(rowOf(number)));
    instead("onLinkDblClick", () => {});
    gantt.attachEvent("onBeforeLinkAdd", (_, { source, target, type, arrow }) => {
      if (!arrow) on.link(rowOf(target), rowOf(source), LINK_TYPES[type]);
      return Boolean(arrow);
    });
    gantt.attachEvent("onTaskClosed", (number) => this.#folded.add(rowOf(number).id));
    gantt.attachEvent("onTaskOpened", (number) => this.#folded.delete(rowOf(number).id));
    for (const event of ["onGanttScroll", "onDataRender"]) gantt.attachEvent(event, () => this.#drawMarks());
    // The library labels its dates in a way that screen readers do not support. Each row says its own dates.
    gantt.attachEvent("onGanttRender", () => gantt.$task_scale.setAttribute("aria-hidden", "true"));
    this.#resizes.observe(element);
  }

  destroy() {
    this.#resizes.disconnect();
    this.#shown = null;
    this.#gantt.destructor();
  }

  /** Replace the rows, and stay at the same place among them. `choose` must follow, and draws them. */
  show({ rows, allRows, now, closed }) {
    const gantt = this.#gantt;
    const { x, y } = gantt.getScrollState();
    this.#shown = null;
    this.#rowById = new Map(rows.map((row) => [row.id, row]));
    this.#span = spanOf(allRows, now);
    const { near, far } = arrowsOf(rows);
    this.#farArrows = far;
    this.#load(rows.map((row) => taskOf(row, now, !this.#folded.has(row.id))), near.map(linkOf));
    this.#shown = { now, closed };
    gantt.scrollTo(x, y);
  }

  /** Select a job, light its chain, and bring it into sight if it was not chosen already. */
  choose(id, chain) {
    const isAnother = id !== this.#chosen.id;
    this.#chosen = { id, chain };
    const row = this.#rowById.get(id);
    if (row && isAnother) for (let whole = row.parent; whole; whole = whole.parent) this.#setOpen(whole, true);
    this.#light();
    if (row && isAnother) this.#bringIntoSight(row);
  }

  /** The job that lies some lines from the chosen one, among those that are not folded away. */
  jobAt(lines) {
    const gantt = this.#gantt;
    const chosen = this.#rowById.get(this.#chosen.id);
    const from = chosen ? gantt.getGlobalTaskIndex(chosen.number) : -1;
    const line = Math.max(Math.min(from + lines, gantt.getVisibleTaskCount() - 1), 0);
    const near = [line, line + Math.sign(lines), line + 1].map((each) => gantt.getTaskByIndex(each)?.row);
    return near.find((row) => row && !row.isHeading);
  }

  get linesInSight() {
    return Math.floor(this.#gantt.$task_data.clientHeight / ROW_HEIGHT);
  }

  get idsInSight() {
    return this.#shown ? this.#linesToDraw().filter(({ row }) => !row.isHeading).map(({ row }) => row.id) : [];
  }

  /** Fold or unfold some rows, by their ids. */
  fold(ids, isFolded) {
    for (const row of ids.map((id) => this.#rowById.get(id))) if (row?.parts.length) this.#setOpen(row, !isFolded);
    this.#gantt.render();
  }

  /** Zoom in by a factor, around the chosen job or else the middle. A factor of 0 fits the whole. */
  zoom(factor) {
    const gantt = this.#gantt;
    const halfWidth = gantt.$task.clientWidth / 2;
    const centre = this.#rowById.get(this.#chosen.id)?.from ?? gantt.dateFromPos(gantt.getScrollState().x + halfWidth);
    this.#scale.zoom *= factor;
    this.#redraw();
    if (centre) gantt.scrollTo(Math.max(gantt.posFromDate(centre) - halfWidth, 0), null);
  }

  /** Most syncs change only values, and the library takes those far sooner in place. */
  #load(tasks, links) {
    const gantt = this.#gantt;
    const structure = JSON.stringify([tasks.map(({ id, parent }) => [id, parent]), links.map(({ source, target }) => [source, target])]);
    if (structure === this.#structure) {
      for (const task of tasks) Object.assign(gantt.getTask(task.id), task, { $open: task.open });
      for (const link of links) Object.assign(gantt.getLink(link.id), link);
    } else {
      gantt.clearAll();
      this.#fitSettings();
      gantt.parse({ data: tasks, links });
    }
    this.#structure = structure;
  }

  #setOpen(row, isOpen) {
    this.#gantt.getTask(row.number).$open = isOpen;
    if (isOpen) this.#folded.delete(row.id);
    else this.#folded.add(row.id);
  }

  #fitSettings() {
    this.#width = this.#element.clientWidth;
    const columns = columnsFor(this.#width);
    const grid_width = columns.reduce((sum, column) => sum + column.width, 0);
    this.#scale = scaleFor(this.#span, Math.max(this.#width - grid_width - SCROLLBAR_PIXELS, 1), this.#scale.zoom);
    Object.assign(this.#gantt.config, this.#scale.settings, { columns, grid_width });
    this.#shown?.closed.forgetShapes();
  }

  #redraw() {
    if (!this.#shown) return;
    this.#fitSettings();
    this.#gantt.render();
  }

  /** Marks the chosen row, and replaces the arrows that the last choice added. */
  #light() {
    const gantt = this.#gantt;
    const { id } = this.#chosen;
    const added = arrowsOfChoice(this.#chosen, this.#farArrows, this.#rowById);
    this.#fitSettings();
    gantt.batchUpdate(() => {
      for (const link of gantt.getLinks()) if (link.isAdded) gantt.deleteLink(link.id);
      for (const [place, arrow] of added.entries()) gantt.addLink({ ...linkOf(arrow, place), id: `added ${place}`, isAdded: true });
      gantt.unselectTask();
      if (this.#rowById.has(id)) gantt.selectTask(this.#rowById.get(id).number);
    });
  }

  #bringIntoSight(row) {
    const gantt = this.#gantt;
    const { x, y } = gantt.getScrollState();
    const [width, height] = [gantt.$task.clientWidth, gantt.$task_data.clientHeight];
    const top = gantt.getTaskTop(row.number);
    const [left, right] = row.from ? [gantt.posFromDate(row.from), gantt.posFromDate(row.to)] : [x, x];
    const isBarInSight = right >= x && left <= x + width;
    const isRowInSight = top >= y && top + ROW_HEIGHT <= y + height;
    gantt.scrollTo(isBarInSight ? x : Math.max(left - width / 4, 0), isRowInSight ? y : Math.max(top - height / 2, 0));
  }

  #drawMarks() {
    if (!this.#shown) return;
    const gantt = this.#gantt;
    const { beneath, above } = this.#layers;
    if (!beneath.isConnected) gantt.$task_bg.after(beneath);
    if (!above.isConnected) gantt.$task_data.append(above);

    const lines = this.#linesToDraw();
    const view = { lines, x: (time) => gantt.posFromDate(time), pixelsPerDay: this.#scale.pixelsPerDay, last: gantt.getState().max_date };
    render(html`<${Beneath} view=${view} closed=${this.#shown.closed} chosenId=${this.#chosen.id} />`, beneath);
    render(html`<${Above} view=${view} now=${this.#shown.now} />`, above);
  }

  /** The rows in sight and a few below, each with its `top`. */
  #linesToDraw() {
    const gantt = this.#gantt;
    const first = Math.floor(gantt.getScrollState().y / ROW_HEIGHT);
    // The window's height is known without laying the page out in the middle of a scroll.
    const count = Math.max(Math.min(Math.ceil(innerHeight / ROW_HEIGHT), gantt.getVisibleTaskCount() - first), 0);
    return Array.from({ length: count }, (_, place) => first + place)
      .map((line) => ({ row: gantt.getTaskByIndex(line).row, top: line * ROW_HEIGHT }));
  }
}

function linkOf(arrow, place) {
  const type = String(Math.max(LINK_TYPES.indexOf(arrow.type), 0));
  return { id: place + 1, source: arrow.from.number, target: arrow.to.number, type, arrow };
}
