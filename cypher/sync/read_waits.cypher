// The WAITS_FOR and INTERRUPTED_BY relationships that a sync wrote from these jobs.
@graph
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable)-[link:WAITS_FOR|INTERRUPTED_BY]->(any_node)
WHERE id(n) = handle AND @has_our_results(n)
WITH graph, handle, link, any_node AS other WHERE @can_be_waited_for(other)
RETURN CASE WHEN link:INTERRUPTED_BY THEN 'interruption' ELSE toStringOrNull(link.reason) END AS reason,
       collect(handle) AS sources,
       collect(id(other)) AS targets
