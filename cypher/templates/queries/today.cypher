// Today: seven days of a person's work from its next start, with the hours that are left and who waits for it.
// :param {person: 'installer'}
@public_graph
MATCH (person:Person {id: $person})-[:HAS_ROLE]->(role:Role)
WHERE @in_scope(person)
@activities_of(role)
  AND activity.start IS NOT NULL AND @has_our_results(activity)
WITH graph, person, collect(DISTINCT activity) AS jobs, min(activity.start) + duration('P7D') AS until
UNWIND [job IN jobs WHERE job.start < until] AS job

// Those wait who do the next step of its sequence, or the first work of what depends on it or on a deliverable around it.
CALL (graph, person, job) {
  CALL (job) {
    MATCH (job)-[:PRODUCES|PART_OF*0..]->()<-[:DEPENDS_ON]-(dependent)<-[:PRODUCES|PART_OF*0..]-(next:Activity)
    WHERE next.start = dependent.start
    RETURN next
    UNION
    MATCH (job)-[:PRODUCES|PART_OF*0..]->(step)-[:PRODUCES|PART_OF]->(whole:Deliverable)<-[:PRODUCES]-(next:Activity)
    WHERE NOT toLower(trim(coalesce(toStringOrNull(whole.sequential), ''))) IN ['false', 'no', '0']
      AND next <> job AND next.start >= step.finish
    RETURN next ORDER BY next.start, next.id LIMIT 1
  }
  WITH next WHERE @has_our_results(next)
  UNWIND @roles_of(next) AS waiting_role
  OPTIONAL MATCH (holder:Person)-[:HAS_ROLE]->(waiting_role) WHERE @in_scope(holder)
  WITH coalesce(holder, waiting_role) AS waiter WHERE waiter <> person
  WITH DISTINCT coalesce(toStringOrNull(waiter.name), toStringOrNull(waiter.id)) AS name ORDER BY name
  RETURN collect(name) AS waiting
}
WITH job, until, waiting, @project_of(job) AS project, coalesce(job.segments, [job.start, job.finish]) AS times
UNWIND [at IN range(0, size(times) - 2, 2) WHERE times[at] < until] AS at
RETURN times[at] AS start,
       times[at + 1] AS stop,
       job.id AS id,
       job.name AS name,
       project.id AS project,
       round(@hours_left(job), 2) AS hours_left,
       waiting
ORDER BY start, stop, id
