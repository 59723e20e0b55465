// Labels these jobs as ones that ppneo writes to. It is committed before their first results: a reader can see a commit's
// properties before its labels, and would take a job with results and no label for another program's.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE @is_asked_for(n) AND @in_plan(n)
SET n:PpneoWritten
