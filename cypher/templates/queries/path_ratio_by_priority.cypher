// Path ratio by priority: path ratios of the jobs that are more urgent than the median one, and of the rest.
@public_graph
CALL (graph) {
  MATCH (schedule:Schedule) WHERE schedule.ppneo_nodes IS NOT NULL
  MATCH (job:Activity|Deliverable {component: schedule.component})
  WHERE job.finish IS NOT NULL AND @has_our_results(job)
  // The scheduler's rules in their order, as far as they are stored. The lesser list is the more urgent.
  WITH @path_ratio_tenth(job) AS tenth, [
    job.fixed_start IS NULL,
    -coalesce(toFloatOrNull(job.priority), 0.0),
    job.due IS NULL,
    coalesce(job.due.epochSeconds, 0),
    -job.dependent_work_hours,
    -job.dependent_roles
  ] AS rank
  ORDER BY rank
  WITH collect({tenth: tenth, rank: rank}) AS jobs
  WITH jobs, jobs[size(jobs) / 2].rank AS median
  UNWIND jobs AS job
  RETURN job.tenth AS tenth, job.rank < median AS is_higher, count(*) AS jobs
  UNION ALL
  UNWIND range(0, 9) AS tenth
  RETURN tenth, true AS is_higher, 0 AS jobs
}
WITH tenth, sum(CASE WHEN is_higher THEN jobs ELSE 0 END) AS higher,
     sum(CASE WHEN is_higher THEN 0 ELSE jobs END) AS lower
WITH collect({tenth: tenth, higher: higher, lower: lower}) AS classes,
     sum(higher) AS all_higher, sum(lower) AS all_lower
UNWIND classes AS class
RETURN class.tenth / 10.0 AS ratio_from, (class.tenth + 1) / 10.0 AS ratio_to,
       class.higher AS higher, class.lower AS lower,
       toFloat(class.higher) / nullIf(all_higher, 0) AS higher_share,
       toFloat(class.lower) / nullIf(all_lower, 0) AS lower_share
ORDER BY ratio_from
