// Writes these jobs' labels: 1 Critical, 2 Late, 4 Problem.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
  AND @in_plan(n)
SET n:PpneoWritten
WITH n, $labels[i] % 2 = 1 AS critical, $labels[i] / 2 % 2 = 1 AS late, $labels[i] >= 4 AS problem
FOREACH (_ IN CASE WHEN critical THEN [1] END | SET n:Critical)
FOREACH (_ IN CASE WHEN n:Critical AND NOT critical THEN [1] END | REMOVE n:Critical)
FOREACH (_ IN CASE WHEN late THEN [1] END | SET n:Late)
FOREACH (_ IN CASE WHEN n:Late AND NOT late THEN [1] END | REMOVE n:Late)
FOREACH (_ IN CASE WHEN problem THEN [1] END | SET n:Problem)
FOREACH (_ IN CASE WHEN n:Problem AND NOT problem THEN [1] END | REMOVE n:Problem)
