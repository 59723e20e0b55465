// Problems: the jobs that cannot be scheduled, and why.
MATCH (job:Problem&(Activity|Deliverable))
RETURN job.id AS id, job.name AS name, job.problem AS problem
ORDER BY problem, id
