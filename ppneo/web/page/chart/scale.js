// The chart's time axis: which span it covers, and which units it shows at a zoom.
import { DAY, MONTHS, clock, day, wallClock } from "../format.js";

const WIDEST_PIXELS = 200_000;
const MOST_PIXELS_PER_DAY = 2400;

const YEAR = { unit: "year", format: (date) => date.getFullYear() };
const MONTH = { unit: "month", format: (date) => `${MONTHS[date.getMonth()]} ${date.getFullYear()}` };
const WEEKDAY = { unit: "day", format: (date) => day(date, { weekday: true }) };
const AT_ITS_START = { css: () => "at-its-start", sticky: false };
const dayOfMonth = (date) => date.getDate();

/** The finest first. Each is used while its cells, which last `days`, are at least `pixels` wide. */
const SCALES = [
  { days: 1 / 24, pixels: 40, rows: [WEEKDAY, { unit: "hour", format: clock, ...AT_ITS_START }] },
  { days: 1 / 4, pixels: 40, rows: [WEEKDAY, { unit: "hour", step: 6, format: clock, ...AT_ITS_START }] },
  { days: 1, pixels: 18, rows: [MONTH, { unit: "day", format: dayOfMonth }] },
  { days: 7, pixels: 20, rows: [MONTH, { unit: "week", format: dayOfMonth, ...AT_ITS_START }] },
  { days: 30.5, pixels: 28, rows: [YEAR, { unit: "month", format: (date) => MONTHS[date.getMonth()] }] },
  { days: 365.25, pixels: 0, rows: [YEAR] },
];

/** From the first bar to the last, with the forecasts, baselines and deadlines that are not far beyond. */
export function spanOf(rows, now) {
  let [first, last] = [+now, +now + DAY / 24];
  for (const { from, to } of rows.filter((row) => row.from)) [first, last] = [Math.min(first, from), Math.max(last, to)];
  const near = last + (last - first);
  for (const row of rows) {
    const marks = [row.deadline, row.baseline?.finish, !row.parent && row.forecast?.finish_p90].filter(Boolean).map(wallClock);
    last = Math.max(last, ...marks.filter((time) => time <= near));
  }
  const margin = (last - first) / 40;
  return { first: new Date(first - margin), last: new Date(last + 2 * margin) };
}

/** The library's settings for a span in a width. A zoom of 1 fits it, and `zoom` comes back as far as it can go. */
export function scaleFor({ first, last }, width, wantedZoom) {
  const days = (last - first) / DAY;
  const mostZoom = Math.min(WIDEST_PIXELS, days * MOST_PIXELS_PER_DAY) / width;
  const zoom = Math.max(Math.min(wantedZoom, mostZoom), 1);
  const pixelsPerDay = (width * zoom) / days;
  const scale = SCALES.find((each) => each.days * pixelsPerDay >= each.pixels);
  // The library stretches narrow cells to fill the width.
  const min_column_width = zoom === 1 ? 1 : Math.floor(scale.days * pixelsPerDay);
  // Cells of several hours count from the chart's start, so that must be one of their own hours.
  const start_date = new Date(first);
  start_date.setHours(first.getHours() - (first.getHours() % (scale.rows.at(-1).step ?? 1)));
  return { zoom, pixelsPerDay, settings: { scales: scale.rows, min_column_width, start_date, end_date: last } };
}
