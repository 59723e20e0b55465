// Add a role. If a person is named, who is created if need be, it is theirs.
// :param {id: 'painter', person: null, properties: {name: 'Painter', hours_per_week: 32}}
OPTIONAL MATCH (taken:Role {id: $id})
WITH CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN taken IS NOT NULL THEN "The id '" + $id + "' is taken; choose another."
END AS refused LIMIT 1
CALL (refused) {
  WITH * WHERE refused IS NULL
  CREATE (role:Role)
  SET role += coalesce($properties, {}), role.id = $id
  FOREACH (id IN CASE WHEN $person IS NOT NULL THEN [$person] END |
    MERGE (person:Person {id: id})
    CREATE (person)-[:HAS_ROLE]->(role))
  WITH [n IN [role] WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN refused
