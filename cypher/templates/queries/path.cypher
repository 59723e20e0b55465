// Critical path: the jobs that would decide when a job finishes if no role were ever busy.
// :param {job: 'bakery'}
@public_graph
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND @has_our_results(target)
WITH graph,
     @critical_path_to(target) AS rounds
UNWIND reverse(rounds) AS round
UNWIND reverse(round) AS job
RETURN job.id AS id,
       job.name AS name,
       @role_of(job).id AS role,
       job.earliest_finish AS earliest_finish,
       job.finish AS finish
