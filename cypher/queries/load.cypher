// Load: each role's hours of work in each week, counted from Monday.
// :param {timezone: 'UTC'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity)
WHERE job.start < job.finish AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH graph, job, COLLECT {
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
UNWIND team AS role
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
RETURN role.id AS role, week, round(sum(hours), 2) AS hours, count(DISTINCT job) AS activities
ORDER BY role, week
