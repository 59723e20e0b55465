// How the chart library shows a row. It takes its templates as HTML, so all of the users' text goes through `asHtml`.
import { day, lastDay, percent } from "../format.js";
import { isOnChain } from "./arrows.js";
import { BAR_HEIGHT, ROW_HEIGHT } from "./marks.js";

const asHtml = (text) => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
/** A column cuts a long text off, and the tooltip then has all of it. */
const withTooltip = (text) => `<span title="${asHtml(text)}">${asHtml(text)}</span>`;
const short = (date) => date.replace(/ 20(\d\d)$/, " ’$1");
const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

export const SETTINGS = {
  row_height: ROW_HEIGHT,
  bar_height: BAR_HEIGHT,
  scale_height: 46,
  duration_unit: "minute",
  link_arrow_size: 6,
  link_line_width: 1,
  link_radius: 3,
  initial_scroll: false,
  scroll_on_click: false,
  show_task_cells: false,
  show_errors: false,
  // Dates are results, so a bar cannot be dragged to others.
  drag_move: false,
  drag_resize: false,
  drag_progress: false,
  details_on_dblclick: false,
};

/** Each is shown if the chart is at least `from` pixels wide. One with a `share` widens to that much of the chart. */
const COLUMNS = [
  { name: "name", label: "Job", width: 236, share: 0.28, from: 0, tree: true, text: (row) => row.name },
  { name: "people", label: "People", width: 116, from: 800, text: (row) => row.people?.join(", ") },
  { name: "start", label: "Start", width: 84, from: 1200, text: (row) => row.from && short(day(row.from)) },
  { name: "finish", label: "Finish", width: 84, from: 700, text: (row) => row.to && short((row.to > row.from ? lastDay : day)(row.to)) },
  { name: "share", label: "Done", width: 52, from: 1100, text: (row) => (row.share > 0 ? percent(row.share) : "") },
];

export function columnsFor(chartWidth) {
  return COLUMNS.filter((column) => chartWidth >= column.from).map(({ name, label, width, share = 0, tree, text }) => ({
    name,
    label,
    tree,
    align: "left",
    width: Math.round(Math.min(Math.max(width, share * chartWidth), chartWidth / 2)),
    template: (task) => withTooltip(text(task.row) ?? ""),
  }));
}

/** What is written beside a bar. */
function noteOf(row) {
  if (row.problem) return "problem";
  if (row.late) return `${row.late} late`;
  if (row.clash) return "clashes";
  if (!row.from) return row.done ? "done" : "not scheduled yet";
  return "";
}

/** `chain` gives the chain of the job that is chosen at that moment, or null. */
export function templates(chain) {
  const isLit = (id) => chain()?.ids.has(id);
  const ofRow = (row) => ({ whole: !row.is_activity, done: row.done, lit: isLit(row.id), dimmed: isLit(row.id) === false });
  const ofBar = (row) => ({ ...ofRow(row), critical: row.critical, undated: !row.from, trouble: row.problem || row.late || row.clash });
  return {
    grid_row_class: (start, end, { row }) => classes(ofRow(row)),
    task_class: (start, end, { row }) => classes(ofBar(row)),
    link_class: ({ arrow }) => classes({ sequence: arrow.isSequence, queue: arrow.isQueue, lit: isOnChain(arrow, chain()) }),
    task_text: () => "",
    grid_folder: () => "",
    grid_file: () => "",
    rightside_text: (start, end, { row }) => noteOf(row),
    // This one becomes the label for screen readers, which is set as text.
    tooltip_text: (start, end, { row }) => [row.name, row.from && `${day(row.from)} to ${lastDay(row.to)}`, noteOf(row)].filter(Boolean).join(", "),
  };
}

/** A row as the library's task. One without dates stands at now, where only its note shows. */
export const taskOf = (row, now, isOpen) => ({
  id: row.number,
  parent: row.parent?.number ?? 0,
  text: asHtml(row.name),
  start_date: new Date(row.from ?? now),
  end_date: new Date(row.to ?? now),
  type: row.from && +row.from === +row.to ? "milestone" : "task",
  progress: row.share,
  open: isOpen,
  row,
});
