// The activities of the person with this id, or of the role if no person has it. No row if neither exists.
MATCH (who:Person|Role {id: $id})
WITH who ORDER BY who:Person DESC LIMIT 1
RETURN toStringOrNull(coalesce(who.name, who.id)) AS name, COLLECT {
  MATCH (who)-[:HAS_ROLE*0..1]->(:Role)<-[:ASSIGNED_TO]-(activity:Activity)
  RETURN id(activity) AS handle
  UNION
  MATCH (who)-[:HAS_ROLE*0..1]->(:Role)-[:OWNS]->(:Deliverable)<-[:PRODUCES]-(activity:Activity)
  WHERE NOT (activity)-[:ASSIGNED_TO]->(:Role)
  RETURN id(activity) AS handle
} AS handles
