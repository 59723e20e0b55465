// Critical path as a graph: each job on it, with the links of the plan that tie it to the one before.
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
UNWIND range(0, size(jobs) - 1) AS step
WITH jobs[step] AS job, jobs[step + 1] AS before
RETURN job, COLLECT {
  MATCH tie = (job)-[:PRODUCES|PART_OF*0..]->()-[:DEPENDS_ON]->(other) WHERE other = before
  RETURN tie
  UNION
  MATCH tie = (job)-[:PRODUCES*0..1]->(:Deliverable)<-[:PRODUCES|PART_OF]-(before)
  RETURN tie
} AS links
