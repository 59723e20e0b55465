// The first jobs that are inside nothing, in the order of the outline.
@graph
MATCH (job:Activity|Deliverable)
WHERE NOT EXISTS {
  MATCH (job)-[link:PRODUCES|PART_OF]->(parent:Deliverable)
  WHERE (job:Activity AND link:PRODUCES OR job:Deliverable AND link:PART_OF) AND @in_plan(parent)
} AND @in_plan(job)
WITH job
ORDER BY toFloatOrNull(job.position), job.start, toStringOrNull(job.id), elementId(job)
LIMIT $most
RETURN collect(elementId(job)) AS keys
