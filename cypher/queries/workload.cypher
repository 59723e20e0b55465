// Workload: for each person and week from now on, the hours that are booked beside those that they have.
// :param {timezone: 'UTC'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (person:Person)-[:HAS_ROLE]->(held:Role)
WHERE coalesce(graph.only_label IN labels(person), true) AND coalesce(graph.only_label IN labels(held), true) AND (held:PpneoWritten OR graph.result_names IS NULL)
WITH graph, person, collect(DISTINCT held) AS roles
CALL (graph, roles) {
  UNWIND roles AS role
  MATCH (role)-[:ASSIGNED_TO|CAN_BE_DONE_BY|OWNS]-()<-[:PRODUCES*0..1]-(job:Activity)
  WITH DISTINCT role, job
  WHERE job.start < job.finish AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
  WITH job, role, COLLECT {
    WITH [way IN [(job)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
      + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
      WHERE all(doer IN [way.role] WHERE CASE
        WHEN NOT graph.only_label IN labels(doer) THEN false
        WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
        WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN doer:PpneoWritten
        WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN doer:PpneoWritten
        WHEN doer.component IS NULL THEN true
        WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
          OR EXISTS { (:PpneoSchedule {component: doer.component}) }
          OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
        ELSE false
      END)] AS ways
    WITH ways, head([type IN ['ASSIGNED_TO', 'CAN_BE_DONE_BY', 'OWNS'] WHERE type IN [way IN ways | way.type]]) AS deciding
    UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = job.chosen_role) | way.role] AS doer
    RETURN DISTINCT doer ORDER BY doer.id
  } AS team
  WHERE role IN team
  WITH graph, job, team, role,
       coalesce(job.segments, [job.start, job.finish]) AS times,
       datetime.truncate('week', datetime({datetime: job.start, timezone: $timezone})) AS monday
  
  // Cut each stretch of work at the ends of weeks.
  UNWIND range(0, size(times) - 2, 2) AS stretch
  UNWIND [weeks IN range(0, duration.inDays(monday, job.finish).weeks) | monday + duration({weeks: weeks})] AS week
  WITH graph, job, team, role, week, week + duration('P1W') AS next, times[stretch] AS start, times[stretch + 1] AS stop
  WHERE start < next AND stop > week
  WITH graph, job, role, week,
       CASE WHEN job.start < week OR job.finish > next THEN [job] + team ELSE [] END AS followers,
       CASE WHEN start > week THEN start ELSE week END.epochSeconds AS start,
       CASE WHEN stop < next THEN stop ELSE next END.epochSeconds AS stop
  
  // An activity in several weeks is split by the time that all its calendars are open in each.
  WITH job, role, week, start, stop, COLLECT {
    UNWIND followers AS follower
    MATCH (follower)<-[:HAS_ROLE*0..1]-(keeper)-[:FOLLOWS]->(followed:Calendar)
    WHERE (keeper = follower OR keeper:Person AND follower:Role) AND coalesce(graph.only_label IN labels(keeper), true) AND coalesce(graph.only_label IN labels(followed), true)
    RETURN DISTINCT followed
  } AS calendars
  WITH job, role, week, start, stop, [COLLECT {
    UNWIND calendars AS calendar
    WITH trim(coalesce(calendar.timezone, $timezone)) AS zone,
         head(COLLECT { MATCH (stored:PpneoSingleton {name: 'calendar ' + toStringOrNull(calendar.id)}) RETURN stored.hours }) AS numbers
    WHERE numbers IS NOT NULL
    WITH zone, [at IN range(0, size(numbers) - 1, 6) | {
      rank: numbers[at], first: numbers[at + 1], last: numbers[at + 2], weekday: numbers[at + 3],
      opens: numbers[at + 4], closes: numbers[at + 5]
    }] AS rules
    RETURN COLLECT {
      UNWIND [days IN range(-2, 8) | date(week) + duration({days: days})] AS day
      WITH day, duration.inDays(date('1970-01-01'), day).days AS number
      WITH day, [rule IN rules WHERE rule.first <= number <= rule.last AND rule.weekday IN [0, day.dayOfWeek]] AS fitting
      UNWIND [rule IN fitting WHERE rule.rank = fitting[-1].rank] AS rule
      RETURN [seconds IN [rule.opens, rule.closes] |
        datetime({datetime: localdatetime({date: day}) + duration({seconds: seconds}), timezone: zone}).epochSeconds]
    }
  }] AS groups
  WITH job, role, week, head([edges IN [[start] + COLLECT {
    UNWIND groups AS group UNWIND group AS spans UNWIND spans AS span UNWIND span AS edge
    WITH edge WHERE start < edge < stop
    RETURN edge ORDER BY edge
  } + stop] | reduce(seconds = 0, at IN range(1, size(edges) - 1) | seconds + CASE
    WHEN any(group IN groups WHERE all(spans IN group WHERE any(span IN spans WHERE span[0] < edges[at] <= span[1])))
    THEN edges[at] - edges[at - 1] ELSE 0
  END)]) AS open
  WITH job, role, collect({week: date(week), open: open}) AS parts, sum(open) AS whole
  WITH job, role, parts, whole, coalesce(
    head([at IN range(0, size(coalesce(job.ppneo_work, [])) - 2, 2) WHERE job.ppneo_work[at] = role.id | toInteger(job.ppneo_work[at + 1]) / 3600.0]),
    toFloatOrNull(job.work_hours) - coalesce(toFloatOrNull(job.spent_hours), 0)
  ) AS left
  UNWIND [part IN parts WHERE part.open > 0 AND left > 0] AS part
  WITH job, role, part.week AS week, left * part.open / whole AS hours

  // The people of a pool share its work.
  WITH week, hours, toFloatOrNull(role.capacity) AS capacity,
       COUNT { (holder:Person)-[:HAS_ROLE]->(role) WHERE coalesce(graph.only_label IN labels(holder), true) } AS holders
  WITH week, sum(hours / CASE WHEN capacity > holders THEN holders WHEN capacity > 1 THEN capacity ELSE 1 END) AS hours
  RETURN collect({week: week, hours: hours}) AS bookings, max(week) AS last_week
}
WITH graph, person, roles, bookings, last_week, head(COLLECT {
  UNWIND roles AS role
  MATCH (schedule:Schedule {component: role.component}) WHERE schedule.ppneo_nodes IS NOT NULL
  RETURN datetime({datetime: schedule.as_of, timezone: $timezone}) AS as_of ORDER BY as_of
}) AS now
WITH person, roles, bookings, now, datetime.truncate('week', now) AS monday, coalesce(last_week, date(now)) AS last_week,
     (
       NOT person:Activity|Deliverable|Role|Calendar AND coalesce(graph.only_label IN labels(person), true)
       AND EXISTS { (person)-[:FOLLOWS]->(own_calendar:Calendar) WHERE coalesce(graph.only_label IN labels(own_calendar), true) }
     ) AS keeps_own_time,
     COLLECT { UNWIND roles AS role WITH [role] AS one RETURN COLLECT {
       UNWIND one AS follower
       MATCH (follower)<-[:HAS_ROLE*0..1]-(keeper)-[:FOLLOWS]->(followed:Calendar)
       WHERE (keeper = follower OR keeper:Person AND follower:Role) AND coalesce(graph.only_label IN labels(keeper), true) AND coalesce(graph.only_label IN labels(followed), true)
       RETURN DISTINCT followed
     } } AS calendars_by_role
