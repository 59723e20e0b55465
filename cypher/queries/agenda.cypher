// Agenda: what a person works on, in order. An interrupted activity has a row for each stretch.
// :param {person: 'installer'}
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (person:Person {id: $person})-[:HAS_ROLE]->(role:Role)
WHERE coalesce(graph.only_label IN labels(person), true)
  AND coalesce(graph.only_label IN labels(role), true) AND (role:PpneoWritten OR graph.result_names IS NULL)
WITH DISTINCT graph, role
CALL (role) {
  MATCH (role)<-[:ASSIGNED_TO]-(job:Activity)
  RETURN job
  UNION
  MATCH (role)-[:OWNS]->(:Deliverable)<-[:PRODUCES]-(job:Activity)
  WHERE NOT (job)-[:ASSIGNED_TO]->(:Role)
  RETURN job
}
WITH graph, role, job
WHERE job.start IS NOT NULL
  AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH role, job, coalesce(job.segments, [job.start, job.finish]) AS times
UNWIND range(0, size(times) - 2, 2) AS at
RETURN times[at] AS start, times[at + 1] AS stop, job.id AS id, job.name AS name, role.id AS role, job:Critical AS critical
ORDER BY start, stop, id
