// Turns these activities into deliverables and these deliverables into activities, and takes away what the new kind
// cannot have.
@graph
CALL (graph) {
  UNWIND $Deliverable AS handle
  MATCH (n:Activity) WHERE id(n) = handle
  WITH n, [(n)-[link:PRODUCES|ASSIGNED_TO|CAN_BE_DONE_BY]->(other) WHERE @is_plan_link(other) | link] AS links
  REMOVE n:Activity, @activity_inputs_only(n)
  SET n:Deliverable
  FOREACH (whole IN [link IN links WHERE link:PRODUCES | endNode(link)] | CREATE (n)-[:PART_OF]->(whole))
  FOREACH (link IN links | DELETE link)
}
CALL (graph) {
  UNWIND $Activity AS handle
  MATCH (n:Deliverable) WHERE id(n) = handle
  WITH n, [(n)-[link:PART_OF]->(other) WHERE @is_plan_link(other) | link]
        + [(n)<-[link:OWNS]-(other) WHERE @is_plan_link(other) | link] AS links
  REMOVE n:Deliverable, @deliverable_inputs_only(n)
  SET n:Activity
  FOREACH (whole IN [link IN links WHERE type(link) = 'PART_OF' | endNode(link)] | CREATE (n)-[:PRODUCES]->(whole))
  FOREACH (link IN links | DELETE link)
}
