// Writes these jobs' results. An internal id can be reused, so the id must match too.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
  AND @in_plan(n)
SET n:PpneoWritten, n += {
  start: CASE WHEN $start[i] IS NOT NULL THEN datetime.fromepoch($start[i], 0) END,
  finish: CASE WHEN $finish[i] IS NOT NULL THEN datetime.fromepoch($finish[i], 0) END,
  latest_finish: CASE WHEN $latest_finish[i] IS NOT NULL THEN datetime.fromepoch($latest_finish[i], 0) END,
  due: CASE WHEN $due[i] IS NOT NULL THEN datetime.fromepoch($due[i], 0) END,
  earliest_finish: CASE WHEN $earliest_finish[i] IS NOT NULL THEN datetime.fromepoch($earliest_finish[i], 0) END,
  segments: [time IN $segments[i] | datetime.fromepoch(time, 0)],
  dependent_work_hours: $dependent_work_hours[i],
  dependent_roles: $dependent_roles[i],
  critical_path_via: $critical_path_via[i],
  late_hours: $late_hours[i],
  problem: $problem[i],
  component: $component[i]
}
