// Holds up: the jobs that have this job on their critical chain.
// :param {job: 'rewire'}
@public_graph
MATCH (source:Activity|Deliverable {id: $job})<-[:INTERRUPTED_BY*0..]-(link)
WHERE @has_our_results(source)
WITH DISTINCT graph, source, link
MATCH (link)<-[:WAITS_FOR*0..]-(job)
WITH DISTINCT graph, source, job
WHERE job <> source AND @has_our_results(job)
RETURN job.id AS id,
       job.name AS name,
       @role_of(job).id AS role,
       job.finish AS finish,
       job.late_hours AS late_hours,
       NOT EXISTS { (job)-[:PRODUCES|PART_OF]->(:Deliverable) } AS is_project
ORDER BY finish, id
