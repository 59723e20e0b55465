// Locks the components of these jobs, and those that edits have joined to them, against other edits.
@graph
WITH graph, COLLECT { MATCH (job:Activity|Deliverable) WHERE job.id IN $ids AND @in_plan(job) RETURN job } AS jobs
@lock_components(jobs)
RETURN collect(schedule.component) AS keys
