// Removes the WAITS_FOR and INTERRUPTED_BY relationships that leave these jobs.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE @is_asked_for(n) AND @in_plan(n)
MATCH (n)-[link:WAITS_FOR|INTERRUPTED_BY]->(any_node)
WITH graph, link, any_node AS other WHERE @can_be_waited_for(other)
DELETE link
