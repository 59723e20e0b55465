// All that is told of these jobs in a chart or an explanation. Results are in seconds; what users typed is text.
@graph
UNWIND $ids AS id
MATCH (job:Activity|Deliverable {id: id})
WHERE @in_plan(job)
OPTIONAL MATCH (job)-[wait:WAITS_FOR]->(awaited) WHERE @has_our_results(awaited)
OPTIONAL MATCH (schedule:Schedule {component: job.component}) WHERE schedule:PpneoSchedule OR graph.result_names IS NULL
WITH graph, job, wait, awaited, schedule, CASE WHEN job:Activity THEN @roles_of(job) ELSE [] END AS team
WITH *, [job] + team AS followers, CASE WHEN size(team) > 1 THEN @scarce_roles(job) ELSE team END AS scarce
// One list of maps reaches Python several times as fast as a row for each job.
RETURN collect({
  id: job.id,
  name: toStringOrNull(job.name),
  is_activity: job:Activity,
  whole: head([(job)-[:PRODUCES|PART_OF]->(whole:Deliverable) WHERE @in_plan(whole) | toStringOrNull(whole.id)]),
  role: toStringOrNull(team[0].id),
  role_name: @names_of(team),
  scarce_names: @names_of(scarce),
  deadline: toStringOrNull(job.deadline),
  fixed_start: toStringOrNull(job.fixed_start),
  is_started: coalesce(toFloatOrNull(job.spent_hours), 0) > 0 OR job.actual_start IS NOT NULL,
  is_appointment: job:Activity AND @is_appointment(job),
  clash: toStringOrNull(job.ppneo_clash),
  turn: toFloatOrNull(job.turn),
  tie_break: toFloatOrNull(job.tie_break),
  is_chosen: job.chosen_role IS NOT NULL AND NOT (job)-[:ASSIGNED_TO]->(:Role),
  is_chosen_by_improve: coalesce(job.chosen_role = job.ppneo_turn_role AND job.turn IS NOT NULL, false),
  links: [(job)-[link:DEPENDS_ON]->(other:Activity|Deliverable) WHERE @in_plan(other) | {
    id: toStringOrNull(other.id),
    type: toUpper(coalesce(toStringOrNull(link.type), 'FS')),
    lag_hours: toStringOrNull(link.lag_hours),
    elapsed: toStringOrNull(link.elapsed)
  }],
  calendars: [calendar IN @calendars_of(followers) | toStringOrNull(calendar.id)],
  component: job.component,
  as_of: schedule.as_of.epochSeconds,
  writing: coalesce(schedule.writing, false),
  start: job.start.epochSeconds,
  finish: job.finish.epochSeconds,
  segments: [time IN coalesce(job.segments, []) | time.epochSeconds],
  earliest_finish: job.earliest_finish.epochSeconds,
  latest_finish: job.latest_finish.epochSeconds,
  due: job.due.epochSeconds,
  dependent_work_hours: job.dependent_work_hours,
  dependent_roles: job.dependent_roles,
  waits_for: awaited.id,
  reason: wait.reason,
  interrupted_by: [(job)-[:INTERRUPTED_BY]->(other) WHERE @has_our_results(other) | other.id],
  critical: job:Critical,
  late_hours: job.late_hours,
  problem: job.problem
}) AS jobs
