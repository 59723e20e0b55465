// Problems: the jobs that cannot be scheduled, and why.
@public_graph
MATCH (job:Problem&(Activity|Deliverable))
WHERE @has_our_results(job)
RETURN job.id AS id, job.name AS name, job.problem AS problem
ORDER BY problem, id
