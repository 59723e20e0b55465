// Any jobs but the known ones.
MATCH (job:Activity|Deliverable) WHERE NOT elementId(job) IN $known
WITH job LIMIT $most
RETURN collect(elementId(job)) AS keys
