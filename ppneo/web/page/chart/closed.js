// When a row's calendars are closed, as the shape to shade in it.
import { DAY, wallClock } from "../format.js";

const PIXELS_PER_DAY_FOR_HOURS = 100;
const PIXELS_PER_DAY_FOR_DAYS = 2.5;

/** A list such as start, stop, start, stop as pairs. */
export const pairs = (times) => times.flatMap((time, place) => (place % 2 ? [[times[place - 1], time]] : []));

const nextMidnight = (date) => new Date(date.getFullYear(), date.getMonth(), date.getDate() + 1);

/** The starts of the whole days within some periods. */
function wholeDays(periods) {
  const days = [];
  for (const [start, stop] of periods.filter(([start, stop]) => stop - start > DAY / 2)) {
    for (let midnight = nextMidnight(new Date(start - 1)); nextMidnight(midnight) <= stop; midnight = nextMidnight(midnight)) {
      days.push(+midnight);
    }
  }
  return days;
}

export class ClosedTimes {
  #periods;
  #days;
  #daysOfAll;
  #shapes = new Map();

  /** `closed` has, for each calendar, when it closes, opens, closes and so on. */
  constructor(closed) {
    this.#periods = new Map(closed.map(([id, times]) => [id, pairs(times.map(wallClock))]));
    this.#days = new Map([...this.#periods].map(([id, periods]) => [id, new Set(wholeDays(periods))]));
    const [first = [], ...others] = this.#days.values();
    this.#daysOfAll = [...first].filter((day) => others.every((days) => days.has(day)));
  }

  forgetShapes() {
    this.#shapes.clear();
  }

  /** An SVG path, one unit high. A deliverable is shaded on the days when all calendars are closed. */
  shape(row, x, pixelsPerDay) {
    if (!row.keepsHours || pixelsPerDay < PIXELS_PER_DAY_FOR_DAYS) return "";
    const key = JSON.stringify(row.calendars ?? null);
    if (!this.#shapes.has(key)) {
      const edges = this.#closed(row.calendars, pixelsPerDay).map((period) => period.map(x));
      this.#shapes.set(key, edges.filter(([from, to]) => to > from).map(([from, to]) => `M${from} 0H${to}V1H${from}Z`).join(""));
    }
    return this.#shapes.get(key);
  }

  #closed(calendars, pixelsPerDay) {
    if (calendars && pixelsPerDay >= PIXELS_PER_DAY_FOR_HOURS) return calendars.flatMap((id) => this.#periods.get(id) ?? []);
    const days = calendars ? new Set(calendars.flatMap((id) => [...(this.#days.get(id) ?? [])])) : this.#daysOfAll;
    return [...days].map((start) => [new Date(start), nextMidnight(new Date(start))]);
  }
}
