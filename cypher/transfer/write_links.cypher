// Adds the links that are missing. Rows: type, then the internal id and the id of each end. Internal ids are reused, so
// the ids must match too; in a list, or the planner may scan an index that it believes empty for each row.
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row[1] AND [a.id] = [row[2]]
WITH row, a
MATCH (b) WHERE id(b) = row[3] AND [b.id] = [row[4]]
FOREACH (_ IN CASE WHEN row[0] = 'HAS_ROLE' THEN [1] END | MERGE (a)-[:HAS_ROLE]->(b))
FOREACH (_ IN CASE WHEN row[0] = 'OWNS' THEN [1] END | MERGE (a)-[:OWNS]->(b))
FOREACH (_ IN CASE WHEN row[0] = 'ASSIGNED_TO' THEN [1] END | MERGE (a)-[:ASSIGNED_TO]->(b))
FOREACH (_ IN CASE WHEN row[0] = 'PRODUCES' THEN [1] END | MERGE (a)-[:PRODUCES]->(b))
FOREACH (_ IN CASE WHEN row[0] = 'PART_OF' THEN [1] END | MERGE (a)-[:PART_OF]->(b))
FOREACH (_ IN CASE WHEN row[0] = 'FOLLOWS' THEN [1] END | MERGE (a)-[:FOLLOWS]->(b))
