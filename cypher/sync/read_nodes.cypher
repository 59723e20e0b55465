// What the scheduler needs of these nodes, if they are the plan's.
// Times come as text, and so does anything that the driver could choke on.
// Reading all properties at once is faster than looking for each.
@graph
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable|Role)
WHERE id(n) = handle AND @in_plan(n)
WITH handle, properties(n) AS p, toInteger(n:Activity) + 2 * toInteger(n:Deliverable) + 4 * toInteger(n:Role) AS kind
WITH handle, p, kind, CASE kind
  WHEN 1 THEN [p.id, p.position, p.deadline, p.release_at, p.priority, p.work_hours, p.spent_hours, p.done, p.fixed_start]
  WHEN 2 THEN [p.id, p.position, p.deadline, p.release_at, p.priority, p.sequential]
  WHEN 4 THEN [p.id, p.hours_per_week, p.available_from, p.available_until]
  ELSE [p.id]
END AS values
RETURN kind,
       collect(handle) AS handles,
       collect([value IN values | CASE
         WHEN value IS :: STRING | INTEGER | FLOAT | BOOLEAN THEN value
         ELSE coalesce(toStringOrNull(value), valueType(value))
       END]) AS rows,
       collect(CASE WHEN p.component IS :: STRING NOT NULL THEN p.component ELSE '' END) AS keys,
       collect(CASE WHEN NOT values[0] IS :: STRING NOT NULL THEN [handle, toStringOrNull(p.name)] END) AS names
