// Give a role to a person, in place of whoever had it. With a null person it is nobody's.
// :param {id: 'gardener', person: 'apprentice'}
@public_graph
OPTIONAL MATCH (role:Role {id: $id}) WHERE @in_plan(role)
WITH graph, role LIMIT 1
WITH graph, role, head(COLLECT {
  MATCH (person:Person {id: $person}) WHERE @in_scope(person)
  RETURN person ORDER BY EXISTS { (person)-[:HAS_ROLE]->(:Role) } DESC, person.ppneo_made
}) AS person
WITH *, CASE
  WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id."
  WHEN person IS NULL AND $person IS NOT NULL THEN "There is no person '" + toString($person) + "'; add them first."
END AS refused
CALL (graph, role, person, refused) {
  WITH * WHERE refused IS NULL
  SET role.id = role.id
  FOREACH (link IN [(former:Person)-[old:HAS_ROLE]->(role) WHERE @in_scope(former) | old] | DELETE link)
  FOREACH (_ IN CASE WHEN person IS NOT NULL THEN [1] END | CREATE (person)-[:HAS_ROLE]->(role))
  WITH [role] AS touched
  @mark_edit(touched)
}
RETURN refused
