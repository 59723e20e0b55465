// Each parameter lists the links of one type. Where a node may have only one, `targets` replaces what it had.
// The far end's id is tested outside the pattern, or the planner may scan an index that it believes empty for each row.
CALL () {
  UNWIND $HAS_ROLE AS row
  MATCH (a:Person {id: row.id}) UNWIND row.targets AS target MATCH (b:Role {id: target})
  MERGE (a)-[:HAS_ROLE]->(b)
}
CALL () {
  UNWIND $OWNS AS row
  MATCH (b:Deliverable {id: row.id})
  FOREACH (old IN [link IN [(b)<-[r:OWNS]-(:Role) | r]
                  WHERE NOT startNode(link).id IN row.targets] | DELETE old)
  WITH b, row UNWIND row.targets AS target MATCH (a:Role {id: target})
  MERGE (a)-[:OWNS]->(b)
}
CALL () {
  UNWIND $ASSIGNED_TO AS row
  MATCH (a:Activity {id: row.id})
  FOREACH (old IN [link IN [(a)-[r:ASSIGNED_TO]->(:Role) | r]
                  WHERE NOT endNode(link).id IN row.targets] | DELETE old)
  WITH a, row UNWIND row.targets AS target MATCH (b:Role {id: target})
  MERGE (a)-[:ASSIGNED_TO]->(b)
}
CALL () {
  UNWIND $PRODUCES AS row
  MATCH (a:Activity {id: row.id})
  FOREACH (old IN [link IN [(a)-[r:PRODUCES]->(:Deliverable) | r]
                  WHERE NOT endNode(link).id IN row.targets] | DELETE old)
  WITH a, row UNWIND row.targets AS target MATCH (b:Deliverable {id: target})
  MERGE (a)-[:PRODUCES]->(b)
}
CALL () {
  UNWIND $PART_OF AS row
  MATCH (a:Deliverable {id: row.id})
  FOREACH (old IN [link IN [(a)-[r:PART_OF]->(:Deliverable) | r]
                  WHERE NOT endNode(link).id IN row.targets] | DELETE old)
  WITH a, row UNWIND row.targets AS target MATCH (b:Deliverable {id: target})
  MERGE (a)-[:PART_OF]->(b)
}
CALL () {
  UNWIND $FOLLOWS AS row
  MATCH (a:Role|Activity|Deliverable {id: row.id}) WHERE row.label IN labels(a)
  FOREACH (old IN [link IN [(a)-[r:FOLLOWS]->(:Calendar) | r]
                  WHERE NOT endNode(link).id IN row.targets] | DELETE old)
  WITH a, row UNWIND row.targets AS target MATCH (b:Calendar {id: target})
  MERGE (a)-[:FOLLOWS]->(b)
}
