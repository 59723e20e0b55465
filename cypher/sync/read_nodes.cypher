// What the scheduler needs of these nodes. Times come as text, and so does anything that the driver could choke on.
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable|Role)
WHERE id(n) = handle
WITH handle, n, toInteger(n:Activity) + 2 * toInteger(n:Deliverable) + 4 * toInteger(n:Role) AS kind
WITH handle, n, kind, CASE kind
  WHEN 1 THEN [n.id, n.position, n.deadline, n.release_at, n.priority, n.work_hours, n.spent_hours, n.done, n.fixed_start]
  WHEN 2 THEN [n.id, n.position, n.deadline, n.release_at, n.priority, n.sequential]
  WHEN 4 THEN [n.id, n.hours_per_week, n.available_from, n.available_until]
  ELSE [n.id]
END AS values
RETURN kind,
       collect(handle) AS handles,
       collect([value IN values | CASE
         WHEN value IS :: STRING | INTEGER | FLOAT | BOOLEAN THEN value
         ELSE coalesce(toStringOrNull(value), valueType(value))
       END]) AS rows,
       collect(CASE WHEN n.component IS :: STRING NOT NULL THEN n.component ELSE '' END) AS keys,
       collect(CASE WHEN NOT values[0] IS :: STRING NOT NULL THEN [handle, toStringOrNull(n.name)] END) AS names
