// Which arrows the chart draws. Each goes `from` a row `to` one that waits for it.

/** Longer arrows would hide a large chart behind lines whose ends nobody can see, and make it slow to scroll. */
const MOST_LINES_SPANNED = 100;
const MOST_FOR_A_CHOICE = 200;

/** Dependencies and the order of activities: `near` ones are always drawn, and `far` ones for a chosen job. */
export function arrowsOf(rows) {
  const byId = new Map(rows.map((row) => [row.id, row]));
  const dependencies = rows.flatMap((to) => (to.links ?? []).map(({ on, type }) => ({ from: byId.get(on), to, type })));
  const sequences = rows.filter((row) => row.in_sequence).flatMap((whole) => {
    const steps = whole.parts.filter((part) => part.is_activity).map((part) => byId.get(part.id));
    return steps.slice(1).map((to, place) => ({ from: steps[place], to, type: "FS", isSequence: true }));
  });
  const lineOf = new Map(rows.map((row, line) => [row, line]));
  const reach = ({ from, to }) => (Math.abs(lineOf.get(from) - lineOf.get(to)) > MOST_LINES_SPANNED ? "far" : "near");
  return { near: [], far: [], ...Object.groupBy([...dependencies, ...sequences].filter(hasTwoBars), reach) };
}

/** What a choice adds: an arrow wherever its chain queues for somebody, and the far arrows of the job and its chain. */
export function arrowsOfChoice({ id, chain }, far, rowById) {
  const queues = (chain?.steps ?? [])
    .filter((step) => step.reason === "role")
    .map((step) => ({ from: rowById.get(step.waits_for), to: rowById.get(step.id), type: "FS", isQueue: true }));
  const own = far.filter((arrow) => arrow.from.id === id || arrow.to.id === id || isOnChain(arrow, chain));
  return [...queues.filter(hasTwoBars), ...own].slice(-MOST_FOR_A_CHOICE);
}

export const isOnChain = ({ from, to }, chain) => Boolean(chain?.ids.has(from.id) && chain.ids.has(to.id));

const hasTwoBars = ({ from, to }) => from?.from && to?.from;
