// What to call these nodes, and the results that they hold.
@graph
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle
RETURN head([label IN ['Activity', 'Deliverable', 'Role', 'Person'] WHERE label IN labels(n)]) AS label,
       coalesce(toStringOrNull(n.id), toStringOrNull(n.name), '') AS name,
       COLLECT {
         UNWIND keys(n) + labels(n) AS held WITH held WHERE held IN graph.result_names + 'component' RETURN held
         UNION MATCH (n)-[link:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) RETURN type(link) AS held
       } AS holds
