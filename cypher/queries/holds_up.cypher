// Holds up: the jobs that have this job on their critical chain.
// :param {job: 'rewire'}
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (source:Activity|Deliverable {id: $job})<-[:INTERRUPTED_BY*0..]-(link)
WHERE coalesce(graph.only_label IN labels(source), true) AND (source:PpneoWritten OR graph.result_names IS NULL)
MATCH (link)<-[:WAITS_FOR*0..]-(job)
WITH DISTINCT graph, source, job
WHERE job <> source
  AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.finish AS finish,
       job.late_hours AS late_hours,
       NOT EXISTS { (job)-[:PRODUCES|PART_OF]->(:Deliverable) } AS is_project
ORDER BY finish, id
