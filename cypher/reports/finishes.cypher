// The stored finish, in seconds, of those of these jobs that have one.
@graph
UNWIND $ids AS id
MATCH (job:Activity|Deliverable {id: id})
WHERE @in_plan(job) AND job.finish IS NOT NULL
RETURN collect([id, job.finish.epochSeconds]) AS finishes
