// From rows with a scheduled `job`, its `team` and one `role` of that, to rows with that role's `hours` in each `week`.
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
WITH job, role, week, start, stop, @calendars_of(followers) AS calendars
WITH job, role, week, start, stop, [@spans_of(calendars)] AS groups
WITH job, role, week, @open_seconds(groups) AS open
WITH job, role, collect({week: date(week), open: open}) AS parts, sum(open) AS whole
WITH job, role, parts, whole, coalesce(
  head([at IN range(0, size(coalesce(job.ppneo_work, [])) - 2, 2) WHERE job.ppneo_work[at] = role.id | toInteger(job.ppneo_work[at + 1]) / 3600.0]),
  toFloatOrNull(job.work_hours) - coalesce(toFloatOrNull(job.spent_hours), 0)
) AS left
UNWIND [part IN parts WHERE part.open > 0 AND left > 0] AS part
WITH job, role, part.week AS week, left * part.open / whole AS hours
