// The first jobs that are inside nothing, in the order of the outline.
MATCH (job:Activity|Deliverable)
WHERE NOT (job:Activity)-[:PRODUCES]->(:Deliverable) AND NOT (job:Deliverable)-[:PART_OF]->(:Deliverable)
WITH job
ORDER BY toFloatOrNull(job.position), job.start, toStringOrNull(job.id), elementId(job)
LIMIT $most
RETURN collect(elementId(job)) AS keys
