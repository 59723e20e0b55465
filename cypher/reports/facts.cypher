// All that is told of these jobs in a chart or an explanation. Results are in seconds; what users typed is text.
@graph
UNWIND $ids AS id
MATCH (job:Activity|Deliverable {id: id})
WHERE @in_plan(job)
OPTIONAL MATCH (job)-[wait:WAITS_FOR]->(awaited) WHERE @has_our_results(awaited)
OPTIONAL MATCH (schedule:Schedule {component: job.component}) WHERE schedule:PpneoSchedule OR graph.result_names IS NULL
WITH graph, job, wait, awaited, schedule, CASE WHEN job:Activity THEN @roles_of(job) ELSE [] END AS team
WITH *, [job] + team AS followers, CASE WHEN size(team) > 1 THEN @scarce_roles(job) ELSE team END AS scarce
RETURN job.id AS id,
       toStringOrNull(job.name) AS name,
       job:Activity AS is_activity,
       head([(job)-[:PRODUCES|PART_OF]->(whole:Deliverable) WHERE @in_plan(whole) | toStringOrNull(whole.id)]) AS whole,
       toStringOrNull(team[0].id) AS role,
       @names_of(team) AS role_name,
       @names_of(scarce) AS scarce_names,
       toStringOrNull(job.deadline) AS deadline,
       toStringOrNull(job.fixed_start) AS fixed_start,
       coalesce(toFloatOrNull(job.spent_hours), 0) > 0 OR job.actual_start IS NOT NULL AS is_started,
       job:Activity AND @is_appointment(job) AS is_appointment,
       toStringOrNull(job.ppneo_clash) AS clash,
       toFloatOrNull(job.turn) AS turn,
       toFloatOrNull(job.tie_break) AS tie_break,
       job.chosen_role IS NOT NULL AND NOT (job)-[:ASSIGNED_TO]->(:Role) AS is_chosen,
       coalesce(job.chosen_role = job.ppneo_turn_role AND job.turn IS NOT NULL, false) AS is_chosen_by_improve,
       [(job)-[link:DEPENDS_ON]->(other:Activity|Deliverable) WHERE @in_plan(other) | {
         id: toStringOrNull(other.id),
         type: toUpper(coalesce(toStringOrNull(link.type), 'FS')),
         lag_hours: toStringOrNull(link.lag_hours),
         elapsed: toStringOrNull(link.elapsed)
       }] AS links,
       [calendar IN @calendars_of(followers) | toStringOrNull(calendar.id)] AS calendars,
       job.component AS component,
       schedule.as_of.epochSeconds AS as_of,
       coalesce(schedule.writing, false) AS writing,
       job.start.epochSeconds AS start,
       job.finish.epochSeconds AS finish,
       [time IN coalesce(job.segments, []) | time.epochSeconds] AS segments,
       job.earliest_finish.epochSeconds AS earliest_finish,
       job.latest_finish.epochSeconds AS latest_finish,
       job.due.epochSeconds AS due,
       job.dependent_work_hours AS dependent_work_hours,
       job.dependent_roles AS dependent_roles,
       awaited.id AS waits_for,
       wait.reason AS reason,
       [(job)-[:INTERRUPTED_BY]->(other) WHERE @has_our_results(other) | other.id] AS interrupted_by,
       job:Critical AS critical,
       job.late_hours AS late_hours,
       job.problem AS problem
