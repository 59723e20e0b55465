// What the page shows of these jobs besides `reports/facts`: their place, people and progress, and what a form can change.
@graph
UNWIND $ids AS id
MATCH (job:Activity|Deliverable {id: id})
WHERE @in_plan(job)
WITH graph, job, job:Activity AND @is_over(job) AS done,
     CASE WHEN job:Activity THEN @roles_of(job) ELSE [(job)<-[:OWNS]-(owner:Role) WHERE @in_plan(owner) | owner] END AS team
RETURN job.id AS id,
       coalesce(toStringOrNull(job.name), job.id) AS name,
       job:Activity AS is_activity,
       done,
       toFloatOrNull(job.position) AS position,
       NOT toLower(trim(coalesce(toStringOrNull(job.sequential), ''))) IN ['false', 'no', '0'] AS sequential,
       toStringOrNull(coalesce(job.actual_start, CASE WHEN done AND @is_appointment(job) THEN job.fixed_start END)) AS actual_start,
       toStringOrNull(job.actual_finish) AS actual_finish,
       toFloatOrNull(job.work_hours) AS work_hours,
       toFloatOrNull(job.duration_hours) AS duration_hours,
       toFloatOrNull(job.priority) AS priority,
       toStringOrNull(job.deadline) AS deadline,
       CASE WHEN job:Activity THEN @hours_done(job) END AS hours_done,
       CASE WHEN job:Activity AND NOT done THEN @hours_to_go(job) END AS remaining_hours,
       [role IN team | {
         id: toStringOrNull(role.id),
         name: coalesce(toStringOrNull(role.name), toStringOrNull(role.id)),
         units: head([(job)-[link:ASSIGNED_TO]->(role) | toFloatOrNull(link.units)]),
         people: [holder IN [(role)<-[:HAS_ROLE]-(any_holder) | any_holder] WHERE holder:Person AND @in_scope(holder) |
           coalesce(toStringOrNull(holder.name), toStringOrNull(holder.id), '')]
       }] AS roles,
       @stored_forecast(job) AS forecast
