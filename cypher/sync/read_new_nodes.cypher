// The plan's nodes that are in no component yet.
@graph
MATCH (n:Activity|Deliverable|Role)
WHERE (NOT n.component IS :: STRING NOT NULL OR n.component = '') AND @in_plan(n)
RETURN collect(id(n)) AS handles
