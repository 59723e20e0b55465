// Rows: internal id, id, labels (1 Critical, 2 Late, 4 Problem), late_hours, problem.
UNWIND $rows AS row
MATCH (n:Activity|Deliverable)
WHERE id(n) = row[0] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = row[1] ELSE row[1] IS NULL END
SET n.late_hours = row[3], n.problem = row[4]
FOREACH (_ IN CASE WHEN row[2] % 2 = 1 THEN [1] END | SET n:Critical)
FOREACH (_ IN CASE WHEN row[2] % 2 = 0 THEN [1] END | REMOVE n:Critical)
FOREACH (_ IN CASE WHEN row[3] IS NOT NULL THEN [1] END | SET n:Late)
FOREACH (_ IN CASE WHEN row[3] IS NULL THEN [1] END | REMOVE n:Late)
FOREACH (_ IN CASE WHEN row[4] IS NOT NULL THEN [1] END | SET n:Problem)
FOREACH (_ IN CASE WHEN row[4] IS NULL THEN [1] END | REMOVE n:Problem)
