// Late: the jobs that miss their deadline or their fixed start, the worst first.
@public_graph
MATCH (job:Late&(Activity|Deliverable))
WHERE @has_our_results(job)
RETURN job.id AS id,
       job.name AS name,
       @role_of(job).id AS role,
       job.fixed_start AS fixed_start,
       job.start AS start,
       job.deadline AS deadline,
       job.finish AS finish,
       job.late_hours AS late_hours
ORDER BY late_hours DESC, id
