// Writes these jobs' labels, which come as bits.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE @is_asked_for(n) AND @in_plan(n)
SET n:PpneoWritten
@set_labels(n)
