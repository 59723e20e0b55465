// Path ratio: jobs by the length of their critical path over their time to finish. At 1, no role holds them up.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
CALL (graph) {
  MATCH (schedule:Schedule) WHERE schedule.ppneo_nodes IS NOT NULL
  MATCH (job:Activity|Deliverable {component: schedule.component})
  WHERE job.finish IS NOT NULL AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
  WITH CASE
    WHEN job.earliest_finish.epochSeconds >= job.finish.epochSeconds THEN 9
    ELSE 10 * (job.earliest_finish.epochSeconds - schedule.as_of.epochSeconds)
      / (job.finish.epochSeconds - schedule.as_of.epochSeconds)
  END AS tenth
  RETURN tenth, count(*) AS jobs
  UNION ALL
  UNWIND range(0, 9) AS tenth
  RETURN tenth, 0 AS jobs
}
WITH tenth, sum(jobs) AS jobs
RETURN tenth / 10.0 AS ratio_from, (tenth + 1) / 10.0 AS ratio_to, jobs
ORDER BY tenth
