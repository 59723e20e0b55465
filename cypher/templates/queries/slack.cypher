// Slack: how much later a job, and each job inside it, could finish without delaying any project.
// :param {job: 'bakery'}
@public_graph
MATCH (target:Activity|Deliverable {id: $job})<-[:PRODUCES|PART_OF*0..]-(job)
WHERE @has_our_results(target)
WITH DISTINCT graph, job
WHERE job.finish IS NOT NULL AND @has_our_results(job)
RETURN job.id AS id,
       job.name AS name,
       @role_of(job).id AS role,
       job.finish AS finish,
       job.latest_finish AS latest_finish,
       (job.latest_finish.epochSeconds - job.finish.epochSeconds) / 3600.0 AS slack_hours
ORDER BY slack_hours, finish, id
