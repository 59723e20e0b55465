// The activities of the person with this id, or of the role if no person with a role has it. No row if neither exists.
@graph
MATCH (who:Person|Role {id: $id})
WHERE @is_read(who)
WITH graph, who ORDER BY @takes_part(who) DESC, who:Role DESC LIMIT 1
RETURN toStringOrNull(coalesce(who.name, who.id)) AS name, COLLECT {
  MATCH (who)-[:HAS_ROLE*0..1]->(role:Role)
  @activities_of(role) AND @in_plan(activity)
  RETURN DISTINCT id(activity)
} AS handles
