// Load: each role's hours of work in each week, counted from Monday.
// :param {timezone: 'UTC'}
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity) WHERE job.start < job.finish
  AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH graph, job, head([(job)-[:ASSIGNED_TO]->(r:Role) | r] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r]) AS role,
     coalesce(job.segments, [job.start, job.finish]) AS times,
     datetime.truncate('week', datetime({datetime: job.start, timezone: $timezone})) AS monday
WHERE role IS NOT NULL
UNWIND range(0, size(times) - 2, 2) AS at
UNWIND [n IN range(0, duration.inDays(monday, job.finish).weeks) | monday + duration({weeks: n})] AS week
WITH graph, job, role, week, week + duration('P1W') AS next, times[at] AS start, times[at + 1] AS stop
WHERE start < next AND stop > week
WITH graph, job, role, week, job.start < week OR job.finish > next AS is_split,
     CASE WHEN start > week THEN start ELSE week END AS start,
     CASE WHEN stop < next THEN stop ELSE next END AS stop

// An activity in several weeks is split by the time that its calendars are open in each, so read their spans.
WITH job, role, week, start.epochSeconds AS start, stop.epochSeconds AS stop, COLLECT {
  UNWIND CASE WHEN is_split THEN [job, role] END AS follower
  MATCH (follower)-[:FOLLOWS]->(calendar:Calendar) WHERE coalesce(graph.only_label IN labels(calendar), true)
  WITH trim(coalesce(calendar.timezone, $timezone)) AS zone, [lines IN [
    [] + coalesce(calendar.week, 'Mon-Fri 09:00-17:00'),
    [] + coalesce(calendar.exceptions, []) + coalesce(calendar.days_off, [])
  ] | [line IN lines | split(reduce(text = trim(toLower(toString(line))), swap IN [
    ['\u2013', '-'], [',', ' '], [';', ' '], [': ', ' '], ['  ', ' '], [' -', '-'], ['- ', '-'], [' ..', '..'], ['.. ', '..']
  ] | replace(text, swap[0], swap[1])), ' ')]] AS rules
  RETURN COLLECT {
    UNWIND [n IN range(-2, 8) | date(week) + duration({days: n})] AS day
    WITH day, [words IN rules[1] WHERE left(words[0], 10) <= toString(day) <= right(words[0], 10)][-1..] AS special
    UNWIND CASE WHEN special <> [] THEN special ELSE [words IN rules[0] WHERE any(days IN [word IN words WHERE word <> '' |
      [name IN split(word, '-') | head([n IN range(1, 7) WHERE
        ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'][n - 1] STARTS WITH name])]
    ] WHERE (day.dayOfWeek - days[0] + 7) % 7 <= (days[-1] - days[0] + 7) % 7)] END AS words
    UNWIND [word IN words WHERE word CONTAINS ':' | [time IN split(word, '-') |
      reduce(seconds = 0, part IN (split(time, ':') + '0')[..3] | 60 * seconds + toInteger(part))
    ]] AS span
    RETURN [seconds IN [span[0], span[1] + CASE WHEN span[1] > span[0] THEN 0 ELSE 86400 END] |
      datetime({datetime: localdatetime({date: day}) + duration({seconds: seconds}), timezone: zone}).epochSeconds]
  }
} AS calendars
WITH job, role, week, calendars, [start] + COLLECT {
  UNWIND calendars AS spans UNWIND spans AS span UNWIND span AS edge
  WITH edge WHERE start < edge < stop
  RETURN edge ORDER BY edge
} + stop AS edges
WITH job, role, week, reduce(open = 0, n IN range(1, size(edges) - 1) | open + CASE
  WHEN all(spans IN calendars WHERE any(span IN spans WHERE span[0] < edges[n] <= span[1]))
  THEN edges[n] - edges[n - 1] ELSE 0
END) AS open

WITH job, role, collect({week: date(week), open: open}) AS parts, sum(open) AS whole
UNWIND [part IN parts WHERE part.open > 0] AS part
WITH job, role, part.week AS week,
     (toFloatOrNull(job.work_hours) - coalesce(toFloatOrNull(job.spent_hours), 0)) * part.open / whole AS hours
WHERE hours > 0
RETURN role.id AS role, week, round(sum(hours), 2) AS hours, count(DISTINCT job) AS activities
ORDER BY role, week
