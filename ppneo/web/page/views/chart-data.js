// A large chart takes seconds to read. So after each sync its rows in sight are read first, and stand in until the rest is there.
import { useEffect, useMemo, useRef, useState } from "../vendor/preact.js";
import { get, useData } from "../server.js";

/** Up to this many jobs, the whole chart comes about as soon. */
const MOST_READ_AT_ONCE = 300;

/** As `useData` for the chart. `idsInSight` gives the jobs to read first. */
export function useChartData(parameters, version, idsInSight) {
  const turn = useCountOfChanges(version);
  const whole = useData("chart", parameters, turn);
  const [early, setEarly] = useState({ turn: 0, jobs: [] });
  useEffect(() => {
    if (!(whole.data?.jobs.length > MOST_READ_AT_ONCE)) return;
    const keepIfNewer = ({ jobs }) => setEarly((kept) => (kept.turn < turn ? { turn, jobs } : kept));
    // If this fails, so will the reading of the whole, which then says why.
    get("rows", { id: idsInSight(), baseline: parameters.baseline }).then(keepIfNewer, () => {});
  }, [turn]);

  const newerJobs = early.turn > whole.version ? early.jobs : null;
  const data = useMemo(() => (whole.data && newerJobs ? withJobs(whole.data, newerJobs) : whole.data), [whole.data, newerJobs]);
  return { ...whole, data };
}

/** Versions are hashes, and do not say which is the later. */
function useCountOfChanges(value) {
  const count = useRef(0);
  return useMemo(() => (count.current += 1), [value]);
}

function withJobs(chart, newerJobs) {
  const newerById = new Map(newerJobs.map((job) => [job.id, job]));
  return { ...chart, jobs: chart.jobs.map((job) => newerById.get(job.id) ?? job) };
}
