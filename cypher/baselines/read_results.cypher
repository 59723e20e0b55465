// What a comparison needs of the stored results of these jobs. Times are in seconds.
@graph
UNWIND $handles AS handle
MATCH (job:Activity|Deliverable)
WHERE id(job) = handle AND @has_our_results(job)
RETURN collect([
  toStringOrNull(job.id),
  toStringOrNull(job.component),
  CASE WHEN job.start IS :: ZONED DATETIME THEN job.start.epochSeconds END,
  CASE WHEN job.finish IS :: ZONED DATETIME THEN job.finish.epochSeconds END,
  CASE WHEN job.segments IS :: LIST<ZONED DATETIME NOT NULL> NOT NULL THEN [time IN job.segments | time.epochSeconds] ELSE [] END,
  head([(job)-[wait:WAITS_FOR]->(other:Activity|Deliverable) | [toStringOrNull(other.id), toStringOrNull(wait.reason)]]),
  [(job)-[:INTERRUPTED_BY]->(other:Activity) | toStringOrNull(other.id)],
  job:Critical,
  toStringOrNull(job.problem),
  toStringOrNull(job.chosen_role)
]) AS rows
