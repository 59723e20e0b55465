// Agenda: what a person works on, in order. An interrupted activity has a row for each stretch.
// :param {person: 'installer'}
MATCH (:Person {id: $person})-[:HAS_ROLE]->(role:Role)
WITH DISTINCT role
CALL (role) {
  MATCH (role)<-[:ASSIGNED_TO]-(job:Activity)
  RETURN job
  UNION
  MATCH (role)-[:OWNS]->(:Deliverable)<-[:PRODUCES]-(job:Activity)
  WHERE NOT (job)-[:ASSIGNED_TO]->(:Role)
  RETURN job
}
WITH role, job, coalesce(job.segments, [job.start, job.finish]) AS times
WHERE job.start IS NOT NULL
UNWIND range(0, size(times) - 2, 2) AS at
RETURN times[at] AS start, times[at + 1] AS stop, job.id AS id, job.name AS name, role.id AS role, job:Critical AS critical
ORDER BY start, stop, id
