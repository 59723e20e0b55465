// Critical chain: the jobs that decide when a job finishes, from the first to the job itself.
// :param {job: 'bakery'}
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL
MATCH waits = (target)-[:WAITS_FOR*0..]->(link)
WITH link, min(length(waits)) AS steps_back
MATCH (link)-[:INTERRUPTED_BY*0..]->(job)
WITH job, min(steps_back) AS steps_back
OPTIONAL MATCH (job)-[wait:WAITS_FOR]->(awaited)
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.start AS start,
       job.finish AS finish,
       awaited.id AS waits_for,
       wait.reason AS reason,
       head([(other)-[:INTERRUPTED_BY]->(job) | other.id]) AS interrupts
ORDER BY steps_back DESC, start, id
