// Rows: internal id and id of one job, the same of another, and the reason that the first waits.
UNWIND $rows AS row
MATCH (n:Activity|Deliverable), (other:Activity|Deliverable)
WHERE id(n) = row[0] AND id(other) = row[2] AND [n.id, other.id] = [row[1], row[3]]
FOREACH (_ IN CASE WHEN row[4] = 'interruption' THEN [1] END | CREATE (n)-[:INTERRUPTED_BY]->(other))
FOREACH (_ IN CASE WHEN row[4] <> 'interruption' THEN [1] END | CREATE (n)-[:WAITS_FOR {reason: row[4]}]->(other))
