// From rows with a `person` and their `roles`, to rows with the hours that are `booked` and `available` in each `week`.
CALL (graph, roles) {
  UNWIND roles AS role
  MATCH (role)-[:ASSIGNED_TO|CAN_BE_DONE_BY|OWNS]-()<-[:PRODUCES*0..1]-(job:Activity)
  WITH DISTINCT role, job
  WHERE job.start < job.finish AND @has_our_results(job)
  WITH job, role, @roles_of(job) AS team
  WHERE role IN team
  @hours_by_week

  // The people of a pool share its work.
  WITH week, hours, toFloatOrNull(role.capacity) AS capacity,
       COUNT { (holder:Person)-[:HAS_ROLE]->(role) WHERE @in_scope(holder) } AS holders
  WITH week, sum(hours / CASE WHEN capacity > holders THEN holders WHEN capacity > 1 THEN capacity ELSE 1 END) AS hours
  RETURN collect({week: week, hours: hours}) AS bookings, max(week) AS last_week
}
WITH graph, person, roles, bookings, last_week, head(COLLECT {
  UNWIND roles AS role
  MATCH (schedule:Schedule {component: role.component}) WHERE schedule.ppneo_nodes IS NOT NULL
  RETURN datetime({datetime: schedule.as_of, timezone: $timezone}) AS as_of ORDER BY as_of
}) AS now
WITH person, roles, bookings, now, datetime.truncate('week', now) AS monday, coalesce(last_week, date(now)) AS last_week,
     @keeps_own_time(person) AS keeps_own_time,
     COLLECT { UNWIND roles AS role WITH [role] AS one RETURN @calendars_of(one) } AS calendars_by_role
UNWIND [weeks IN range(0, duration.inDays(date(monday), last_week).weeks) | monday + duration({weeks: weeks})] AS week
WITH *, CASE WHEN now > week THEN now ELSE week END.epochSeconds AS start, (week + duration('P1W')).epochSeconds AS stop

// A person is available while any of their roles is open. A role without a calendar counts as 40 hours, or its own.
WITH *, COLLECT {
  UNWIND [calendars IN calendars_by_role WHERE calendars <> []] AS calendars
  RETURN @spans_of(calendars)
} AS groups
WITH person, week, bookings, keeps_own_time, roles, reduce(
  most = @open_seconds(groups) / 3600.0,
  hours IN [at IN range(0, size(roles) - 1) WHERE calendars_by_role[at] = [] |
    (stop - start) / 604800.0 * CASE WHEN toFloatOrNull(roles[at].hours_per_week) > 40 THEN toFloat(roles[at].hours_per_week) ELSE 40 END
  ] | CASE WHEN hours > most THEN hours ELSE most END
) AS open,
reduce(all_roles = 0, role IN roles | all_roles + toFloatOrNull(role.hours_per_week)) AS stated
WITH person, date(week) AS week,
     round(coalesce(head([booking IN bookings WHERE booking.week = date(week) | booking.hours]), 0), 2) AS booked,
     round(CASE WHEN NOT keeps_own_time AND stated < open THEN stated ELSE open END, 2) AS available
