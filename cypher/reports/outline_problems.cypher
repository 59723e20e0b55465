// The first jobs that have a problem.
MATCH (job:Activity|Deliverable) WHERE job.problem IS NOT NULL
WITH job ORDER BY job.id LIMIT $most
RETURN collect(elementId(job)) AS keys
