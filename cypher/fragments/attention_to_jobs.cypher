// Returns the rows of the query `attention` that are about jobs.
MATCH (job:Activity)
WHERE job.finish IS NOT NULL AND @has_our_results(job)
WITH graph, job, @hours_left(job) AS left
UNWIND [
  {kind: 'clash', applies: job.ppneo_clash IS NOT NULL, detail: job.ppneo_clash},
  {
    kind: 'used_up',
    applies: left = 0 AND toFloatOrNull(job.spent_hours) > 0 AND NOT @is_appointment(job),
    detail: "Activity '" + job.id + "' is open with no hours left, so it takes no time; finish it, or give it remaining_hours."
  },
  {
    kind: 'unassigned',
    applies: CASE WHEN left > 0 AND job.duration_hours IS NULL THEN @roles_of(job) = [] END,
    detail: "Activity '" + job.id + "' has work left and nobody to do it; assign it, or give its deliverable an owner."
  }
] AS finding
WITH job, finding WHERE finding.applies
RETURN finding.kind AS kind, job.id AS id, job.name AS name,
       date(datetime({datetime: job.start, timezone: $timezone})) AS date, finding.detail AS detail
