// Writes the labels of jobs whose other results are right.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE @is_asked_for(n) AND @in_plan(n)
SET n:PpneoWritten
@change_labels(n)
