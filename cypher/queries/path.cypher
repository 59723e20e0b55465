// Critical path: the jobs that would decide when a job finishes if no role were ever busy.
// :param {job: 'bakery'}
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL
// Cypher has no loop that stops by itself, so follow critical_path_via in rounds of 1, 2, 4, ... steps.
WITH reduce(found = [target], round IN range(0, 20) |
  CASE WHEN last(found).critical_path_via IS NULL THEN found
  ELSE [each IN reduce(jobs = found, _ IN range(1, toInteger(2 ^ round)) |
    jobs + COLLECT { MATCH (before:Activity|Deliverable {id: last(jobs).critical_path_via}) RETURN before }
  ) | each] END
) AS jobs
UNWIND reverse(jobs) AS job
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.earliest_finish AS earliest_finish,
       job.finish AS finish
