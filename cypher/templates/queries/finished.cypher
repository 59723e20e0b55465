// Finished: what got done from one day to another, with its estimate beside the hours spent, and whether it was on time.
// :param {from: '2027-01-04', to: '2027-01-10', timezone: 'UTC'}
@public_graph
MATCH (job:Activity)
WHERE job.actual_finish IS NOT NULL AND NOT job:Problem AND @is_done(job) AND @in_plan(job)
WITH graph, job, job.actual_finish AS written
WITH graph, job, @end_of(written) AS finish

// Work that ends at midnight belongs to the day before.
WITH graph, job, finish, date(datetime({datetime: finish, timezone: $timezone}) - duration('PT1S')) AS day
WHERE coalesce(day >= date($from), true) AND coalesce(day <= date($to), true)
WITH graph, job, finish, @roles_of(job) AS team, head(COLLECT {
  MATCH (job)-[:PRODUCES|PART_OF*0..]->(whole) WHERE whole.deadline IS NOT NULL AND NOT whole:Problem AND @in_scope(whole)
  WITH whole.deadline AS written
  WITH @end_of(written) AS deadline
  RETURN deadline ORDER BY deadline
}) AS deadline
RETURN job.id AS id,
       job.name AS name,
       @project_of(job).id AS project,
       [role IN team | role.id] AS roles,
       job.actual_start AS actual_start,
       finish AS actual_finish,
       toFloatOrNull(coalesce(
         head([(job)-[link:CAN_BE_DONE_BY]->(role) WHERE role IN team | link.work_hours]), job.work_hours, job.duration_hours
       )) AS estimate_hours,
       toFloatOrNull(job.spent_hours) AS spent_hours,
       deadline,
       finish <= deadline AS on_time
ORDER BY actual_finish, id
