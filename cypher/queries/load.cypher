// Load: each role's hours of work in each week, counted from Monday.
// :param {timezone: 'UTC'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity)
WHERE job.start < job.finish AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH graph, job,
     coalesce(job.segments, [job.start, job.finish]) AS times,
     datetime.truncate('week', datetime({datetime: job.start, timezone: $timezone})) AS monday,
     head([
       doer IN [(job)-[:ASSIGNED_TO]->(assignee:Role) | assignee]
         + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | owner]
       WHERE CASE
         WHEN NOT graph.only_label IN labels(doer) THEN false
         WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
         WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN false
         WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
         WHEN doer.component IS NULL THEN true
         WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
           OR EXISTS { (:PpneoSchedule {component: doer.component}) }
           OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
         ELSE false
       END
     ]) AS role
WHERE role IS NOT NULL

// Cut each stretch of work at the ends of weeks.
UNWIND range(0, size(times) - 2, 2) AS at
UNWIND [weeks IN range(0, duration.inDays(monday, job.finish).weeks) | monday + duration({weeks: weeks})] AS week
WITH graph, job, role, week, week + duration('P1W') AS next, times[at] AS start, times[at + 1] AS stop
WHERE start < next AND stop > week
WITH graph, job, role, week, job.start < week OR job.finish > next AS is_split,
     CASE WHEN start > week THEN start ELSE week END.epochSeconds AS start,
     CASE WHEN stop < next THEN stop ELSE next END.epochSeconds AS stop

// An activity in several weeks is split by the time that its calendars are open in each, so list their spans.
WITH job, role, week, start, stop, COLLECT {
  UNWIND CASE WHEN is_split THEN [job, role] END AS follower
  MATCH (follower)-[:FOLLOWS]->(calendar:Calendar)
  WHERE coalesce(graph.only_label IN labels(calendar), true)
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
} AS calendars

// Between two edges of spans, every calendar is either open or closed.
WITH job, role, week, calendars, [start] + COLLECT {
  UNWIND calendars AS spans UNWIND spans AS span UNWIND span AS edge
  WITH edge WHERE start < edge < stop
  RETURN edge ORDER BY edge
} + stop AS edges
WITH job, role, week, reduce(open = 0, at IN range(1, size(edges) - 1) | open + CASE
  WHEN all(spans IN calendars WHERE any(span IN spans WHERE span[0] < edges[at] <= span[1]))
  THEN edges[at] - edges[at - 1] ELSE 0
END) AS open

WITH job, role, collect({week: date(week), open: open}) AS parts, sum(open) AS whole
UNWIND [part IN parts WHERE part.open > 0] AS part
WITH job, role, part.week AS week,
     (toFloatOrNull(job.work_hours) - coalesce(toFloatOrNull(job.spent_hours), 0)) * part.open / whole AS hours
WHERE hours > 0
RETURN role.id AS role, week, round(sum(hours), 2) AS hours, count(DISTINCT job) AS activities
ORDER BY role, week
