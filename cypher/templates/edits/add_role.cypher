// Add a role. If a person is named, who is created if need be, it is theirs.
// :param {id: 'painter', person: null, properties: {name: 'Painter', hours_per_week: 32}}
WITH ['role ' + toStringOrNull($id), 'person ' + toStringOrNull($person)] AS ids
@lock_ids(ids)
@public_graph
OPTIONAL MATCH (taken:Role {id: $id}) WHERE @in_scope(taken)
WITH graph, taken, COLLECT {
  MATCH (person:Person {id: $person}) WHERE @in_scope(person)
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
  @add_plan_label(role)
  FOREACH (_ IN CASE WHEN known IS NOT NULL THEN [1] END | CREATE (known)-[:HAS_ROLE]->(role))
  FOREACH (_ IN CASE WHEN known IS NULL AND $person IS NOT NULL THEN [1] END |
    CREATE (person:Person {id: $person, ppneo_made: true})-[:HAS_ROLE]->(role)
    @add_plan_label(person))
  WITH [role] AS touched
  @mark_edit(touched)
}
RETURN refused
