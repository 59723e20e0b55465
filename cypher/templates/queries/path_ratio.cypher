// Path ratio: jobs by the length of their critical path over their time to finish. At 1, no role holds them up.
@public_graph
CALL (graph) {
  MATCH (schedule:Schedule) WHERE schedule.ppneo_nodes IS NOT NULL
  MATCH (job:Activity|Deliverable {component: schedule.component})
  WHERE job.finish IS NOT NULL AND @has_our_results(job)
  WITH @path_ratio_tenth(job) AS tenth
  RETURN tenth, count(*) AS jobs
  UNION ALL
  UNWIND range(0, 9) AS tenth
  RETURN tenth, 0 AS jobs
}
WITH tenth, sum(jobs) AS jobs
RETURN tenth / 10.0 AS ratio_from, (tenth + 1) / 10.0 AS ratio_to, jobs
ORDER BY tenth
