// Critical chain: the jobs that decide when a job finishes, from the first to the job itself.
// :param {job: 'bakery'}
@public_graph
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND @has_our_results(target)
MATCH waits = (target)-[:WAITS_FOR*0..]->(link)
WITH graph, link, min(length(waits)) AS steps_back
CALL (link) {
  MATCH (link)-[:INTERRUPTED_BY*0..]->(member)
  WITH DISTINCT member
  MATCH (member)-[:INTERRUPTED_BY]->(job)
  RETURN job, member AS interrupted
  UNION ALL
  RETURN link AS job, null AS interrupted
}
WITH graph, job, min(steps_back) AS steps_back, min(interrupted.id) AS on_chain
WHERE @has_our_results(job)
OPTIONAL MATCH (job)-[wait:WAITS_FOR]->(awaited)
WHERE @has_our_results(awaited)
RETURN job.id AS id,
       job.name AS name,
       @role_of(job).id AS role,
       job.start AS start,
       job.finish AS finish,
       awaited.id AS waits_for,
       wait.reason AS reason,
       coalesce(on_chain, head(COLLECT {
         MATCH (other)-[:INTERRUPTED_BY]->(job) WHERE @has_our_results(other)
         RETURN other.id ORDER BY other.id
       })) AS interrupts
ORDER BY steps_back DESC, start, id
