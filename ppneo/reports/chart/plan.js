// The schedule that gantt.py put into the page, and the rows that it makes. Nothing here draws.
//
// A time is in seconds, with local time written as if it were UTC. A job lacks the fields that are empty.
// A row is { job, depth }, or for a role's heading { heading, work, busy, depth }.

const schedule = JSON.parse(document.getElementById("schedule").textContent);
const jobs = new Map(schedule.jobs.map((job) => [job.id, job]));
const timeOff = new Map(schedule.time_off.map(([calendar, times]) => [calendar, pairs(times)]));

function compare(a, b) {
  return a < b ? -1 : Number(a > b);
}

function byStart(a, b) {
  return compare(a.start ?? Infinity, b.start ?? Infinity) || compare(a.id, b.id);
}

/** A map from each key to its items, in their order. */
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return groups;
}

/** Each deliverable, and then what is inside it by start. */
function rowsByProject() {
  const ordered = [...jobs.values()].sort(byStart);
  const contents = grouped(ordered, (job) => jobs.get(job.whole));
  const rows = new Map();
  // After the projects come all jobs again, for deliverables that are inside each other and so in no project.
  const stack = [...(contents.get(undefined) ?? []), ...ordered].reverse().map((job) => ({ job, depth: 0 }));
  while (stack.length) {
    const { job, depth } = stack.pop();
    if (rows.has(job)) continue;
    rows.set(job, { job, depth });
    for (const part of [...(contents.get(job) ?? [])].reverse()) stack.push({ job: part, depth: depth + 1 });
  }
  return [...rows.values()];
}

/** A heading for each role, and then its activities by start. */
function rowsByRole() {
  const activities = schedule.jobs.filter((job) => job.is_activity).sort(byStart);
  return [...grouped(activities, (job) => job.role).values()]
    .map((work) => ({ heading: work[0].role_name ?? "No role", work, busy: busyTimes(work), depth: 0 }))
    .sort((a, b) => a.heading.localeCompare(b.heading))
    .flatMap((role) => [role, ...role.work.map((job) => ({ job, depth: 1 }))]);
}

/** The ids on a job's critical chain, with the first ones that lie outside this chart. */
function chainOf(job) {
  const chain = new Set(job.finish === undefined ? [] : [job.id]);
  // A loop over a set also visits what is added on the way.
  for (const id of chain) {
    const awaited = jobs.get(id)?.waits_for;
    if (awaited) chain.add(awaited);
  }
  for (const id of chain) {
    for (const other of jobs.get(id)?.interrupted_by ?? []) chain.add(other);
  }
  return chain;
}

function matches(job, text) {
  return [job.name, job.id, job.role_name].some((words) => words?.toLowerCase().includes(text));
}

/** From start, stop, start, stop, ... to a list of [start, stop]. */
function pairs(times) {
  return times.flatMap((time, at) => (at % 2 ? [] : [[time, times[at + 1]]]));
}

/** The [start, stop] of each uninterrupted piece of a job. */
function stretches(job) {
  return job.start === undefined ? [] : pairs(job.segments ?? [job.start, job.finish]);
}

function busyTimes(work) {
  return work.flatMap(stretches).sort(([a], [b]) => a - b);
}

/** The first and the last time on the chart, at least an hour apart. */
function extent() {
  const times = schedule.jobs.flatMap((job) => [job.start ?? schedule.now, job.finish ?? schedule.now]);
  const first = times.reduce((a, b) => Math.min(a, b), schedule.now);
  const last = times.reduce((a, b) => Math.max(a, b), schedule.now);
  // A deadline far from all work would squeeze the bars into a corner.
  const isNear = (time) => time >= first - (last - first) && time <= last + (last - first);
  const ends = [first, last, ...schedule.jobs.map((job) => job.deadline).filter(isNear)];
  return [Math.min(...ends), Math.max(...ends, first + 3600)];
}
