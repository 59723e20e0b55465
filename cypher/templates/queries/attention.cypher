// Attention: clashing appointments, people booked past their time, used-up estimates, and work with nobody to do it.
// :param {timezone: 'UTC'}
@public_graph
CALL (graph) {
  @attention_to_jobs

  UNION ALL

  @people_at_risk
  @workload_of
  WHERE booked > available + 0.05
  RETURN 'overbooked' AS kind, person.id AS id, person.name AS name, week AS date,
         "Person '" + coalesce(toStringOrNull(person.id), '') + "' is booked for " + round(booked, 1) + ' of ' + round(available, 1)
           + ' hours in the week of ' + toString(week) + '; give them a calendar of their own, or move work.' AS detail
}
RETURN kind, id, name, date, detail
ORDER BY kind, date, id
