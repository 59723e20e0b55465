// Those of these jobs that are scheduled, each with its start, stop, start, stop, ... in seconds.
UNWIND $handles AS handle
MATCH (job:Activity|Deliverable)
WHERE id(job) = handle AND job.start IS :: ZONED DATETIME NOT NULL AND job.finish IS :: ZONED DATETIME NOT NULL
WITH job, CASE WHEN job.segments IS :: LIST<ZONED DATETIME NOT NULL> NOT NULL THEN job.segments ELSE [job.start, job.finish] END AS times
RETURN collect([toStringOrNull(job.id), coalesce(toStringOrNull(job.name), toStringOrNull(job.id), ''), [time IN times | time.epochSeconds]]) AS rows
