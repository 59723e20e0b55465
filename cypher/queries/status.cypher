// Status: who writes the schedule, when it last did, and what is waiting or wrong.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (lease:PpneoSingleton {name: 'lease'})
WITH graph, lease, COLLECT {
  MATCH (run:PpneoRun)
  WITH run ORDER BY run.number DESC
  RETURN run {.at, .as_of, .writer, .jobs, .written, .moved, .problems, .stalled, .seconds}
} AS runs
CALL (runs) {
  MATCH (s:Schedule) WHERE s:PpneoSchedule OR s.ppneo_nodes IS NOT NULL
  RETURN count(s) AS components,
         count(CASE WHEN s.writing OR s.as_of IS NULL OR s.as_of < runs[0].as_of THEN 1 END) AS components_behind,
         coalesce(max(s.ppneo_drift_hours), 0.0) AS drift_hours
}
RETURN CASE WHEN lease.expires > datetime() THEN lease.holder END AS writer,
       runs[0].at AS last_sync,
       runs[0].as_of AS as_of,
       COUNT { (:PpneoEdit) } AS edits_waiting,
       components,
       components_behind,
       coalesce(runs[0].stalled, 0) AS components_stalled,
       COUNT {
         (job:Problem&(Activity|Deliverable))
         WHERE coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
       } AS problems,
       drift_hours,
       runs,
       COUNT {
         (n:(Activity|Deliverable|Role)&!PpneoWritten)
         WHERE coalesce(graph.only_label IN labels(n), true) AND NOT CASE
           WHEN NOT graph.only_label IN labels(n) THEN false
           WHEN n:PpneoWritten OR graph.result_names IS NULL THEN true
           WHEN any(name IN keys(n) + labels(n) WHERE name IN graph.result_names) THEN n:PpneoWritten
           WHEN EXISTS { (n)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN n:PpneoWritten
           WHEN n.component IS NULL THEN true
           WHEN toStringOrNull(n.component) =~ '[0-9a-f]{16}' THEN n.ppneo_made IS NOT NULL
             OR EXISTS { (:PpneoSchedule {component: n.component}) }
             OR EXISTS { (mark:PpneoEdit) WHERE n.component IN mark.components }
           ELSE false
         END
       } AS left_alone
