// Critical chain: the jobs that decide when a job finishes, from the first to the job itself.
// :param {job: 'bakery'}
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL
  AND coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
MATCH waits = (target)-[:WAITS_FOR*0..]->(link)
WITH graph, link, min(length(waits)) AS steps_back
MATCH (link)-[:INTERRUPTED_BY*0..]->(job)
WHERE coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH graph, job, min(steps_back) AS steps_back
OPTIONAL MATCH (job)-[wait:WAITS_FOR]->(awaited)
WHERE coalesce(graph.only_label IN labels(awaited), true) AND (awaited:PpneoWritten OR graph.result_names IS NULL)
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.start AS start,
       job.finish AS finish,
       awaited.id AS waits_for,
       wait.reason AS reason,
       head([(other)-[:INTERRUPTED_BY]->(job)
         WHERE coalesce(graph.only_label IN labels(other), true) AND (other:PpneoWritten OR graph.result_names IS NULL)
       | other.id]) AS interrupts
ORDER BY steps_back DESC, start, id
