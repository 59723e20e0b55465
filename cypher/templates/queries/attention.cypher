// Attention: clashing appointments, people booked past their time, used-up estimates, and work with nobody to do it.
// :param {timezone: 'UTC'}
@public_graph
CALL (graph) {
  MATCH (job:Activity)
  WHERE job.finish IS NOT NULL AND @has_our_results(job)
  WITH job, @hours_left(job) AS left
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

  UNION ALL

  @people_with_roles
  // Plain work on a single role, or within a person's own calendar, cannot exceed their time.
  WHERE size(roles) > 1 AND NOT @keeps_own_time(person) OR any(role IN roles WHERE role.capacity <> 1 OR EXISTS {
    (role)-[:ASSIGNED_TO|CAN_BE_DONE_BY|OWNS]-()<-[:PRODUCES*0..1]-(lasting:Activity) WHERE lasting.duration_hours IS NOT NULL
  })
  @workload_of
  WHERE booked > available + 0.05
  RETURN 'overbooked' AS kind, person.id AS id, person.name AS name, week AS date,
         "Person '" + coalesce(toStringOrNull(person.id), '') + "' is booked for " + round(booked, 1) + ' of ' + round(available, 1)
           + ' hours in the week of ' + toString(week) + '; give them a calendar of their own, or move work.' AS detail
}
RETURN kind, id, name, date, detail
ORDER BY kind, date, id
