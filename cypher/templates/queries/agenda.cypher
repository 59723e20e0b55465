// Agenda: what a person works on, in order. An interrupted activity has a row for each stretch.
// :param {person: 'installer'}
@public_graph
MATCH (person:Person {id: $person})-[:HAS_ROLE]->(role:Role)
WHERE @in_scope(person)
@activities_of(role)
WITH DISTINCT graph, role, activity AS job
WHERE job.start IS NOT NULL AND @has_our_results(job)
WITH role, job, coalesce(job.segments, [job.start, job.finish]) AS times
UNWIND range(0, size(times) - 2, 2) AS at
RETURN times[at] AS start, times[at + 1] AS stop, job.id AS id, job.name AS name, role.id AS role, job:Critical AS critical
ORDER BY start, stop, id
