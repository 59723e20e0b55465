// Let a job follow a calendar of its own, or none if that is null.
// :param {id: 'plant', calendar: 'four days'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
WHERE CASE
  WHEN NOT graph.only_label IN labels(job) THEN false
  WHEN job:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(job) + labels(job) WHERE name IN graph.result_names) THEN job:PpneoWritten
  WHEN EXISTS { (job)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN job:PpneoWritten
  WHEN job.component IS NULL THEN true
  WHEN toStringOrNull(job.component) =~ '[0-9a-f]{16}' THEN job.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: job.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE job.component IN mark.components }
  ELSE false
END
WITH graph, job,
     CASE WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id." END AS refused
LIMIT 1
WITH graph, job, refused, COLLECT {
  MATCH (named:Calendar {id: $calendar}) WHERE coalesce(graph.only_label IN labels(named), true)
  RETURN named ORDER BY named.ppneo_made, COUNT { (named)<-[:FOLLOWS]-() } DESC
} AS calendars
WITH graph, job, head(calendars) AS calendar, coalesce(refused, CASE
  WHEN calendars = [] AND $calendar IS NOT NULL THEN "There is no calendar '" + toString($calendar) + "'; add it first."
END) AS refused
CALL (graph, job, calendar, refused) {
  WITH * WHERE refused IS NULL
  SET job.id = job.id
  FOREACH (link IN [(job)-[old:FOLLOWS]->(former:Calendar) WHERE coalesce(graph.only_label IN labels(former), true) | old] | DELETE link)
  FOREACH (_ IN CASE WHEN calendar IS NOT NULL THEN [1] END | CREATE (job)-[:FOLLOWS]->(calendar))
  WITH CASE WHEN job:Person THEN [(job)-[:HAS_ROLE]->(role:Role) WHERE coalesce(graph.only_label IN labels(role), true) | role] ELSE [job] END AS touched
  WHERE touched <> []
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
