// Locks a job, so that its values cannot change between a look at them and an edit.
@graph
MATCH (job:Activity|Deliverable {id: $id}) WHERE @in_plan(job)
SET job.id = job.id
