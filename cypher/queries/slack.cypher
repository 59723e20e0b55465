// Slack: how much later a job, and each job inside it, could finish without delaying any project.
// :param {job: 'bakery'}
MATCH (:Activity|Deliverable {id: $job})<-[:PRODUCES|PART_OF*0..]-(job)
WITH DISTINCT job
WHERE job.finish IS NOT NULL
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.finish AS finish,
       job.latest_finish AS latest_finish,
       (job.latest_finish.epochSeconds - job.finish.epochSeconds) / 3600.0 AS slack_hours
ORDER BY slack_hours, finish, id
