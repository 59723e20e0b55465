// Change properties of a person. A null removes one.
// :param {id: 'apprentice', properties: {name: 'First-year apprentice'}}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT { MATCH (named:Person {id: $id}) WHERE (named.ppneo_made IS NOT NULL AND coalesce(graph.only_label IN labels(named), true) OR (
  coalesce(graph.only_label IN labels(named), true) AND EXISTS {
    CALL (graph, named) {
      MATCH (named:Person)-[:HAS_ROLE]->(user:Role) RETURN user
      UNION ALL
      MATCH (named:Calendar)<-[:FOLLOWS]-(user:Activity|Deliverable|Role) RETURN user
      UNION ALL
      MATCH (named:Calendar)<-[:FOLLOWS]-(holder:Person)-[:HAS_ROLE]->(user:Role) WHERE coalesce(graph.only_label IN labels(holder), true) RETURN user
    }
    WITH user WHERE CASE
      WHEN NOT graph.only_label IN labels(user) THEN false
      WHEN user:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(user) + labels(user) WHERE name IN graph.result_names) THEN user:PpneoWritten
      WHEN EXISTS { (user)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN user:PpneoWritten
      WHEN user.component IS NULL THEN true
      WHEN toStringOrNull(user.component) =~ '[0-9a-f]{16}' THEN user.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: user.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE user.component IN mark.components }
      ELSE false
    END
    RETURN user
  }
)) RETURN named } AS people
WITH graph, head(people) AS person, CASE
  WHEN people = [] THEN "The plan has no person '" + coalesce(toString($id), '') + "'; check the id, or give them a role first."
  WHEN size(people) > 1 THEN "More than one person has the id '" + $id + "'; give each their own."
END AS refused
FOREACH (_ IN CASE WHEN refused IS NULL THEN [1] END | SET person += coalesce($properties, {}), person.id = $id)
RETURN refused
