// Writes what these jobs take from their successors.
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
SET n.due = CASE WHEN $due[i] IS NOT NULL THEN datetime.fromepoch($due[i], 0) END,
    n.dependent_work_hours = $dependent_work_hours[i],
    n.dependent_roles = $dependent_roles[i]
