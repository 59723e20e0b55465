// Add a role. If a person is named, who is created if need be, it is theirs.
// :param {id: 'painter', person: null, properties: {name: 'Painter', hours_per_week: 32}}
WITH ['role ' + toStringOrNull($id), 'person ' + toStringOrNull($person)] AS ids
// Edits that add the same id take turns: the lock on a unique name lasts until the commit.
FOREACH (name IN ids | CREATE (lock:PpneoSingleton {name: name}) DELETE lock)
WITH 1 AS locked
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (taken:Role {id: $id}) WHERE coalesce(graph.only_label IN labels(taken), true)
WITH graph, taken, COLLECT {
  MATCH (person:Person {id: $person}) WHERE coalesce(graph.only_label IN labels(person), true)
  RETURN person ORDER BY EXISTS { (person)-[:HAS_ROLE]->(:Role) } DESC
} AS people
WITH graph, head(people) AS known, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN taken IS NOT NULL THEN "The id '" + $id + "' is taken; choose another."
  WHEN size(people) > 1 AND NOT EXISTS { UNWIND people AS person MATCH (person)-[:HAS_ROLE]->(:Role) } THEN
    "More than one person has the id '" + $person + "'; give each their own."
END AS refused LIMIT 1
CALL (graph, known, refused) {
  WITH * WHERE refused IS NULL
  CREATE (role:Role)
  SET role += coalesce($properties, {}), role.id = $id, role.ppneo_made = true
  FOREACH (label IN CASE WHEN graph.only_label IS NOT NULL THEN [graph.only_label] END | SET role:$(label))
  FOREACH (_ IN CASE WHEN known IS NOT NULL THEN [1] END | CREATE (known)-[:HAS_ROLE]->(role))
  FOREACH (_ IN CASE WHEN known IS NULL AND $person IS NOT NULL THEN [1] END |
    CREATE (person:Person {id: $person, ppneo_made: true})-[:HAS_ROLE]->(role)
    FOREACH (label IN CASE WHEN graph.only_label IS NOT NULL THEN [graph.only_label] END | SET person:$(label)))
  WITH [role] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
