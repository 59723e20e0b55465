// Change properties of a person. A null removes one.
// :param {id: 'apprentice', properties: {name: 'First-year apprentice'}}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT { MATCH (named:Person {id: $id}) WHERE (named.ppneo_made IS NOT NULL AND coalesce(graph.only_label IN labels(named), true) OR (
  coalesce(graph.only_label IN labels(named), true) AND (
    named:Person AND EXISTS { (named)-[:HAS_ROLE]->(held:Role) WHERE CASE
      WHEN NOT graph.only_label IN labels(held) THEN false
      WHEN held:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(held) + labels(held) WHERE name IN graph.result_names) THEN false
      WHEN EXISTS { (held)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
      WHEN held.component IS NULL THEN true
      WHEN toStringOrNull(held.component) =~ '[0-9a-f]{16}' THEN held.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: held.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE held.component IN mark.components }
      ELSE false
    END }
    OR named:Calendar AND EXISTS { (named)<-[:FOLLOWS]-(follower:Activity|Deliverable|Role) WHERE CASE
      WHEN NOT graph.only_label IN labels(follower) THEN false
      WHEN follower:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(follower) + labels(follower) WHERE name IN graph.result_names) THEN false
      WHEN EXISTS { (follower)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
      WHEN follower.component IS NULL THEN true
      WHEN toStringOrNull(follower.component) =~ '[0-9a-f]{16}' THEN follower.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: follower.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE follower.component IN mark.components }
      ELSE false
    END }
    OR named:Calendar AND EXISTS {
      (named)<-[:FOLLOWS]-(holder:Person)-[:HAS_ROLE]->(held:Role) WHERE coalesce(graph.only_label IN labels(holder), true) AND CASE
        WHEN NOT graph.only_label IN labels(held) THEN false
        WHEN held:PpneoWritten OR graph.result_names IS NULL THEN true
        WHEN any(name IN keys(held) + labels(held) WHERE name IN graph.result_names) THEN false
        WHEN EXISTS { (held)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
        WHEN held.component IS NULL THEN true
        WHEN toStringOrNull(held.component) =~ '[0-9a-f]{16}' THEN held.ppneo_made IS NOT NULL
          OR EXISTS { (:PpneoSchedule {component: held.component}) }
          OR EXISTS { (mark:PpneoEdit) WHERE held.component IN mark.components }
        ELSE false
      END
    }
  )
)) RETURN named } AS people
WITH graph, head(people) AS person, CASE
  WHEN people = [] THEN "The plan has no person '" + coalesce(toString($id), '') + "'; check the id, or give them a role first."
  WHEN size(people) > 1 THEN "More than one person has the id '" + $id + "'; give each their own."
END AS refused
FOREACH (_ IN CASE WHEN refused IS NULL THEN [1] END | SET person += coalesce($properties, {}), person.id = $id)
RETURN refused
