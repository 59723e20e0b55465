// Any jobs but the known ones.
@graph
MATCH (job:Activity|Deliverable) WHERE NOT elementId(job) IN $known AND @in_plan(job)
WITH job LIMIT $most
RETURN collect(elementId(job)) AS keys
