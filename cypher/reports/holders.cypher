// These roles by name, with the people who have them.
UNWIND $roles AS id
MATCH (role:Role {id: id})
RETURN coalesce(toStringOrNull(role.name), id) AS role, COLLECT {
  MATCH (person:Person)-[:HAS_ROLE]->(role)
  RETURN coalesce(toStringOrNull(person.name), toStringOrNull(person.id), '') AS name ORDER BY name
} AS people
