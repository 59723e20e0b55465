// What the scheduler needs of these nodes, if they are the plan's: a row for each kind, with a list of inputs for each
// node. Times come as text, and so does anything that the driver could choke on.
@graph
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable|Role)
WHERE id(n) = handle AND @in_plan(n)
// Reading all properties at once is faster than looking for each.
WITH handle, properties(n) AS p, @kind(n) AS kind
WITH handle, p, kind, CASE kind
  @inputs_by_kind(p)
  ELSE [p.id]
END AS values
RETURN kind,
       collect(handle) AS handles,
       collect([value IN values | CASE
         WHEN value IS :: STRING | INTEGER | FLOAT | BOOLEAN THEN value
         ELSE coalesce(toStringOrNull(value), valueType(value))
       END]) AS rows,
       collect(CASE WHEN p.component IS :: STRING NOT NULL THEN p.component ELSE '' END) AS keys,
       collect(CASE WHEN NOT p.id IS :: STRING NOT NULL THEN [handle, toStringOrNull(p.name)] END) AS names
