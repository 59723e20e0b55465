const schedule = JSON.parse(document.getElementById("schedule").textContent);
const jobs = new Map(schedule.jobs.map((job) => [job.id, job]));
const timeOff = new Map(schedule.time_off.map(([calendar, times]) => [calendar, pairs(times)]));

function compare(a, b) {
  return a < b ? -1 : Number(a > b);
}

function byStart(a, b) {
  return compare(a.start ?? Infinity, b.start ?? Infinity) || compare(a.id, b.id);
}

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return groups;
}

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
  for (const id of chain) if (jobs.get(id)?.waits_for) chain.add(jobs.get(id).waits_for);
  for (const id of chain) for (const other of jobs.get(id)?.interrupted_by ?? []) chain.add(other);
  return chain;
}

function matches(job, text) {
  return [job.name, job.id, job.role_name].some((words) => words?.toLowerCase().includes(text));
}

function pairs(times) {
  return times.flatMap((time, at) => (at % 2 ? [] : [[time, times[at + 1]]]));
}

function stretches(job) {
  return job.start === undefined ? [] : pairs(job.segments ?? [job.start, job.finish]);
}

function busyTimes(work) {
  return work.flatMap(stretches).sort(([a], [b]) => a - b);
}

function extent() {
  const times = schedule.jobs.flatMap((job) => [job.start ?? schedule.now, job.finish ?? schedule.now]);
  const [first, last] = [Math.min, Math.max].map((pick) => times.reduce((a, b) => pick(a, b), schedule.now));
  // A deadline far from all work would squeeze the bars into a corner.
  const isNear = (time) => time >= first - (last - first) && time <= last + (last - first);
  const ends = [first, last, ...schedule.jobs.map((job) => job.deadline).filter(isNear)];
  return [Math.min(...ends), Math.max(...ends, first + 3600)];
}
