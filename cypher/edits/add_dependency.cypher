// Make a job wait for another, or change the lag of that link. A null type is FS.
// :param {id: 'plant', on: 'foundation', type: null, lag_hours: null, elapsed: null}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  MATCH (n:Activity|Deliverable) WHERE n.id IN [$id, $on]
  WITH n WHERE NOT CASE
    WHEN NOT graph.only_label IN labels(n) THEN false
    WHEN n:PpneoWritten OR graph.result_names IS NULL THEN true
    WHEN any(name IN keys(n) + labels(n) WHERE name IN graph.result_names) THEN n:PpneoWritten
    WHEN EXISTS { (n)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN n:PpneoWritten
    WHEN n.component IS NULL THEN true
    WHEN toStringOrNull(n.component) =~ '[0-9a-f]{16}' THEN n.ppneo_made IS NOT NULL
      OR EXISTS { (:PpneoSchedule {component: n.component}) }
      OR EXISTS { (mark:PpneoEdit) WHERE n.component IN mark.components }
    ELSE false
  END
  RETURN n
} AS foreign
OPTIONAL MATCH (job:Activity|Deliverable {id: $id}) WHERE NOT job IN foreign
OPTIONAL MATCH (other:Activity|Deliverable {id: $on}) WHERE NOT other IN foreign
WITH graph, job, other LIMIT 1
CALL (graph, job, other) {
  WITH [job, other] AS ends
  // Edits of the same components take turns, so that two halves of a cycle cannot both get in.
  UNWIND [each IN ends WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')] AS key
  // Until a graph of format 1 is upgraded, its Schedule nodes lack the private label.
  OPTIONAL MATCH (unmarked:Schedule {component: key}) WHERE graph.result_names IS NULL
  SET unmarked:PpneoSchedule
  MERGE (own:PpneoSchedule {component: key})
  ON CREATE SET own:Schedule, own.writing = true
  WITH own
  MATCH (own)-[:PPNEO_JOINS*0..]-(schedule:Schedule)
  WITH DISTINCT schedule ORDER BY schedule.component
  SET schedule.ppneo_lock = true
  REMOVE schedule.ppneo_lock
}
// Only the engine can find every cycle. Two kinds need no engine: a chain of dependencies, and a job inside the other.
CALL (job, other) {
  WITH * WHERE job <> other
  MATCH path = shortestPath((other)-[:DEPENDS_ON*]->(job))
  WHERE all(link IN relationships(path) WHERE coalesce(link.type, 'FS') = 'FS')
  RETURN head(collect(nodes(path))) AS chain
}
WITH graph, job, other, CASE
  WHEN job = other THEN [job]
  WHEN EXISTS { (job)-[:PRODUCES|PART_OF*]->(other) } OR EXISTS { (other)-[:PRODUCES|PART_OF*]->(job) } THEN [other, job]
  ELSE chain
END AS ring
// Only a ring of open work and finish-to-start links is certain to be a cycle.
WITH job, other, CASE WHEN coalesce($type, 'FS') = 'FS' AND all(n IN ring WHERE
  coalesce(graph.only_label IN labels(n), true) AND EXISTS {
    (n)<-[:PRODUCES|PART_OF*0..]-(open:Activity|Deliverable)
    WHERE NOT (
      coalesce(toLower(trim(toStringOrNull(open.done))) IN ['true', 'yes', '1'], open.actual_finish IS NOT NULL)
      OR (open.fixed_start IS NOT NULL AND open.duration_hours IS NOT NULL) AND open:PpneoWritten AND open.finish IS NULL AND open.problem IS NULL
    )
      AND NOT (open)<-[:PRODUCES|PART_OF]-()
  }
) THEN [n IN ring | n.id] END AS cycle
WITH job, other, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN other IS NULL THEN "There is no job '" + coalesce(toString($on), '') + "'; check the id."
  WHEN NOT coalesce($type, 'FS') IN ['FS', 'SS', 'FF', 'SF'] THEN 'The type must be FS, SS, FF or SF.'
  WHEN cycle IS NOT NULL THEN reduce(
    text = "That would close a cycle: '" + job.id + "' waits for '" + cycle[0] + "'",
    id IN CASE WHEN size(cycle) > 21 THEN cycle[1..20] + '...' + cycle[-1] ELSE cycle[1..] END |
      text + ", which waits for '" + id + "'"
  ) + '.'
END AS refused
CALL (job, other, refused) {
  WITH * WHERE refused IS NULL
  WITH *, [(job)-[link:DEPENDS_ON]->(other) WHERE coalesce(link.type, 'FS') = coalesce($type, 'FS') | link] AS links
  FOREACH (link IN links | SET link.lag_hours = $lag_hours, link.elapsed = $elapsed)
  FOREACH (_ IN CASE WHEN links = [] THEN [1] END |
    CREATE (job)-[:DEPENDS_ON {type: $type, lag_hours: $lag_hours, elapsed: $elapsed}]->(other))
  WITH job, other, [job, other] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
  WITH [job, other] AS ends
  MATCH (one:PpneoSchedule {component: coalesce(ends[0].component, 'unsynced')}),
        (another:PpneoSchedule {component: coalesce(ends[1].component, 'unsynced')})
  WHERE one <> another AND ends[1] IS NOT NULL
  MERGE (one)-[:PPNEO_JOINS]->(another)
}
RETURN refused
