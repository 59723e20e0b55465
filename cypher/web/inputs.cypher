// What the page shows of these jobs besides `reports/facts`: their place, people and progress, and what a form can change.
@graph
UNWIND $ids AS id
MATCH (job:Activity|Deliverable {id: id})
WHERE @in_plan(job)
WITH graph, job, job:Activity AND @is_over(job) AS done,
     CASE WHEN job:Activity THEN @roles_of(job) ELSE [(job)<-[:OWNS]-(owner:Role) WHERE @in_plan(owner) | owner] END AS team
// One list of maps reaches Python several times as fast as a row for each job.
RETURN collect({
  id: job.id,
  name: coalesce(toStringOrNull(job.name), job.id),
  is_activity: job:Activity,
  done: done,
  position: toFloatOrNull(job.position),
  sequential: NOT toLower(trim(coalesce(toStringOrNull(job.sequential), ''))) IN ['false', 'no', '0'],
  actual_start: toStringOrNull(coalesce(job.actual_start, CASE WHEN done AND @is_appointment(job) THEN job.fixed_start END)),
  actual_finish: toStringOrNull(job.actual_finish),
  work_hours: toFloatOrNull(job.work_hours),
  duration_hours: toFloatOrNull(job.duration_hours),
  priority: toFloatOrNull(job.priority),
  deadline: toStringOrNull(job.deadline),
  hours_done: CASE WHEN job:Activity THEN @hours_done(job) END,
  remaining_hours: CASE WHEN job:Activity AND NOT done THEN @hours_to_go(job) END,
  roles: [role IN team | {
    id: toStringOrNull(role.id),
    name: coalesce(toStringOrNull(role.name), toStringOrNull(role.id)),
    units: head([(job)-[link:ASSIGNED_TO]->(role) | toFloatOrNull(link.units)]),
    people: [holder IN [(role)<-[:HAS_ROLE]-(any_holder) | any_holder] WHERE holder:Person AND @in_scope(holder) |
      coalesce(toStringOrNull(holder.name), toStringOrNull(holder.id), '')]
  }],
  forecast: @stored_forecast(job)
}) AS jobs
