// Give a role to a person, in place of whoever had it. With a null person it is nobody's.
// :param {id: 'gardener', person: 'apprentice'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (role:Role {id: $id}) WHERE CASE
  WHEN NOT graph.only_label IN labels(role) THEN false
  WHEN role:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(role) + labels(role) WHERE name IN graph.result_names) THEN role:PpneoWritten
  WHEN EXISTS { (role)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN role:PpneoWritten
  WHEN role.component IS NULL THEN true
  WHEN toStringOrNull(role.component) =~ '[0-9a-f]{16}' THEN role.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: role.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE role.component IN mark.components }
  ELSE false
END
WITH graph, role LIMIT 1
WITH graph, role, head(COLLECT {
  MATCH (person:Person {id: $person}) WHERE coalesce(graph.only_label IN labels(person), true)
  RETURN person ORDER BY EXISTS { (person)-[:HAS_ROLE]->(:Role) } DESC, person.ppneo_made
}) AS person
WITH *, CASE
  WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id."
  WHEN person IS NULL AND $person IS NOT NULL THEN "There is no person '" + toString($person) + "'; add them first."
END AS refused
CALL (graph, role, person, refused) {
  WITH * WHERE refused IS NULL
  SET role.id = role.id
  FOREACH (link IN [(former:Person)-[old:HAS_ROLE]->(role) WHERE coalesce(graph.only_label IN labels(former), true) | old] | DELETE link)
  FOREACH (_ IN CASE WHEN person IS NOT NULL THEN [1] END | CREATE (person)-[:HAS_ROLE]->(role))
  WITH [role] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
