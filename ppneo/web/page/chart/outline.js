// The chart's jobs as an outline: what is inside what, and each one's bar from its past to its finish.
import { shareDone, wallClock } from "../format.js";

const MOST_LEVELS = 40;

/**
 * `rows` has the jobs in the order of the outline, and `byId` also those outside the chart. A row is the server's job
 * with a `number`, a `parent` row, its `parts`, and a bar `from` and `to`, which a job without dates lacks.
 */
export function outlineOf(data) {
  const jobs = data.jobs.map((job) => ({ ...job, parts: [] }));
  const byId = new Map([...(data.outside ?? []), ...jobs].map((job) => [job.id, job]));
  const rows = inOutlineOrder(jobs);
  for (const row of rows.toReversed()) measure(row);
  return { rows, byId };
}

/** Deliverables that are inside each other have no top, so the first of them is taken for one. */
function inOutlineOrder(jobs) {
  const inChart = new Set(jobs.map((job) => job.id));
  const contents = Map.groupBy(jobs, (job) => job.whole);
  const rows = new Set();
  for (const top of [...jobs.filter((job) => !inChart.has(job.whole)), ...jobs]) {
    const stack = [{ job: top, parent: null }];
    while (stack.length) {
      const { job, parent } = stack.pop();
      if (rows.has(job)) continue;
      // The chart library recurses, so what lies deeper is shown at the last level.
      job.parent = parent?.level === MOST_LEVELS ? parent.parent : parent;
      job.level = job.parent ? job.parent.level + 1 : 0;
      job.parent?.parts.push(job);
      job.number = rows.size + 1;
      rows.add(job);
      for (const part of (contents.get(job.id) ?? []).toReversed()) stack.push({ job: part, parent: job });
    }
  }
  return [...rows];
}

/** Gives a row its bar and its progress. Those of its parts are known by then. */
function measure(row) {
  const own = [row.actual_start, row.actual_finish, row.start, row.finish].filter(Boolean).map(wallClock);
  for (const time of [...own, ...row.parts.flatMap((part) => (part.from ? [part.from, part.to] : []))]) {
    if (!row.from || time < row.from) row.from = time;
    if (!row.to || time > row.to) row.to = time;
  }
  if (row.finish) row.to = wallClock(row.finish);
  if (row.parts.length) {
    const total = (name) => row.parts.reduce((sum, part) => sum + (part[name] ?? 0), 0);
    row.hours_done = total("hours_done");
    row.remaining_hours = total("remaining_hours");
    row.done = !row.finish && !row.problem && row.parts.every((part) => part.done);
  }
  row.keepsHours = Boolean(row.calendars) || row.parts.some((part) => part.keepsHours);
  row.share = row.done ? 1 : shareDone(row.hours_done, row.remaining_hours);
}

/** The rows that are wanted, with the deliverables around them. */
export function narrowed(rows, isWanted) {
  const kept = new Set();
  for (const row of rows.filter(isWanted)) {
    for (let each = row; each && !kept.has(each); each = each.parent) kept.add(each);
  }
  return rows.filter((row) => kept.has(row));
}

/** The activities under a heading for each person or team, by their start. */
export function byPeople(rows) {
  const teams = Map.groupBy(rows.filter((row) => row.is_activity), (row) => row.people?.join(" + ") ?? "Nobody");
  return [...teams.keys()].sort().flatMap((name, place) => {
    const heading = { id: `people ${name}`, name, number: -1 - place, isHeading: true, parts: [] };
    const inOrder = teams.get(name).toSorted((one, other) => (one.from ?? 0) - (other.from ?? 0));
    heading.parts = inOrder.map((row) => ({ ...row, parent: heading }));
    measure(heading);
    return [heading, ...heading.parts];
  });
}
