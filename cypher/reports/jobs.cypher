// The stored schedule, a row for each job: problems first, then by start.
@graph
MATCH (job:Activity|Deliverable)
WHERE @in_plan(job)
WITH graph, job ORDER BY job.problem IS NULL, job.start, job.finish, job.id
LIMIT $most
RETURN toStringOrNull(job.id) AS id,
       toStringOrNull(job.name) AS name,
       CASE WHEN job:Activity THEN 'Activity' ELSE 'Deliverable' END AS kind,
       CASE WHEN job:Activity THEN toStringOrNull(@role_of(job).id) END AS role,
       CASE WHEN job.start IS :: ZONED DATETIME THEN job.start.epochSeconds END AS start,
       CASE WHEN job.finish IS :: ZONED DATETIME THEN job.finish.epochSeconds END AS finish,
       CASE WHEN job.latest_finish IS :: ZONED DATETIME THEN job.latest_finish.epochSeconds END AS latest_finish,
       job:Critical AS critical,
       toFloatOrNull(job.late_hours) AS late_hours,
       toStringOrNull(job.problem) AS problem
