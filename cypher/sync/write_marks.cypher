// Writes these jobs' labels (1 Critical, 2 Late, 4 Problem), and what goes with them.
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
SET n.late_hours = $late_hours[i], n.problem = $problem[i]
FOREACH (_ IN CASE WHEN $labels[i] % 2 = 1 THEN [1] END | SET n:Critical)
FOREACH (_ IN CASE WHEN $labels[i] % 2 = 0 THEN [1] END | REMOVE n:Critical)
FOREACH (_ IN CASE WHEN $late_hours[i] IS NOT NULL THEN [1] END | SET n:Late)
FOREACH (_ IN CASE WHEN $late_hours[i] IS NULL THEN [1] END | REMOVE n:Late)
FOREACH (_ IN CASE WHEN $problem[i] IS NOT NULL THEN [1] END | SET n:Problem)
FOREACH (_ IN CASE WHEN $problem[i] IS NULL THEN [1] END | REMOVE n:Problem)
