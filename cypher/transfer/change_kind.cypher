// Turns activities into deliverables and back, and takes away what the new kind cannot have.
CALL () {
  MATCH (n:Activity) WHERE n.id IN $Deliverable
  REMOVE n:Activity, n.work_hours, n.spent_hours, n.done, n.fixed_start
  SET n:Deliverable
  FOREACH (whole IN [(n)-[:PRODUCES]->(other) | other] | CREATE (n)-[:PART_OF]->(whole))
  FOREACH (link IN [(n)-[old:PRODUCES|ASSIGNED_TO]->() | old] | DELETE link)
}
CALL () {
  MATCH (n:Deliverable) WHERE n.id IN $Activity
  REMOVE n:Deliverable, n.sequential
  SET n:Activity
  FOREACH (whole IN [(n)-[:PART_OF]->(other) | other] | CREATE (n)-[:PRODUCES]->(whole))
  FOREACH (link IN [(n)-[old:PART_OF]->() | old] + [(n)<-[old:OWNS]-() | old] | DELETE link)
}
