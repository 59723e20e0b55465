// Times and numbers as people read them. Times come in PPNEO_TIMEZONE, and are shown in it wherever the reader is.
export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

let thisYear = null;

/** Dates in the year of the schedule's now are written without it. */
export function setThisYear(now) {
  thisYear = now ? wallClock(now).getFullYear() : null;
}

/** A time of the server's as a date that has the same hours in the browser's zone. */
export const wallClock = (time) => (time instanceof Date ? time : new Date(`${time.slice(0, 10)}T${time.slice(11, 19) || "00:00"}`));

export function day(time, { year = false, weekday = false } = {}) {
  const date = wallClock(time);
  const showsYear = year || date.getFullYear() !== thisYear;
  return [weekday && WEEKDAYS[date.getDay()], date.getDate(), MONTHS[date.getMonth()], showsYear && date.getFullYear()]
    .filter(Boolean)
    .join(" ");
}

/** The day on which something ends. Midnight belongs to the day before, as in a deadline that was typed as a date. */
export const lastDay = (time, options) => day(new Date(wallClock(time) - 1), options);

export const clock = (time) => wallClock(time).toTimeString().slice(0, 5);

export const moment = (time, options) => `${day(time, { weekday: true, ...options })}, ${clock(time)}`;

/** A finish or a deadline, with its hour unless that is the end of the day. */
export const ending = (time) => (clock(time) === "00:00" ? lastDay(time, { weekday: true }) : moment(time));

/** How much later one time is than another, in its two largest units, such as "+2d 23h". */
export function shift(from, to) {
  const minutes = Math.round((Date.parse(to) - Date.parse(from)) / 60_000);
  const size = Math.abs(minutes);
  const parts = [[Math.floor(size / 1440), "d"], [Math.floor(size / 60) % 24, "h"], [size < 1440 && size % 60, "m"]];
  const text = parts.filter(([amount]) => amount).map((part) => part.join("")).join(" ");
  return text ? (minutes > 0 ? "+" : "−") + text : "0";
}

export const rounded = (number) => Math.round(number * 100) / 100;

export const hours = (number) => `${rounded(number ?? 0).toLocaleString("en")} h`;

export const percent = (share) => `${Math.round(share * 100)}%`;

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const shareDone = (done, left) => (done ? done / (done + (left ?? 0)) : 0);
