// Status: who writes the schedule, when it last did, and what is waiting or wrong.
@public_graph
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
         WHERE @has_our_results(job)
       } AS problems,
       drift_hours,
       runs,
       COUNT {
         (n:(Activity|Deliverable|Role)&!PpneoWritten)
         WHERE @in_scope(n) AND NOT @in_plan(n)
       } AS left_alone
