// Slack: how much later a job, and each job inside it, could finish without delaying any project.
// :param {job: 'bakery'}
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})<-[:PRODUCES|PART_OF*0..]-(job)
WHERE coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
WITH DISTINCT graph, job
WHERE job.finish IS NOT NULL
  AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.finish AS finish,
       job.latest_finish AS latest_finish,
       (job.latest_finish.epochSeconds - job.finish.epochSeconds) / 3600.0 AS slack_hours
ORDER BY slack_hours, finish, id