UNWIND [weeks IN range(0, duration.inDays(date(monday), last_week).weeks) | monday + duration({weeks: weeks})] AS week
WITH *, CASE WHEN now > week THEN now ELSE week END.epochSeconds AS start, (week + duration('P1W')).epochSeconds AS stop

// A person is available while any of their roles is open. A role without a calendar counts as 40 hours, or its own.
WITH *, COLLECT {
  UNWIND [calendars IN calendars_by_role WHERE calendars <> []] AS calendars
  RETURN COLLECT {
    UNWIND calendars AS calendar
    WITH trim(coalesce(calendar.timezone, $timezone)) AS zone,
         head(COLLECT { MATCH (stored:PpneoSingleton {name: 'calendar ' + toStringOrNull(calendar.id)}) RETURN stored.hours }) AS numbers
    WHERE numbers IS NOT NULL
    WITH zone, [at IN range(0, size(numbers) - 1, 6) | {
      rank: numbers[at], first: numbers[at + 1], last: numbers[at + 2], weekday: numbers[at + 3],
      opens: numbers[at + 4], closes: numbers[at + 5]
    }] AS rules
    RETURN COLLECT {
      UNWIND [days IN range(-2, 8) | date(week) + duration({days: days})] AS day
      WITH day, duration.inDays(date('1970-01-01'), day).days AS number
      WITH day, [rule IN rules WHERE rule.first <= number <= rule.last AND rule.weekday IN [0, day.dayOfWeek]] AS fitting
      UNWIND [rule IN fitting WHERE rule.rank = fitting[-1].rank] AS rule
      RETURN [seconds IN [rule.opens, rule.closes] |
        datetime({datetime: localdatetime({date: day}) + duration({seconds: seconds}), timezone: zone}).epochSeconds]
    }
  }
} AS groups
WITH person, week, bookings, keeps_own_time, roles, reduce(
  most = head([edges IN [[start] + COLLECT {
    UNWIND groups AS group UNWIND group AS spans UNWIND spans AS span UNWIND span AS edge
    WITH edge WHERE start < edge < stop
    RETURN edge ORDER BY edge
  } + stop] | reduce(seconds = 0, at IN range(1, size(edges) - 1) | seconds + CASE
    WHEN any(group IN groups WHERE all(spans IN group WHERE any(span IN spans WHERE span[0] < edges[at] <= span[1])))
    THEN edges[at] - edges[at - 1] ELSE 0
  END)]) / 3600.0,
  hours IN [at IN range(0, size(roles) - 1) WHERE calendars_by_role[at] = [] |
    (stop - start) / 604800.0 * CASE WHEN toFloatOrNull(roles[at].hours_per_week) > 40 THEN toFloat(roles[at].hours_per_week) ELSE 40 END
  ] | CASE WHEN hours > most THEN hours ELSE most END
) AS open,
reduce(all_roles = 0, role IN roles | all_roles + toFloatOrNull(role.hours_per_week)) AS stated
WITH person, date(week) AS week,
     round(coalesce(head([booking IN bookings WHERE booking.week = date(week) | booking.hours]), 0), 2) AS booked,
     round(CASE WHEN NOT keeps_own_time AND stated < open THEN stated ELSE open END, 2) AS available
RETURN person.id AS person, person.name AS name, week, booked, available
ORDER BY person, week
