// Critical chain as a graph: each job on it, with what it waits for and what interrupts it.
// :param {job: 'bakery'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
MATCH (target)-[:WAITS_FOR*0..]->(link)
WITH DISTINCT graph, link
CALL (link) { MATCH (link)-[:INTERRUPTED_BY*0..]->(job) RETURN DISTINCT job }
WITH graph, link, job
WHERE coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH job, max(job = link) AS is_link
RETURN job,
       [(job)-[wait:WAITS_FOR]->() WHERE is_link | wait] + [(job)-[break:INTERRUPTED_BY]->() | break] AS links
