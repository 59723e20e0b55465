// A job's critical chain, followed back through what each job waits for. The query `chain` gives the same jobs.

export const REASONS = { dependency: "depends on", sequence: "comes after", part: "ends with", role: "queues behind" };

/** `steps` are the jobs that wait for each other, the first first. `ids` also has the work that interrupts them. */
export function chainOf(job, byId) {
  const find = (id) => byId.get(id) ?? { id, name: id };
  const ids = new Set();
  const steps = [];
  for (let step = job; step && !ids.has(step.id); step = step.waits_for && find(step.waits_for)) {
    ids.add(step.id);
    steps.push(step);
  }
  // A set's loop also visits what is added during it, so this reaches the interruptions of interruptions.
  for (const id of ids) find(id).interrupted_by?.forEach((other) => ids.add(other));
  return { steps: steps.reverse(), ids, find };
}
