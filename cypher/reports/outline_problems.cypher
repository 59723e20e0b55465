// The first jobs that have a problem.
@graph
MATCH (job:Activity|Deliverable) WHERE job.problem IS NOT NULL AND @in_plan(job)
WITH job ORDER BY job.id LIMIT $most
RETURN collect(elementId(job)) AS keys
