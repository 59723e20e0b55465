// Critical chain: the jobs that decide when a job finishes, from the first to the job itself.
// :param {job: 'bakery'}
MATCH waits = (target:Activity|Deliverable {id: $job})-[:WAITS_FOR*0..]->(first)
WHERE target.finish IS NOT NULL AND NOT (first)-[:WAITS_FOR]->()
WITH reverse(nodes(waits)) AS links
UNWIND range(0, size(links) - 1) AS step
WITH step, links[step] AS link
MATCH (link)-[:INTERRUPTED_BY*0..]->(job)
WITH job, max(step) AS step
OPTIONAL MATCH (job)-[wait:WAITS_FOR]->(awaited)
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.start AS start,
       job.finish AS finish,
       awaited.id AS waits_for,
       wait.reason AS reason,
       head([(other)-[:INTERRUPTED_BY]->(job) | other.id]) AS interrupts
ORDER BY step, start, id
