// What the chart library does not draw: closed days, baselines, forecast bands, pauses, deadlines and now.
// They lie in two layers, beneath and above its bars, and are drawn for the rows in sight only.
import { html } from "../vendor/preact.js";
import { wallClock } from "../format.js";
import { pairs } from "./closed.js";

export const ROW_HEIGHT = 30;
export const BAR_HEIGHT = 16;
const BAR_TOP = (ROW_HEIGHT - BAR_HEIGHT) / 2;

/** `view` has the `lines` in sight, each a row with its `top`, and `x`, which places a time. */
const Layer = ({ view, marksOf, children }) => html`
  <svg class="marks" aria-hidden="true">
    ${view.lines.map(({ row, top }) => html`
      <g key=${row.number} data-row=${row.number} transform="translate(0 ${top})">${marksOf(row)}</g>`)}
    ${children}
  </svg>`;

function stretch(kind, from, to, y, height, x) {
  const [left, right] = [x(wallClock(from)), x(wallClock(to))];
  return html`<rect class=${kind} x=${left} y=${y} width=${Math.max(right - left, 1)} height=${height} />`;
}

export function Beneath({ view, closed, chosenId }) {
  const { x, pixelsPerDay } = view;
  const marksOf = (row) => {
    const { baseline, forecast } = row;
    // A band on every row would hide the bars.
    const showsBand = forecast?.finish_p90 && (!row.parent || row.deadline || row.id === chosenId);
    return html`
      <path class="closed" d=${closed.shape(row, x, pixelsPerDay)} transform="scale(1 ${ROW_HEIGHT})" />
      ${showsBand && stretch("band", forecast.finish_p10, forecast.finish_p90, 3, ROW_HEIGHT - 6, x)}
      ${baseline?.start && stretch("baseline", baseline.start, baseline.finish, BAR_TOP + BAR_HEIGHT + 2, 3, x)}`;
  };
  return html`<${Layer} view=${view} marksOf=${marksOf} />`;
}

/** The times within a bar at which its job waits: for its next turn, or for the work that interrupts it. */
function pausesOf(row, now) {
  if (!row.is_activity || !row.start) return [];
  const resumesLater = row.from < wallClock(row.start) && now < wallClock(row.start);
  return [...(resumesLater ? [[row.from > now ? row.from : now, row.start]] : []), ...pairs((row.segments ?? []).slice(1))];
}

export function Above({ view, now }) {
  const { x, lines } = view;
  const marksOf = (row) => html`
    ${pausesOf(row, now).map(([from, to]) => stretch("pause", from, to, BAR_TOP, BAR_HEIGHT, x))}
    ${row.deadline && wallClock(row.deadline) <= view.last && html`
      <path class="deadline" d="M${x(wallClock(row.deadline))} 8l-5 -7h10zv${ROW_HEIGHT - 10}" />`}`;
  const [top, bottom] = [lines[0]?.top ?? 0, (lines.at(-1)?.top ?? 0) + ROW_HEIGHT];
  return html`<${Layer} view=${view} marksOf=${marksOf}><path class="now" d="M${x(now)} ${top}V${bottom}" /><//>`;
}
