// The activities of the person with this id, or of the role if no person with a role has it. No row if neither exists.
@graph
MATCH (who:Person|Role {id: $id})
WHERE @is_read(who)
WITH graph, who ORDER BY @takes_part(who) DESC, who:Role DESC LIMIT 1
RETURN toStringOrNull(coalesce(who.name, who.id)) AS name, COLLECT {
  MATCH (who)-[:HAS_ROLE*0..1]->(:Role)<-[:ASSIGNED_TO]-(activity:Activity)
  WHERE @in_plan(activity)
  RETURN id(activity) AS handle
  UNION
  MATCH (who)-[:HAS_ROLE*0..1]->(:Role)-[:OWNS]->(:Deliverable)<-[:PRODUCES]-(activity:Activity)
  WHERE NOT (activity)-[:ASSIGNED_TO]->(:Role) AND @in_plan(activity)
  RETURN id(activity) AS handle
} AS handles
