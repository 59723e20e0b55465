// Critical chain as a graph: each job on it, with what it waits for and what interrupts it.
// :param {job: 'bakery'}
@public_graph
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND @has_our_results(target)
MATCH (target)-[:WAITS_FOR*0..]->(link)
WITH DISTINCT graph, link
CALL (link) { MATCH (link)-[:INTERRUPTED_BY*0..]->(job) RETURN DISTINCT job }
WITH graph, link, job
WHERE @has_our_results(job)
WITH job, max(job = link) AS is_link
RETURN job,
       [(job)-[wait:WAITS_FOR]->() WHERE is_link | wait] + [(job)-[break:INTERRUPTED_BY]->() | break] AS links
