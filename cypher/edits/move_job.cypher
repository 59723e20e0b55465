// Move a job to the end of another deliverable. With a null parent it becomes a project.
// :param {id: 'plant', parent: 'house'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  CALL () {
    MATCH (:Activity|Deliverable {id: $id})-[:PRODUCES|PART_OF*0..1]->(n) RETURN n
    UNION MATCH (:Deliverable {id: $parent})<-[:PRODUCES|PART_OF*0..1]-(n) RETURN n
  }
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
OPTIONAL MATCH (whole:Deliverable {id: $parent}) WHERE NOT whole IN foreign
WITH graph, foreign, job, whole LIMIT 1
CALL (graph, job, whole) {
  WITH [job, whole] AS ends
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
WITH foreign, job, whole, head([path = (whole)-[:PART_OF*0..]->(job) | [n IN nodes(path) | n.id]]) AS inside
WITH foreign, job, whole, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN whole IS NULL AND $parent IS NOT NULL THEN "There is no deliverable '" + $parent + "'; add it first."
  WHEN inside IS NOT NULL THEN
    reduce(text = "That would close a cycle: '" + job.id + "'", id IN inside | text + " inside '" + id + "'") + '.'
END AS refused
CALL (foreign, job, whole, refused) {
  WITH * WHERE refused IS NULL
  FOREACH (link IN [(job)-[old:PRODUCES|PART_OF]->(former:Deliverable) WHERE NOT former IN foreign | old] | DELETE link)
  WITH *, [(whole)<-[:PRODUCES|PART_OF]-(sibling:Activity|Deliverable)
           WHERE sibling:Activity = job:Activity AND NOT sibling IN foreign | sibling] AS siblings
  // Jobs without a position come last, so they are numbered first, to keep their order.
  WITH *, toInteger(reduce(highest = 0, each IN siblings |
            CASE WHEN toFloatOrNull(each.position) > highest THEN toFloatOrNull(each.position) ELSE highest END)) AS last,
       COLLECT { UNWIND siblings AS each WITH each WHERE each.position IS NULL RETURN each ORDER BY each.id } AS unplaced
  FOREACH (place IN range(1, size(unplaced)) | FOREACH (each IN [unplaced[place - 1]] | SET each.position = last + place))
  WITH *, last + size(unplaced) + 1 AS next_position
  SET job.position = CASE WHEN whole IS NOT NULL THEN next_position END
  FOREACH (_ IN CASE WHEN whole IS NOT NULL AND job:Activity THEN [1] END | CREATE (job)-[:PRODUCES]->(whole))
  FOREACH (_ IN CASE WHEN whole IS NOT NULL AND job:Deliverable THEN [1] END | CREATE (job)-[:PART_OF]->(whole))
  WITH job, whole, [job, whole] + unplaced AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
  WITH [job, whole] AS ends
  MATCH (one:PpneoSchedule {component: coalesce(ends[0].component, 'unsynced')}),
        (another:PpneoSchedule {component: coalesce(ends[1].component, 'unsynced')})
  WHERE one <> another AND ends[1] IS NOT NULL
  MERGE (one)-[:PPNEO_JOINS]->(another)
}
RETURN refused
