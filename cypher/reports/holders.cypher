// These roles by name, with the people who have them.
@graph
UNWIND $roles AS id
MATCH (role:Role {id: id})
WHERE @in_plan(role)
RETURN coalesce(toStringOrNull(role.name), id) AS role, COLLECT {
  MATCH (person:Person)-[:HAS_ROLE]->(role) WHERE @in_scope(person)
  RETURN coalesce(toStringOrNull(person.name), toStringOrNull(person.id), '') AS name ORDER BY name
} AS people
