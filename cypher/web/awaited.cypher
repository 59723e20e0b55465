// The ids of these jobs and of all that their critical chains go through.
@graph
UNWIND $ids AS id
MATCH (:Activity|Deliverable {id: id})-[:WAITS_FOR|INTERRUPTED_BY*0..]->(job)
WITH DISTINCT graph, job LIMIT $most
WITH job WHERE @has_our_results(job)
RETURN collect(job.id) AS ids
